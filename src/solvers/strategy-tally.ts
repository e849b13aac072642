/** What one strategy of the built-in search did. */
export interface StrategyReport {
  readonly name: string;
  readonly seconds: number;
  /** How often it found a solution better than all before. */
  readonly improvements: number;
}

/** One turn. The best objective and bound after it are those of the problem that the solver was given, minimised. */
export interface TurnReport extends StrategyReport {
  readonly objective: number;
  readonly bound: number;
}

/** Adds up the reports of every turn, thread and subproblem of one solve. */
export class StrategyTally {
  private readonly sums = new Map<string, StrategyReport>();

  /** In the order of their first turns. */
  get reports(): StrategyReport[] {
    return [...this.sums.values()];
  }

  add({ name, seconds, improvements }: StrategyReport): void {
    const sum = this.sums.get(name) ?? { seconds: 0, improvements: 0 };
    this.sums.set(name, { name, seconds: sum.seconds + seconds, improvements: sum.improvements + improvements });
  }
}
