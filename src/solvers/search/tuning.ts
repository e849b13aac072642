// The numbers that steer the built-in search. They decide how good its solutions are, and never whether they are valid.
// Measure a change with `npm run bench:search`, `bench:hard` and `bench:families`.

/** How the strategies take turns. */
export const TURNS = {
  /** Short, so that every strategy is heard early. The effort of a search is counted in these. */
  first: { seconds: 0.02, iterations: 2000 },
  /** Turns grow to this part of the effort so far, so that annealing cools more slowly as the search goes on. */
  growth: 0.08,
  /** A turn takes at most this part of the time left, as a cooling reports when it ends and a late find does not count. */
  lastShare: 0.95,
  /** What a turn multiplies its strategy's credit by: for a better solution, for an equal one, and for neither. */
  creditForBetter: 1.5,
  creditForEqual: 1,
  creditForWorse: 0.75,
  /** Bounded, so that no strategy is starved by a bad start or takes all of the time after a good one. */
  minCredit: 0.15,
  maxCredit: 4,
  /** By rate: what the fastest strategy gains on top, how much of its past counts in a rate, and when a gain is none. */
  creditForFastest: 8,
  memory: 0.5,
  forgottenGain: 1e-5,
  /** Without any solution, a delayed strategy starts this many times sooner, as it may be the one to find the first. */
  hasteWithoutSolution: 5,
} as const;

/**
 * For each kind of problem, each strategy's first share of the effort, and its delay in first turns. The strategy that
 * is made for the kind leads, and the others keep a small share in case it stalls. What is dear to set up is delayed.
 */
export const SHARES = {
  /** Beside the strategies for assignments. */
  assignment: {
    tabu: { share: 0.1, shareWithoutSolution: 2, delay: 50, delayWithoutSolution: 2 },
    annealing: { share: 0.2, delay: 50 },
    neighbourhoods: { share: 0.05, shareWithoutSolution: 0.5, delay: 100, delayWithoutSolution: 20 },
    /** These copy all products, where flows and distances need none. So with more, their delays grow. */
    productsOfADelay: 2e5,
  },
  /** Beside the annealing of spins. */
  sparseWithoutRows: { vectorTabu: { share: 0.05 } },
  denseWithoutRows: { vectorTabu: { share: 1 } },
  orders: {
    insertions: { share: 1 },
    annealing: { share: 0.1, delay: 25 },
    neighbourhoods: { share: 0.03, delay: 100 },
  },
  fewRows: {
    vectorTabu: { share: 1 },
    /** A sparse flip costs annealing next to nothing, while the kernel still scans every variable. */
    sparseAnnealing: { share: 1 },
    denseAnnealing: { share: 0.1, delay: 25 },
    tabu: { share: 0.05, delay: 50 },
    neighbourhoods: { share: 0.03, delay: 100 },
  },
  /** These come before the general strategies, which then wait for `generalDelay`. */
  conflicts: { vectorTabu: { share: 2 }, relocation: { share: 4 }, generalDelay: 15 },
  general: { tabu: { share: 0.5 }, annealing: { share: 1 }, neighbourhoods: { share: 0.1, delay: 100 } },
  rowBlocks: { share: 2, stretch: 3, delay: 2, needsSolution: true },
  /** A cooling must fit in one turn, so its turns are this many times longer. */
  coolingStretch: 2,
} as const;

/** How the threads of one search differ. */
export const THREADS = {
  /** A strategy leads if it has this part of the largest share. A thread gives its favourites so many times their share. */
  leadingShare: 0.3,
  favour: 4,
} as const;

/** What tells the kinds of problem apart. */
export const KINDS = {
  /** Up to these sizes, trying every point takes only some milliseconds. */
  maxEnumeratedVariables: 16,
  maxEnumeratedRows: 100,
  /** A mixed problem with no more binaries stays mixed even if they decide it, as branch and bound may then prove its optimum. */
  mostBinariesOfAProof: 60,
  /** With fewer products than this for each variable, far parts of a point are nearly independent. */
  sparseBelow: 16,
  /** The kernel keeps every row dense. So it takes a few of any kind, and more only if they are this full. */
  maxRowsOfAnyKind: 4,
  maxLongRows: 32,
  longRowFill: 0.3,
  /** A longer row that allows one of its variables would add too many products. */
  longestConflict: 8,
  /** A conflict costs so many times the most that the objective can gain by one variable, so it never pays. */
  conflictPenalty: 1.01,
} as const;

/** Enumeration, beside the other strategies. */
export const ENUMERATION = {
  /** With more binaries it seldom ends within seconds, unless an equation rules most choices out. */
  mostBinaries: 40,
  small: { share: 0.1, shareWithoutSolution: 1, delay: 10, delayWithoutSolution: 4 },
  /** No other strategy is likely to meet such a row, so until there is a solution this one leads. */
  subsetSum: { share: 0.1, shareWithoutSolution: 4, delay: 10, delayWithoutSolution: 0, opening: 15 },
  /** A turn that closes this share of the choices shows that the end is in sight, and earns this credit. */
  promisingProgress: 1e-3,
  creditWhenPromising: 20,
  /** A window of this many binaries has some 1e11 sums, enough to meet an equation of nine digits in several ways. */
  windowSize: 36,
  /** A node costs far less than a move of the tabu search, and completing a point more. */
  nodesPerIteration: 50,
  iterationsPerPoint: 100,
  nodesBetweenClockReads: 5000,
} as const;

/** The good, distinct points from which rounds start. */
export const ELITE = {
  size: 10,
  /** With fewer members, their children would differ too little. */
  readyAt: 4,
  /** After this many rounds that bring no new leader, the pool has converged and starts again. */
  patience: 60,
  /** Points that differ in less than this share of their ones, or zeros if fewer, compete for one place. */
  nearShare: 1 / 8,
  /** The other rounds start afresh, which keeps new values coming into the pool. */
  childChance: 0.9,
} as const;

/** Tabu search in the kernel. Each round draws its settings from these ranges, as no one value suits all problems. */
export const VECTOR_TABU = {
  /** Moves between looks at the clock cost about this many vector operations. */
  workPerBurst: 2e6,
  /** Before its factor, a tenure grows with the problem up to one in `maxTabuPart` of the variables, so moves remain. */
  baseTenure: 10,
  variablesPerTenure: 100,
  maxTabuPart: 3,
  tenureFactor: [0.5, 2],
  /** Noise that breaks ties, in units of a typical product. */
  noise: [0.01, 1],
  /** How fast a broken row's weight grows, and how many times faster weights fall, so that the walk keeps crossing. */
  weightGrowth: [0.004, 0.02],
  decayFactor: [2, 8],
  idleDecayFactor: [3, 8],
  /** Short rounds fill the pool quickly; later ones grow, up to `maxStretch` times, and go deeper. */
  basePatience: 500,
  roundsPerStretch: 20,
  maxStretch: 10,
  /** The share of the rounds that add a multiple of the linear costs to the scores, and their ranges. */
  tilt: { chance: 0.2, factor: [1, 4], riseTenure: [8, 25], fallTenure: [30, 100] },
} as const;

/** The same search on one block of the rows at a time. */
export const ROW_BLOCKS = {
  /** A smaller block is not worth its set-up. */
  leastSize: 30,
  movesPerVariable: 400,
  /** The rounds of other strategies already cover the blocks without a tilt. */
  tiltChance: 0.7,
} as const;

/** Tabu search under any rows. */
export const TABU = {
  /** Weights rise quickly and fall slowly, so the walk stays near the boundary of the rows. */
  weightGrowth: 1.2,
  weightDecay: 0.98,
  /** How far a weight may stray from its first value, so that neither rows nor objective are lost in rounding. */
  weightRange: 1e5,
  /** Weights grow when the walk is stuck, and with this chance also while it still improves. */
  growthChance: 0.2,
  /** A round ends after so many moves without progress. */
  basePatience: 200,
  patiencePerVariable: 5,
  /** Tenures are drawn up to a spread. That of a fall is longer, as most problems have far more zeros than ones. */
  minTenure: 2,
  riseSpread: 5,
  fallSpread: 10,
  variablesPerFallTenure: 100,
  /** Without a solution, a new round flips this share of the last point, and so keeps most of its progress. */
  kickShare: 0.05,
  /** A move can be cheaper than a look at the clock. */
  movesBetweenClockReads: 16,
} as const;

/** Annealing over chains. */
export const ANNEALING = {
  /** The range of the share of uphill moves that the first temperature lets through at the best solution. */
  coolestStart: 0.015,
  hottestStart: 0.4,
  /** A cooling ends this many times colder than it began. Its last part is `quench` times colder still. */
  cooling: 5,
  quenchFrom: 0.95,
  quench: 20,
  /** Until this part of a cooling the walk is still leaving its start, which is not to be taken for a find. */
  countedFrom: 0.3,
  proposalsPerStep: 256,
  /** So many proposals count as one iteration, which then costs about as much as a tabu move. */
  proposalsPerIteration: 8,
} as const;

/** A flip, and the flips that mend the rows it breaks. */
export const CHAINS = {
  /** A chain that long has lost its way, and is given up. */
  maxLength: 48,
  /** In annealing, a chain may have this many flips more than the rows that its first may break. */
  spareFlips: 24,
  /** Of a long row's candidates, only this many are weighed, so that a flip's cost does not grow with the row. */
  maxCandidates: 24,
} as const;

/** Annealing over insertions into linear orders. Each cooling draws its settings from the ranges here. */
export const ORDERS = {
  /** In units of what a swap of two neighbours changes. */
  hot: [0.3, 5],
  cold: 0.1,
  sweeps: [5, 200],
  quenchSweeps: 2,
  /** The other coolings start from a child of the pool. */
  chanceOfBest: 0.3,
  swapsPerIteration: 100,
} as const;

/** Annealing for placements, in the kernel. */
export const RELOCATION = {
  /** In units of what one placed variable's products weigh: the range of a cooling's first temperature, and its last. */
  coolestStart: 0.5,
  hottestStart: 0.85,
  end: 0.16,
  /** As in `ANNEALING`. */
  quenchFrom: 0.97,
  quench: 10,
  countedFrom: 0.2,
  /** Larger than annealing's, as a proposal in the kernel is far cheaper. */
  proposalsPerStep: 32768,
  proposalsPerIteration: 256,
} as const;

/** Subproblems for HiGHS. */
export const NEIGHBOURHOODS = {
  /** The free binaries grow after a subproblem that was solved, and shrink after one that was not. */
  firstSize: 12,
  minSize: 4,
  growth: 1.25,
  shrinkage: 0.7,
  /** A step looks for a better point, and need not prove it the best. */
  nodesPerStep: 100,
  /** A step may take one of so many parts of the whole time, but not so little that HiGHS cannot start. */
  step: { parts: 20, minSeconds: 0.3 },
  /** The same for finding a first solution, which doubles with each attempt. */
  firstSolution: { parts: 10, minSeconds: 0.5 },
  /** A step counts as this many iterations, being far dearer than a move. */
  iterationsPerStep: 500,
  /** Its steps end this long before the search must, which leaves time to complete what they find. */
  secondsInHand: 0.15,
  /** Frank-Wolfe steps to finish a point, which is near its minimum already. */
  completionSteps: 100,
  /** The walk that picks the free binaries mostly follows rows, as those decide which can change together. */
  rowChance: 0.8,
  /** At these intervals it jumps to a one, or to any binary, so that both values are among the free. */
  jumpEvery: 4,
  jumpAnywhereEvery: 8,
} as const;
