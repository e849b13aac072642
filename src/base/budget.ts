export interface Limits {
  readonly seconds?: number;
  /** In the unit of whoever spends it: moves of the search, nodes of a tree, steps of a relaxation. */
  readonly iterations?: number;
}

/** A stopping rule with its clock. A run that stops on iterations repeats exactly. */
export class Budget {
  readonly seconds: number;
  readonly iterations: number;
  private startedAt = performance.now();

  /** Another thread ends the budget by storing 1 in `cancellation`. */
  constructor(
    { seconds = Infinity, iterations = Infinity }: Limits,
    readonly cancellation?: Int32Array,
  ) {
    this.seconds = seconds;
    this.iterations = iterations;
  }

  elapsed(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  remaining(): number {
    return this.isCancelled() ? 0 : Math.max(0, this.seconds - this.elapsed());
  }

  isSpent(iterationsDone = 0): boolean {
    return iterationsDone >= this.iterations || this.remaining() === 0;
  }

  isCancelled(): boolean {
    return this.cancellation !== undefined && Atomics.load(this.cancellation, 0) !== 0;
  }

  /** Puts work that was done earlier, such as a cached relaxation, on this clock. */
  charge(seconds: number): void {
    this.startedAt -= seconds * 1000;
  }

  /** A budget for one step, on this same clock, that ends no later than this one. */
  portion({ seconds = Infinity, iterations }: Limits): Budget {
    const portion = new Budget(
      { seconds: Math.min(this.seconds, this.elapsed() + seconds), iterations },
      this.cancellation,
    );
    portion.startedAt = this.startedAt;
    return portion;
  }
}
