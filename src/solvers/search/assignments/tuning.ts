// The numbers that steer the search on assignments. Measure a change with `npm run bench:hard` and `npm run bench:search`.

/** Finding one-hot rows that a problem writes as penalties. */
export const PENALTIES = {
  /** A product is a penalty if it is at least this share of its variables' reward. A variable in two groups has two rewards. */
  shareOfReward: 0.6,
  /** The share of a good point's ones that may be in such a product, as at the conflicts of a colouring. */
  maxViolatedShare: 0.4,
  /** The search for groups gives up after reading the pairs so many times. */
  readsPerPair: 20,
} as const;

export const STRUCTURE = {
  /** A shorter row that allows one of its variables, and needs none, is a conflict and not an item. */
  shortestPacking: 3,
  /** The share of the variables that may be in no item's row. */
  maxFreeShare: 0.5,
  /** With more places than this for each choice of an item, two items would seldom share one. */
  placesPerChoice: 4,
  /** The most entries of the table of items by places. */
  largestTable: 4e6,
  /** The most items with which one item tries an exchange in a sweep. More would crowd out its own moves. */
  maxPartners: 128,
  /** The most exchanges in one sweep, as the clock cannot stop a sweep. */
  maxExchanges: 3e5,
  /** A problem is dense if this share of all pairs of variables has a product. */
  denseFrom: 0.25,
} as const;

export const WALK = {
  /** How far a row's weight may stray from its first value. */
  weightRange: 1e4,
  /** An iteration then costs about as much as a move of the tabu search over flips. */
  proposalsPerIteration: 2000,
  /** The overhead of visiting an item, in proposals. */
  proposalsPerItem: 10,
} as const;

/** Each cooling draws its settings from the ranges here. An acceptance is the share of the proposals that go uphill. */
export const ANNEALING = {
  /** The first cooling measures the acceptance at each temperature, from so many times a typical change until it freezes. */
  calibration: { hottest: 10, cooling: 0.8, maxSteps: 120, frozenAcceptance: 1e-4, uphillMoves: 300 },
  /** The acceptance at the start of a cooling, and the factor by which that falls before the quench. */
  firstAcceptance: [0.002, 0.25],
  acceptanceDecay: [0.01, 0.3],
  /** The least ratio of the first temperature to the last before the quench. */
  minCooling: 1.3,
  steps: [30, 5000],
  proposalsPerStep: 5e4,
  /** After this part of a cooling, it falls to `quench` times below the frozen temperature. */
  quenchFrom: 0.85,
  quench: 1.5,
  /** Until this part of a cooling the walk is still near its start, so what it passes is not its result. */
  countedFrom: 0.2,
  /** No cooling starts after this part of a turn. */
  lastStart: 0.7,
  /** A race compares two ranges of temperature, by one cooling each. */
  raceChance: 0.6,
  raceSteps: [30, 500],
  /** Of the other coolings, the share in the range that won the last race, and the share that start from the incumbent. */
  winnerChance: 0.6,
  incumbentChance: 0.5,
  /** How fast a violated row's weight grows, and how many times faster weights fall. */
  growth: [0.005, 0.04],
  decayFactor: [0.7, 8],
} as const;

/** Each round draws its settings from the ranges here. */
export const TABU = {
  /** The longest tenure, and the moves without progress that end a round, both for each item. */
  tenure: [0.3, 2],
  maxItemsInTenure: 100,
  patience: [5, 200],
  proposalsPerBurst: 2e5,
  /** A move weighs all exchanges. With more proposals than this, it would make too few moves to be of use. */
  maxProposals: 1e6,
  /** The share of the rounds that start from the incumbent, and the share of its items that they assign afresh. */
  incumbentChance: 0.3,
  droppedShare: [0.1, 0.4],
  /** How fast a violated row's weight grows, and how many times faster weights fall. */
  growth: [0.02, 0.2],
  decayFactor: [1, 4],
} as const;
