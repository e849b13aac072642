// The numbers that steer the large-neighbourhood searches. Measure a change with `npm run bench:mixed`.

export const CHOOSERS = {
  /** A row up to this length ties its variables closely, so all of them are taken. Of a longer one only a few are. */
  shortRow: 10,
  maxTakenOfLongRow: 4,
  /** A walk through mostly continuous variables ends after so many for each binary that is wanted. */
  visitsPerBinary: 100,
  /** Tournament sizes: of so many random binaries, the one with the lowest reduced cost is taken. */
  tournament: { promising: 30, seeds: 6, members: 4 },
  /** Two points disagree on a binary if they differ by more than a random amount up to this. */
  maxTolerance: 0.5,
} as const;

/** Branch and bound in a window. */
export const WINDOW_TREE = {
  /** The work limit at an effort of 1, and what each variable and row adds to it. */
  baseWork: 3e5,
  workPerVariableOrRow: 200,
  /** The share of the windows that are searched with a dive's branching rule, and the noise on branching scores. */
  divingShare: 0.3,
  noise: 0.2,
  /** The noisy dive that perturbs a point. */
  perturbation: { noise: 5, effort: 50 },
  /** The most times that a majorant is moved to a new centre and minimised again. */
  maxDescents: 20,
} as const;

export const WINDOW_SEARCH = {
  efforts: [1, 4, 16],
  sizing: { least: 2, growth: 1.1, shrinkage: 1 / 1.1 ** 2 },
  /** Its patience grows by this share of the work that the descent has taken. */
  patienceByWork: 0.4,
  /** A perturbation frees between this share of the binaries and all of them. */
  minPerturbedShare: 0.2,
} as const;

export const MILP_WINDOWS = {
  /** A window may take `timeShare` of the whole time. Linearised products are far harder for HiGHS than tangents are. */
  binary: { sizing: { first: 12, least: 4, growth: 1.25, shrinkage: 0.7 }, timeShare: 1 / 20, iterationsPerStep: 500 },
  mixed: {
    sizing: { first: 80, least: 4, growth: 1.25, shrinkage: 0.64 },
    timeShare: 1 / 12,
    iterationsPerStep: 20000,
  },
  /** With less, HiGHS would hardly start. */
  minSeconds: 0.3,
  /** Its windows end this long before the search must, which leaves time to complete what they find. */
  reservedSeconds: 0.15,
  /** Multiples of the incumbent at which squares get tangents, as a better solution is likely to be near. */
  tangentsAt: [1, 0.8, 1.25],
  /** The last so many of a window's solutions get their best continuous values. */
  completed: 2,
  /** These pay only in a long solve. */
  parameters: { mip_allow_restart: false, mip_detect_symmetry: false, mip_heuristic_run_feasibility_jump: false },
} as const;
