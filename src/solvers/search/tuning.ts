// The numbers that steer the search as a whole. They decide how good its solutions are, and never whether they are valid.
// Measure a change with `npm run bench:search`, `bench:hard` and `bench:mixed`.

export const TURNS = {
  /** In seconds. The first turns are short, so that every strategy starts early. */
  shortest: 0.02,
  /** The seconds that a strategy is expected to need for each unit of its set-up cost. */
  setUpSeconds: 0.04,
  /** It waits for its first turn no longer than so many times that, divided by its share. */
  longestWait: 4,
  /** Turns grow to this share of the time so far, so that annealing cools more slowly as the search goes on. */
  growth: 0.08,
  /** A turn takes at most this share of the time left, as a cooling offers its result only when it ends. */
  maxShareOfRest: 0.95,
  /** Under an iteration budget, so many iterations count as a second. Each strategy scales its own to fit. */
  iterationsPerSecond: 1e5,
  /** While there is no solution, delays shrink to this share, as any strategy may be the one to find the first. */
  delayUntilFeasible: 0.2,
} as const;

export const BANDITS = {
  /** All strategies come near the incumbent within one turn, so it matters only which of them reach or beat it. */
  binary: { factors: { gain: 1.5, tie: 1, loss: 0.75 }, range: [0.15, 4], rateBonus: 0 },
  /** The objective falls for a long time, and some strategies lower it far faster than others. */
  mixed: { factors: { gain: 1.22, tie: 1, loss: 0.87 }, range: [0.39, 2], rateBonus: 16, fading: 2 },
} as const;

export const THREADS = {
  /** A strategy is a leading one if it has this part of the largest share. */
  leadingShare: 0.3,
  /** A thread multiplies the shares of its own leading strategies by this. */
  favour: 4,
  /** The seconds after which the further threads start, unless the problem is large. */
  delay: 0.03,
  /** How long after the limit they may still hand in what they have, and how often that is looked at. */
  graceShare: 0.02,
  graceSeconds: 0.02,
  watchMs: 5,
} as const;

/** Thresholds on the size of a problem. */
export const SIZES = {
  /** With at most so many binaries and rows, trying every point takes some milliseconds. */
  maxEnumeratedAtOnce: 16,
  maxEnumeratedRows: 100,
  /** With more binaries, enumeration seldom ends within seconds unless an equation prunes most of the tree. */
  maxEnumeratedInSeconds: 40,
  /** Branch and bound may solve a problem of so many binaries. So a mixed one of this size is not rewritten as a binary one. */
  maxProvable: 60,
  /** A problem is sparse if a variable has fewer products than this, on average. */
  sparseBelow: 16,
  /** On a larger mixed problem the first turns are longer, as each ends with a check of the whole point. */
  entriesOfShortestTurn: 6e4,
  variablesPerHeavyBinary: 50,
  maxDenseSpinProducts: 1e6,
  /** The set-up cost of a strategy is 1 at so many products if it copies them, and at so many variables and rows if it solves relaxations. */
  referenceProducts: 2e5,
  referenceVariablesAndRows: 3000,
} as const;

export const ELITE = {
  size: 10,
  /** With fewer members, their crossovers would differ too little. */
  minSize: 4,
  /** After this many rounds without a new best member, the pool has converged and is emptied. */
  patience: 60,
  /** Points that differ in less than this share of their ones, or zeros if fewer, compete for one place. */
  similarWithin: 1 / 8,
  /** The other rounds start from random points, which keeps the pool diverse. */
  crossoverChance: 0.9,
} as const;

export const ENUMERATION = {
  /** A turn that closes this share of the tree shows that the end is near, and earns this weight. */
  promisingProgress: 1e-3,
  weightWhenPromising: 20,
  /** A node costs far less than a move of the tabu search, and completing a point costs more. */
  nodesPerIteration: 50,
  iterationsPerPoint: 100,
  nodesBetweenClockReads: 5000,
} as const;

/** The first attempt by HiGHS at a first solution. Each further one gets twice as much. */
export const FIRST_SOLUTION = { timeShare: 0.1, minSeconds: 0.5, nodes: 100, iterations: 500 } as const;
