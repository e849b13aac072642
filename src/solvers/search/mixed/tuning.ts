// The numbers that steer the search on mixed problems. They decide how good its solutions are, and never whether they
// are valid. Measure a change with `npm run bench:mixed`. Work is in the unit of `ActiveSet.work`: some nanoseconds.

/** Each strategy's first share of the effort, and its delay in first turns. */
export const SHARES = {
  diving: { share: 0.08, shareWithoutSolution: 4 },
  proving: { share: 0.05, delay: 25 },
  /** With few binaries, the proof is the plan. */
  enumerating: { share: 3 },
  trees: { share: 1, needsSolution: true },
  annealing: { share: 0.6, needsSolution: true, delay: 25 },
  tabu: { share: 0.3, shareWithoutSolution: 0.1 },
  milps: { share: 0.15, shareWithoutSolution: 2, delay: 600, delayWithoutSolution: 20 },
  /** HiGHS then solves only one tangent of the objective, which is worth little. */
  tangents: { share: 0.1, delay: 25 },
} as const;

/** Beside the strategies of a problem that has binaries alone. */
export const BINARY_SHARES = {
  diving: { share: 3, delay: 25, delayWithoutSolution: 25 },
  trees: { share: 0.7, needsSolution: true, delay: 25 },
} as const;

/** Delays and openings hold up to so many variables and rows, and grow with a larger problem, as the strategies' set-up does. */
export const LINES_OF_A_DELAY = 3000;

export const EFFORT = {
  /** An iteration then costs about as much as a move among binaries. */
  workPerIteration: 2000,
  /** As a share of the objective, the least that counts as an improvement. */
  leastGain: 1e-7,
  /** A value of so many units may be on its way to infinity. */
  farOut: 1e5,
  /** As a share of the binaries' costs, products that are too small to steer by. */
  faintProducts: 1e-6,
} as const;

/** Some tenths of a second each. */
export const QUICK_START = { workToRound: 1e8, workToDive: 5e7 } as const;

export const DIVING = {
  /** In first turns, how long its first attempt may keep the turn. */
  opening: 100,
  /** Each attempt may take this many times the work of the last. */
  growth: 1.5,
  workToRound: 1e8,
  workOfARoot: 4e7,
  /** Where fewer than this share of the variables and rows are squared, each of those adds to the work of a root. */
  fewSquares: 0.01,
  workOfAFlatLine: 1e4,
  workOfADive: 5e7,
  /** What interior points leave is worth this many times more, as they were dear. */
  effortOfAPart: 3,
  workBetweenPauses: 2e6,
  workOfAStep: 1e4,
  /** Later dives differ by chance. */
  noise: 1,
  /** An interior point is tried only if one of its factorisations takes no more than this for each second that is left. */
  factorWorkPerSecond: 2e6,
  /** An interior point need only show which binaries are whole. */
  tolerance: 1e-4,
  /** In units of a row, the miss of a rounding that counts as none, and what is added for moving the binary itself. */
  harmlessMiss: 0.01,
  missOfAStep: 0.1,
  /** Of the binaries that an interior point leaves fractional. */
  shareFixed: 0.3,
  /** An interior point that leaves more than this share of them so, as under symmetry, is not followed. */
  mostFractional: 0.95,
} as const;

export const PROVING = {
  /** Enough for thousands of choices of the binaries on a small problem. */
  workToEnumerate: 3e9,
  /** A turn that closes this share of the tree counts as a good one. */
  promisingProgress: 0.01,
  creditWhenPromising: 15,
} as const;

export const WINDOWS = {
  /** A row up to this length ties its variables closely, and is followed whole. */
  shortRow: 10,
  mostOfALongRow: 4,
  /** A walk through variables that are mostly continuous ends after so many for each binary wanted. */
  reachPerBinary: 100,
  /** Of how many draws the most promising is taken. */
  tournament: { promising: 30, seeds: 6, members: 4 },
  /** How many points beside the best are kept to be crossed with it. */
  rivals: 4,
  /** A binary is disputed if the relaxation differs by more than a random amount up to this. */
  mostDispute: 0.5,
} as const;

export const ARMS = {
  /** An arm of long steps waits until the others have had so many times its step. */
  headStart: 2,
  meritOfASuccess: 1,
  memory: 0.85,
  mostMerit: 6,
  leastSize: 2,
} as const;

export const WINDOW_SEARCH = {
  /** The work of a short step, and what each variable and row adds to it. */
  leastWork: 3e5,
  workPerLine: 200,
  /** The share of the steps that branch as a dive does. */
  divingShare: 0.3,
  noise: 0.2,
  /** The dive that leads away from the best solution, with its work in short steps. */
  redrawing: { noise: 5, effort: 50 },
  /** A longer row without a binary is left to the relaxation. */
  longestPropagated: 30,
} as const;

export const TREE_NEIGHBOURHOODS = {
  /** Each kind of window is tried with short, medium and long steps. */
  efforts: [1, 4, 16],
  firstSize: 12,
  growth: 1.1,
  /** A descent ends after so many short steps' work without a success, and this share of the work that it took. */
  patience: 40,
  patienceByWork: 0.4,
  /** The next starts where between this share of the binaries and all of them were drawn afresh. */
  leastShareRedrawn: 0.2,
} as const;

export const ANNEALING = {
  firstSize: 6,
  growth: 1.03,
  /** In steps. Each cooling is longer than the last. */
  firstLength: 100,
  lengthening: 1.3,
  /** The share of the steps that go uphill: its range at the start of a cooling, and its value at the end. */
  firstRate: [0.1, 0.4],
  lastRate: 0.03,
  /** How far one step moves the logarithm of the temperature. */
  steering: 0.3,
  /** As shares of the objective. */
  firstTemperature: 1e-3,
  hottest: 0.2,
  reheating: 4,
} as const;

/** Where the continuous part is not convex. */
export const MAJORANT = {
  /** The parts of a dominant diagonal that are tried, each by a factorisation, and the margin that it has for rounding. */
  shares: [1 / 64, 1 / 16, 1 / 4, 1 / 2],
  mostProductsTried: 50_000,
  margin: 1.001,
  /** How often a new centre is anchored and solved again, at most. */
  descents: 20,
  /** A value that is drawn afresh moves by up to so many times its size. */
  scatter: 5,
} as const;

export const MILP_NEIGHBOURHOODS = {
  firstSize: 80,
  growth: 1.25,
  step: { parts: 12, minSeconds: 0.3 },
  nodesPerStep: 200,
  iterationsPerStep: 20000,
  /** Multiples of the best solution at which squares get tangents, as a better one is likely near. */
  tangentsAt: [1, 0.8, 1.25],
  /** The last so many of a step's solutions get their best continuous values. */
  completed: 2,
  /** A step is too short for what pays only in a long solve. */
  parameters: { mip_allow_restart: false, mip_detect_symmetry: false, mip_heuristic_run_feasibility_jump: false },
} as const;

/** Tabu search over the binaries of a mixed problem. */
export const TABU = {
  /** Moves are sifted three times: by the sum of their flips' estimates, by their own, and by a full descent. */
  maxFlipsEstimated: 500,
  movesEstimated: 40,
  movesSettled: 3,
  /** More are tried than settled, as an estimate cannot see that the rows are impossible to meet. */
  movesTried: 12,
  /** Every pair of so many best rises and falls is tried as a swap. */
  swapCandidates: 6,
  /** The latest so many are kept. A flip that they forbid is tried with the best few partners that make up for it. */
  learnedRows: 100,
  partners: 2,
  /** Moves are dear, so chains and rounds are shorter than among binaries alone. */
  longestChain: 12,
  minTenure: 2,
  tenureSpread: 6,
  patience: 25,
  iterationsPerMove: 10,
  /** Where a move can weigh every flip, its first descent comes before the dive, for up to so many first turns. */
  opening: 60,
  /** A descent is rough to compare moves, short where the rows cannot be met, and fine for a point that is reported. */
  roughDescent: { sweeps: 50, tolerance: 1e-4 },
  shortDescent: { sweeps: 10, tolerance: 1e-4 },
  fineDescent: { sweeps: 200, tolerance: 1e-9 },
} as const;

/** The descent of the continuous variables. */
export const DESCENT = {
  /** The continuous variables of a row with no more entries than this follow its binaries at once. */
  shortRow: 4,
  /** A step along which the objective falls without end stops here. */
  longestStep: 1e6,
  /** Rows that a descent still misses by more than this count as impossible to meet. */
  unmetFrom: 3e-3,
  /** Bounds that cross cost so many times the objective's whole slope, so that it never pays. */
  crossingPrice: 1e3,
  /** A descent is given up when so many more sweeps like the last would still not beat the best move. */
  sweepsAhead: 20,
  /** Penalties double at this interval while the miss does not halve. Later they stay, so that the descent can settle. */
  stiffenEvery: 5,
  stiffenUntil: 30,
} as const;
