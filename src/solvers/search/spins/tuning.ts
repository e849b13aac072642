// The numbers that steer the search on problems without rows. Measure a change with `npm run bench:hard`.

/** A round of elimination copies the whole graph, so it must take out at least this share of the spins. */
export const MIN_ELIMINATED_SHARE = 0.01;

export const COOLING = {
  /** In units of the norm of a spin's couplings, near which a spin glass freezes. The quantile picks that spin. */
  hot: { temperature: 0.75, quantile: 0.8 },
  cold: { temperature: 0.12, quantile: 0.2 },
  /** Then a few sweeps fall to a local minimum. */
  quench: { sweeps: 6, cooling: 0.3 },
  /** A cooling has at least so many temperatures, and reads about so many couplings between two reads of the clock. */
  minSteps: 100,
  couplingsPerStep: 2e5,
  couplingsPerIteration: 4000,
  /** What the work before and after a cooling counts as. */
  setUp: { sweeps: 100, iterations: 10 },
  /** The part of its turn that a long cooling takes. In the rest its result is merged and reheated. */
  shareOfTurn: 0.65,
} as const;

export const MERGING = {
  /** The range of the sweeps of a short cooling, and of those of a contracted graph. */
  sweeps: [100, 1000],
  /** So many results are merged into one, and so many of those again. */
  groupSize: 4,
  /** With more parents, nearly every spin would be a block of its own. */
  maxParents: 8,
  /** If contraction leaves more than this share of the spins, the next level has one parent less. */
  shrinkage: 0.7,
  /** In a dense graph all spins are connected, so only couplings of this share of a spin's heaviest join a block. */
  minCouplingShare: [0.05, 0.7],
} as const;

/** Each reheating draws its settings from these ranges. */
export const REHEATING = {
  temperature: [0.28, 0.55],
  sweeps: [300, 3000],
  /** None starts after this part of a turn. */
  lastStart: 0.93,
} as const;
