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

export const REGIONS = {
  /** A longer row links distant parts, so only some of its members are taken. */
  shortRow: 16,
  /** A continuous variable in more rows, such as a slope of a regression, is left to the completion of the whole. */
  longestColumn: 64,
  /** A region takes no further binaries once it has so many entries for each that was wanted. */
  entriesPerBinary: 200,
  /** The most members of a long row that are drawn to find one that is in use. */
  draws: 30,
  /** A row with less slack than so many of its units is tight. */
  tightWithin: 2,
} as const;

export const SWEEP = {
  shapes: [
    { links: 0, margin: 2 },
    { links: 0.2, margin: 2 },
    { links: 0, margin: 12 },
    { links: 0.3, margin: 12 },
    { links: 1, margin: 3 },
  ],
  /** The work limit of a window at an effort of 1. */
  unitWork: 2e5,
  efforts: [1, 4, 16],
  effortOfReplay: 16,
  sizing: { least: 2, growth: 1.05, shrinkage: 1 / 1.05 ** 3 },
  /** Most windows gain nothing, so only the rate over many of them tells the arms apart. */
  bandit: { factors: { gain: 1, tie: 1, loss: 1 }, range: [1, 1], rateBonus: 20, discount: 0.95 },
  /** What cutting out and presolving a window count as. */
  setUpWork: 1e5,
  setUpWorkPerEntry: 300,
  /** Between two completions of the whole point, the windows get so many times the work of one. */
  workPerCompletion: 6,
} as const;
