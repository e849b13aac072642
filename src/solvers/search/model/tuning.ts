// The numbers that steer the strategies of a trained model. Measure a change with `npm run bench:small-to-large`.

export const MODEL_DIVE = {
  /** A poor guess is slow to repair, so it may take only this share of the time left. */
  timeShare: 0.25,
  /** One attempt in so many is on the whole problem. Each of those has more steps than the last, up to a factor. */
  cycle: 4,
  growth: 2,
  mostGrowth: 8,
  /** The others free a share of the binaries that is drawn between these, evenly in its logarithm. */
  freedShare: [0.1, 0.7],
  /** On the logits of every attempt but the first. */
  noise: 0.5,
  workPerEntryAndStep: 20,
} as const;

export const MODEL_WINDOWS = {
  steps: 2,
  keptShare: 0.5,
  /** A binary seeds a window if the network's guess is further than this from the incumbent. */
  leastDoubt: 0.5,
} as const;
