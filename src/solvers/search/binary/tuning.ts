// The numbers that steer the searches over flips. Measure a change with `npm run bench:search` and `bench:families`.
// Where a setting is a range, each round draws from it, as no one value suits all problems.

export const ROWS = {
  /** The vectorised kernel stores rows densely. So it takes a few of any kind, and more only if they are this full. */
  maxOfAnyKind: 4,
  maxLong: 32,
  minFill: 0.3,
  /** A longer row that allows one of its variables would add too many products as a conflict. */
  longestConflict: 8,
  /** A conflict costs so many times the most that the objective can gain by one variable, so it never pays. */
  conflictPenalty: 1.01,
} as const;

export const VECTOR_TABU = {
  /** The moves between two reads of the clock cost about this many vector operations. */
  workPerBurst: 2e6,
  /** A tenure grows with the problem, but to at most this share of the variables, so that some moves stay allowed. */
  baseTenure: 10,
  variablesPerTenure: 100,
  maxTabuShare: 1 / 3,
  tenureFactor: [0.5, 2],
  /** Noise that breaks ties, in units of a typical product. */
  noise: [0.01, 1],
  /** How fast a violated row's weight grows, and how many times faster weights fall, so that the walk oscillates around feasibility. */
  weightGrowth: [0.004, 0.02],
  decayFactor: [2, 8],
  idleDecayFactor: [3, 8],
  /** Short rounds fill the elite pool quickly. The patience grows by its first value every so many rounds, up to a factor. */
  basePatience: 500,
  roundsPerIncrease: 20,
  maxPatienceFactor: 10,
  /** A tilted round adds this multiple of the linear costs to its scores, and has these tenures. */
  tilt: { factor: [1, 4], riseTenure: [8, 25], fallTenure: [30, 100] },
} as const;

/** A smaller block of rows is not worth its set-up. */
export const MIN_BLOCK_SIZE = 30;

export const TABU = {
  /** Weights rise quickly and fall slowly, so the walk stays near the boundary of the feasible region. */
  weightDecay: 0.98,
  /** How far a weight may stray from its first value, so that neither rows nor objective are lost in rounding. */
  weightRange: 1e5,
  /** Weights grow when no move improves, and with this chance also while one does. */
  growthChance: 0.2,
  /** A round ends after so many moves without progress. */
  basePatience: 200,
  patiencePerVariable: 5,
  /** What is added to a tenure is drawn below these. It is more after a fall, as most problems have far more zeros than ones. */
  riseSpread: 5,
  fallSpread: 10,
  variablesPerFallTenure: 100,
  /** While there is no solution, a new round flips this share of the last point, and so keeps most of its progress. */
  kickShare: 0.05,
  /** A move can be cheaper than a read of the clock. */
  movesBetweenClockReads: 16,
} as const;

export const ANNEALING = {
  /** The share of the uphill moves from the incumbent that the first temperature accepts. */
  firstAcceptance: [0.015, 0.4],
  /** After this part of a cooling, the temperature drops by the factor `quench`. */
  quenchFrom: 0.95,
  quench: 20,
  /** Until this part of a cooling the walk is still near the incumbent, so only an improvement counts as its result. */
  countedFrom: 0.3,
  proposalsPerStep: 256,
  /** An iteration then costs about as much as a tabu move. */
  proposalsPerIteration: 8,
} as const;

/** An ejection chain is a flip, and then the flips that repair the rows it violates. */
export const CHAINS = {
  /** A longer chain seldom ends feasible, and is given up. */
  maxLength: 48,
  /** In annealing, a chain may have this many flips more than the rows that its first may violate. */
  spareFlips: 24,
  /** Only so many of a row's variables are weighed, so that the cost of a flip does not grow with the row. */
  maxCandidates: 24,
} as const;

export const RELOCATION = {
  /** In units of the products of one variable that is 1. */
  firstTemperature: [0.5, 0.85],
  lastTemperature: 0.16,
  /** As in `ANNEALING`. */
  quenchFrom: 0.97,
  quench: 10,
  countedFrom: 0.2,
  /** Larger than in `ANNEALING`, as a relocation is far cheaper than a chain. */
  proposalsPerStep: 32768,
  proposalsPerIteration: 256,
} as const;
