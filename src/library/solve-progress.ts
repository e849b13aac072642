import type { TimedOutcome } from '../methods/solve.js';
import type { Incumbent } from '../problem/incumbents.js';
import { StrategyTally, type TurnReport } from '../solvers/strategy-tally.js';

const NO_POINT = new Float64Array();

/** What a solve on another thread has reported so far. It stands in for the outcome if that never comes. */
export class SolveProgress {
  private readonly startedAt = performance.now();
  private readonly incumbents: Incumbent[] = [];
  private readonly tally = new StrategyTally();
  private bound = -Infinity;

  /** A method other than the solver itself gives it subproblems, whose bounds are not the problem's. */
  constructor(private readonly trustsBounds: boolean) {}

  get hasSolution(): boolean {
    return this.incumbents.length > 0;
  }

  addIncumbent(incumbent: Incumbent): void {
    const last = this.incumbents.pop();
    if (last) this.incumbents.push(withoutPoint(last));
    this.incumbents.push(incumbent);
  }

  addTurn(report: TurnReport): void {
    this.tally.add(report);
    if (this.trustsBounds) this.bound = Math.max(this.bound, report.bound);
  }

  outcome(): TimedOutcome {
    const { incumbents, bound } = this;
    return {
      status: this.hasSolution ? 'feasible' : 'unknown',
      incumbents,
      bound: bound > -Infinity ? Math.min(bound, incumbents.at(-1)?.objective ?? Infinity) : undefined,
      seconds: (performance.now() - this.startedAt) / 1000,
      strategies: this.tally.reports,
    };
  }
}

/** A result shows only the best point, and those of a large problem's whole trace would fill the memory. */
export function withBestPointAlone(outcome: TimedOutcome): TimedOutcome {
  const { incumbents } = outcome;
  return { ...outcome, incumbents: [...incumbents.slice(0, -1).map(withoutPoint), ...incumbents.slice(-1)] };
}

function withoutPoint(incumbent: Incumbent): Incumbent {
  return { ...incumbent, x: NO_POINT };
}
