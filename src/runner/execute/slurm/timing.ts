/** How long the executor waits for things, in milliseconds. */
export const DEFAULT_TIMING = {
  /** The pause between polls at first. It grows with the age of the run. */
  pollMs: 1000,
  /** For a file that another host has written. NFS remembers that it was missing for up to 60 s by default. */
  fileMs: 180_000,
  /** For a result that a failed job may still have written. It amounts to one more poll. */
  faultMs: 1000,
  /** For an array to show in the queue after `sbatch` lost its answer. Slurm's own timeout of a message is 10 s. */
  lostAnswerMs: 60_000,
  /** For a cluster's first answer. A backup takes over after 120 s by default. */
  connectMs: 180_000,
  /** For the controller to take a cancellation. It is short, as someone has pressed Ctrl-C and is watching. */
  cancelMs: 30_000,
  /** For room under a submit limit that others share. From outside, a full one and one of zero look the same. */
  sharedLimitMs: 3_600_000,
};

export type Timing = Readonly<typeof DEFAULT_TIMING>;

const LONGEST_PAUSE_MS = 30_000;
/** Of the time spent so far, the share that a pause may add. */
const PAUSE_SHARE = 0.02;

export function pauseAfter(elapsedMs: number, { pollMs }: Timing): number {
  return Math.min(LONGEST_PAUSE_MS, Math.max(pollMs, PAUSE_SHARE * elapsedMs));
}
