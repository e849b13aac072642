// The numbers that steer the strategies of a trained model. Measure a change with `npm run bench:small-to-large`.

export const FIRST_DIVES = {
  /** The tilt goes on by this step, so many times at most, while each dive gains this share of the objective. */
  tiltStep: 0.1,
  mostTilts: 4,
  leastGain: 0.003,
  /** No tilt would mend a guess whose repair added more than this share of the ones. */
  mostRepaired: 0.25,
  /** Of the time left, for completing and repairing a guess. */
  timeShares: { first: 0.6, later: 0.25 },
} as const;

export const MODEL_DIVE = {
  /** A poor guess is slow to repair, so it may take only this share of the time left. */
  timeShare: 0.25,
  /** One attempt in so many is on the whole problem. Each of those has more steps than the last, up to a factor. */
  cycle: 4,
  growth: 2,
  mostGrowth: 8,
  /** The others free a share of the binaries that is drawn between these, evenly in its logarithm. */
  freedShare: [0.1, 0.7],
  /** The deviations of the noise on each logit and of the tilt, in every attempt but the first. */
  noise: 0.5,
  tilt: 0.1,
  workPerEntryAndStep: 20,
} as const;

export const MODEL_WINDOWS = {
  steps: 2,
  keptShare: 0.5,
  /** A binary seeds a window if the network's guess is further than this from the incumbent. */
  leastDoubt: 0.5,
} as const;
