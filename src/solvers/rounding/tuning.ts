// The numbers that steer rounding and repair. Measure a change with `npm run bench:large` and `bench:mixed`.

export const ENGINES = {
  /** With more multiplications in a factorisation for each entry of the problem, the simplex method may be quicker. */
  cheapFactorisation: 3000,
  /** To estimate the time of an interior point: its steps, and the multiplications in a second. */
  usualSteps: 20,
  multiplicationsPerSecond: 5e9,
  /** The limit on a factorisation where there is none on the time. */
  mostMultiplications: 3e10,
  /** What a solve by HiGHS counts as, for each entry of the problem. */
  simplexWorkPerEntry: 3000,
  /** Up to so many variables and rows, a completion first goes to the active set, for about the work of an interior point. */
  largestForPivots: { minimum: 500, anyPoint: 10_000 },
  pivotingWorkPerEntry: 2000,
} as const;

/** The relative errors at which an interior point stops. */
export const TOLERANCES = { rough: 1e-2, rounding: 1e-4, repair: 1e-6, exact: 1e-9 } as const;

/** The Frank-Wolfe steps that complete a point, where the continuous part is not convex. */
export const COMPLETION_STEPS = 100;

export const ROUNDING = {
  /** In units of a row: the violation that counts as none, and what is added for the distance that the binary moves. */
  negligibleViolation: 0.01,
  violationPerDistance: 0.1,
  /** The relative noise on the violations by which a dive picks binaries, which spreads them over the problem. */
  noise: 1,
  /** A dive fixes only this share of the integral binaries at a time, as some are needed to make up for its roundings. */
  wholeShare: 0.5,
  /** An interior point's value within this share of its unit from a bound is put on it. */
  nearBound: 1e-9,
} as const;

/** What propagating and restricting count as, in the unit of `ActiveSet.work`. */
export const BATCH_DIVE = { workPerEntry: 300 } as const;

export const REPAIR = {
  /** Leaving the guess costs so many times a binary's own cost, or a typical one if that is more. */
  price: 300,
  /** Prices differ at random by up to this share, so that the relaxation changes few binaries and not all a little. */
  noise: 0.5,
  /** A binary's price grows by this factor each time that it changes, which ends cycles. */
  growth: 2,
  rounds: 12,
  /** In units of a row: a binary changes if its rows would be missed by more than this at its old value. */
  neededViolation: 1e-4,
} as const;
