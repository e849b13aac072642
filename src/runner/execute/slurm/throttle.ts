import type { Trouble } from './complaints.js';

/** A job may be submitted from elsewhere between a poll and a refusal, so one refusal proves nothing. */
const REFUSALS_FOR_PROOF = 3;

/** Finds how large an array Slurm takes now, for jobs that ask for the same resources. */
export class Throttle {
  /** The most elements to try next. */
  size: number;
  /** The refusals in a row of a single job while the user had none queued. */
  private unexplained: { readonly since: number; count: number } | undefined;

  constructor(
    private readonly largest: number,
    private readonly sharedLimitMs: number,
  ) {
    this.size = largest;
  }

  noteAccepted(): void {
    this.size = Math.min(this.largest, 2 * this.size);
    this.unexplained = undefined;
  }

  /** Halves the size after a refusal that may have been for the array's size. */
  noteRefused(elements: number, hasLiveJobs: boolean): void {
    this.size = Math.ceil(elements / 2);
    if (elements > 1 || hasLiveJobs) this.unexplained = undefined;
    else (this.unexplained ??= { since: performance.now(), count: 0 }).count++;
  }

  /** Whether the refusals so far show that no job will get past this limit. */
  isHopeless(trouble: Trouble): boolean {
    if (!this.unexplained || this.unexplained.count < REFUSALS_FOR_PROOF) return false;
    if (trouble === 'shared-limit') return performance.now() - this.unexplained.since >= this.sharedLimitMs;
    return trouble === 'own-limit';
  }
}
