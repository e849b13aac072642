/** How long the executor waits for things, in milliseconds. */
export interface Timing {
  /** The pause between polls at first. It grows with the age of the run. */
  readonly pollMs: number;
  /** For a file that another host has written. NFS remembers that it was missing for up to 60 s by default. */
  readonly fileMs: number;
  /** For a result that a failed job may still have written. It amounts to one more poll. */
  readonly faultMs: number;
  /** For an array to show in the queue after `sbatch` lost its answer. Slurm's own timeout of a message is 10 s. */
  readonly lostAnswerMs: number;
  /** For a cluster's first answer. A backup takes over after 120 s by default. */
  readonly connectMs: number;
  /** For the controller to take a cancellation. It is short, as someone has pressed Ctrl-C and is watching. */
  readonly cancelMs: number;
  /** For room under a submit limit that others share. From outside, a full one and one of zero look the same. */
  readonly sharedLimitMs: number;
}

export const DEFAULT_TIMING: Timing = {
  pollMs: 1000,
  fileMs: 180_000,
  faultMs: 1000,
  lostAnswerMs: 60_000,
  connectMs: 180_000,
  cancelMs: 30_000,
  sharedLimitMs: 3_600_000,
};

const LONGEST_PAUSE_MS = 30_000;
/** Of the time spent so far, the share that a pause may add. */
const PAUSE_SHARE = 0.02;

export function pauseAfter(elapsedMs: number, { pollMs }: Timing): number {
  return Math.min(LONGEST_PAUSE_MS, Math.max(pollMs, PAUSE_SHARE * elapsedMs));
}
