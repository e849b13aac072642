// The numbers of stepwise diving. They were chosen on generated instances of all four families that no table tests on,
// and serve the network and its control alike.

export const DIVES = {
  /** The first dive is only for an early incumbent. */
  coarseSteps: 3,
  undos: 6,
  /** However often it backtracks, a dive takes at most so many times its steps. */
  maxSlowdown: 4,
  /** The noise on the logits of a sampled dive. */
  noise: 0.3,
  /** From the second backtrack on, the logit of a 1 that the k-th backtrack undoes is lowered by k times this. */
  undonePenalty: 0.5,
  /** Each backtrack also lowers a logit by this, for each standard deviation by which its variable uses more of the rows. */
  rowUsePenalty: 0.25,
  /** If the full dive fails, so many sampled ones follow. Until there is a solution they have this share of the time. */
  retries: 2,
  retryShare: 0.25,
};

export const REDIVES = {
  /** The share of a solution that is freed is drawn between these, evenly in its logarithm. */
  freedShare: [0.08, 0.4],
  minFreedOnes: 3,
  /** A small part needs steps for its few ones, too. */
  extraSteps: 3,
  /** Once there is a solution, a new dive is cheaper than more backtracking. */
  undos: 1,
  /** What is freed is what the guide is least sure of, or what costs most where it stands, perturbed by this noise. */
  logitNoise: 1.5,
  costNoise: 0.5,
  /** The noise is drawn up to so many times larger, which frees nearly at random. Wind farms gain most from that. */
  maxNoiseFactor: 6,
  /** A solution is accepted if it is worse than the best by at most this share of the mean worsening of a dive. */
  tolerance: 0.3,
} as const;

export const RESTARTS = {
  noise: 0.4,
  /** After so many, sampled dives go on only while the best solution is within `reach` deviations of their mean. */
  trials: 4,
  reach: 3,
  workShare: 0.5,
  /** Otherwise they are rare, as each costs as much as dozens of small ones. */
  chance: 0.01,
};

export const SOLVER_TURNS = {
  sizing: { first: 24, least: 10, growth: 2, shrinkage: 0.5 },
  /** The solver's turn comes after so many dives in a row that found nothing better, and twice as many each time it fails. */
  patience: 60,
  /** The share of the time limit that one window may take. */
  timeShare: 0.1,
};
