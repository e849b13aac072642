// The numbers that steer the search on mixed problems. Measure a change with `npm run bench:mixed`.
// Work is in the unit of `ActiveSet.work`, which is some nanoseconds.

export const MIXED = {
  /** An iteration then costs about as much as a move among binaries. */
  workPerIteration: 2000,
  /** The least improvement that counts, as a share of the objective. */
  minGain: 1e-7,
  /** A value of so many times its variable's typical size suggests that the problem is unbounded. */
  hugeValue: 1e5,
  /** Products that sum to less than this share of the binaries' costs are left out of the guide. */
  negligibleProducts: 1e-6,
  /** Within this gap to the bound, improving the incumbent pays more than building a new solution. */
  wideGap: 0.1,
  /** The limits of a solve that cannot pause: as a share of the time left, and for an active set in work. */
  shareOfOneSolve: 0.6,
  longestSolve: 3e8,
  /** How many points are kept for crossover with the incumbent. */
  maxParents: 4,
  /** A longer row without a binary is not propagated in windows, but left to the relaxation. */
  longestPropagatedRow: 30,
} as const;

/** The share of the time for its completion, and a work limit of some tenths of a second for its dive. */
export const QUICK_START = { timeShare: 0.5, divingWork: 5e7 } as const;

export const DIVING = {
  /** Each attempt may take this many times the work of the last. */
  growth: 1.5,
  /** The work limits of the first attempt: to complete a rounded point, to solve the root relaxation, and to dive. */
  roundingWork: 1e8,
  rootWork: 4e7,
  divingWork: 5e7,
  /** A problem with fewer squares than this share of its variables and rows is nearly an LP, and its root gets more work. */
  fewSquares: 0.01,
  rootWorkPerVariableOrRow: 1e4,
  workBetweenPauses: 2e6,
  /** What the bookkeeping of each pause counts as. */
  workPerPause: 1e4,
} as const;

export const RELAXATION = {
  /** On a binary problem, it may take this share of the time left. */
  timeShareIfBinary: 0.05,
  /** A relaxation is weak if it pays for less than this share of the binaries that it uses. */
  weakBelow: 0.5,
  /** A binary counts as half used where it is needed at this share of the mean. */
  negligibleNeed: 0.05,
} as const;

/** With so few binaries, one dive is made unless the gap is below this. */
export const BATCH_DIVING = { fewBinaries: 500, gapIfFew: 0.005 } as const;

export const REWEIGHTING = {
  /** What is added to each need before a charge is divided by it, as a share of their mean, and how far that falls in all. */
  firstOffset: 0.3,
  offsetFall: 0.1,
  leastMeanNeed: 1e-6,
  /** A binary is guessed to be 1 if it is needed at more than this share of the last offset. */
  negligibleNeed: 0.1,
} as const;

export const BRANCH_AND_BOUND = {
  /** Enough for thousands of leaves on a small problem. */
  workToEnumerate: 3e9,
  /** A turn that closes this share of the tree shows that the end is near, and earns this weight. */
  promisingProgress: 0.01,
  weightWhenPromising: 15,
} as const;

export const MAJORANT = {
  /** The shares of a dominant diagonal that are tested for convexity, each by a factorisation, unless products are too many. */
  shares: [1 / 64, 1 / 16, 1 / 4, 1 / 2],
  maxProductsTested: 50_000,
  /** The factor on the dominant diagonal that allows for rounding. */
  margin: 1.001,
  /** A perturbed continuous value moves by up to so many times its size. */
  scatter: 5,
} as const;

export const MIXED_TABU = {
  /** Moves are filtered three times: by the sum of their flips' estimates, by their own estimate, and by a full solve. */
  maxFlipsEstimated: 500,
  movesEstimated: 40,
  movesSolved: 3,
  /** More are tried than solved, as an estimate cannot see that a move is infeasible. */
  movesTried: 12,
  /** Every pair from so many best flips up and down is tried as a swap. */
  swapCandidates: 6,
  /** The latest so many Benders cuts are kept. A flip that they forbid is tried with the best few partners that allow it. */
  maxCuts: 100,
  partners: 2,
  /** Moves are slow, so chains are shorter than in a binary problem. */
  longestChain: 12,
  minTenure: 2,
  iterationsPerMove: 10,
  /** A descent is rough to compare moves, short where the rows cannot be met, and fine for a point that is offered. */
  roughDescent: { sweeps: 50, tolerance: 1e-4 },
  shortDescent: { sweeps: 10, tolerance: 1e-4 },
  fineDescent: { sweeps: 200, tolerance: 1e-9 },
} as const;

/** Coordinate descent on the augmented Lagrangian. */
export const DESCENT = {
  /** When a binary flips, the continuous variables of its rows up to this length are updated at once. */
  shortRow: 4,
  /** The step along a coordinate in which the objective is unbounded. */
  longestStep: 1e6,
  /** Rows that are still violated by more than this after a descent count as infeasible. */
  infeasibleAbove: 3e-3,
  /** Bounds that cross cost so many times the sum of the objective's slopes, so that it never pays. */
  crossingPenalty: 1e3,
  /** A descent is given up when so many more sweeps like the last would still not beat the best move. */
  sweepsAhead: 20,
  /** Penalties double at this interval while the violation does not halve. Later they stay, so that the descent converges. */
  stiffenEvery: 5,
  stiffenUntil: 30,
} as const;
