// The numbers that steer the search on problems without rows. Measure a change with `npm run bench:hard`.

/** Each strategy's first share of the effort, its delay in first turns, and the length of its turns. */
export const SHARES = {
  sparse: {
    shortCoolings: { share: 0.4 },
    longCoolings: { share: 1, stretch: 4, delay: 3 },
    reheating: { share: 0.4, delay: 5 },
  },
  /** A sweep reads every product, where tabu search reads those of one variable. */
  dense: {
    shortCoolings: { share: 0.3, delay: 10 },
    longCoolings: { share: 0.2, stretch: 4, delay: 25 },
    reheating: { share: 0.1, delay: 50 },
  },
  /** With more products, a dense problem would get too few sweeps for the memory that its graph takes. */
  mostDenseProducts: 1e6,
} as const;

export const ELIMINATION = {
  /** A round copies the whole graph, so it must take out at least this share of the spins. */
  leastShare: 0.01,
} as const;

export const COOLING = {
  /** In units of the root of a spin's squared couplings, near which a spin glass freezes, at these quantiles of the spins. */
  hot: { temperature: 0.75, quantile: 0.8 },
  cold: { temperature: 0.12, quantile: 0.2 },
  /** Then a few sweeps fall to a local minimum. */
  quench: { sweeps: 6, cooling: 0.3 },
  /** A cooling has at least so many steps, and reads about so many couplings between looks at the clock. */
  leastSteps: 100,
  couplingsPerStep: 2e5,
  couplingsPerIteration: 4000,
  /** What the work around a cooling counts as. */
  setUp: { sweeps: 100, iterations: 10 },
  /** The part of its turn that a long cooling takes. In the rest its result is merged and reheated. */
  shareOfTurn: 0.65,
} as const;

export const MERGING = {
  /** The range of the sweeps of a short cooling, which are also those of the graphs of blocks. */
  sweeps: [100, 1000],
  /** So many results are merged into one, and so many of those again. */
  groupSize: 4,
  /** With more parents, nearly every spin would be a block of its own. */
  mostParents: 8,
  /** If the blocks are not fewer than this share of the spins, the next level has one parent less. */
  shrinkage: 0.7,
  /** In a dense graph all spins are connected, so only couplings of this share of a spin's heaviest join a block. */
  leastShare: [0.05, 0.7],
} as const;

/** Each reheating draws its settings from these ranges. */
export const REHEATING = {
  heat: [0.28, 0.55],
  sweeps: [300, 3000],
  /** None starts after this part of a turn. */
  lastStart: 0.93,
} as const;
