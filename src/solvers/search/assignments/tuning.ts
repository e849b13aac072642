// The numbers that steer the search on assignments. Measure a change with `npm run bench:hard` and `npm run bench:search`.

/** Each strategy's first share of the effort, its delay in first turns, and the length of its turns. */
export const SHARES = {
  whole: { annealing: { share: 2, stretch: 2 }, tabu: { share: 1 } },
  /** Beside the general strategies, as many rows may be left that the moves do not keep. */
  partial: { annealing: { share: 0.7, stretch: 2, delay: 3 }, tabu: { share: 0.3, delay: 3 } },
  /** Where the groups exist, single flips are nearly useless. */
  penalties: {
    annealing: { share: 6, stretch: 2, delay: 8, needsSolution: true, isGuess: true },
    tabu: { share: 3, delay: 8, needsSolution: true, isGuess: true },
  },
} as const;

export const PENALTIES = {
  /** With two groups for each variable, a product may be just the reward, less the variable's own cost. */
  shareOfReward: 0.6,
  /** The share of a good point's ones that may be in such a product, as at the conflicts of a colouring. */
  mostBroken: 0.4,
  /** The search for groups gives up after reading the pairs so many times. */
  readsPerPair: 20,
} as const;

export const STRUCTURE = {
  /** A shorter row that allows one of its variables, and needs none, is a conflict and not an item. */
  shortestPacking: 3,
  /** The share of the variables that may be in no item's row. */
  mostFree: 0.5,
  /** With more places than this for each choice of an item, two items would seldom have the same. */
  placesPerChoice: 4,
  /** Of items by places. */
  largestTable: 4e6,
  /** More exchanges would crowd out an item's own moves. */
  mostPartners: 128,
  /** In one sweep, which the clock cannot stop. */
  mostExchanges: 3e5,
  /** The share of all pairs of variables that have a product. */
  denseFrom: 0.25,
} as const;

export const WALK = {
  /** How far a row's weight may stray from its first value. */
  weightRange: 1e4,
  /** An iteration then costs about as much as a move of the tabu search over flips. */
  proposalsPerIteration: 2000,
  /** What it costs to turn to an item. */
  proposalsPerItem: 10,
} as const;

/** Each cooling draws its settings from the ranges here. */
export const ANNEALING = {
  /** The first cooling starts at so many times a typical change, and ends where hardly a proposal climbs. */
  measuring: { hottest: 10, cooling: 0.8, mostSteps: 120, frozenRate: 1e-4, climbs: 300 },
  /** The share of the proposals that climb, at the start of a cooling, and what that falls by within its band. */
  firstRate: [0.002, 0.25],
  fallOfRate: [0.01, 0.3],
  leastCooling: 1.3,
  steps: [30, 5000],
  proposalsPerStep: 5e4,
  /** The last part of a cooling falls to `quench` times below the frozen temperature. Its first part gives no result. */
  quenchFrom: 0.85,
  quench: 1.5,
  countedFrom: 0.2,
  /** No cooling starts after this part of a turn. */
  lastStart: 0.7,
  chanceOfDuel: 0.6,
  stepsOfADuel: [30, 500],
  /** Of the other coolings, the share in the band that won the last duel, and the share that start from the best solution. */
  chanceOfChampion: 0.6,
  chanceOfBest: 0.5,
  /** How fast a broken row's weight grows, and how many times faster weights fall. */
  growth: [0.005, 0.04],
  decayFactor: [0.7, 8],
} as const;

/** Each round draws its settings from the ranges here. */
export const TABU = {
  /** The longest tenure, and the moves without progress that end a round, both for each item. */
  tenure: [0.3, 2],
  mostItemsInTenure: 100,
  patience: [5, 200],
  proposalsPerBurst: 2e5,
  /** A move weighs all exchanges, so with many items it would make too few. */
  mostProposals: 1e6,
  /** A round that starts from the best solution draws this share of the items afresh. */
  chanceOfBest: 0.3,
  droppedShare: [0.1, 0.4],
  /** How fast a broken row's weight grows, and how many times faster weights fall. */
  growth: [0.02, 0.2],
  decayFactor: [1, 4],
} as const;
