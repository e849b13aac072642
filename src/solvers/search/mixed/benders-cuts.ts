import { switchesOf } from '../../../problem/presolve/switches.js';
import { variableCount, type Problem } from '../../../problem/problem.js';
import { MIXED_TABU } from './tuning.js';

/** Σ coefficient · binary ≥ side, and its slack at the present point. */
interface Cut {
  readonly coefficients: Float64Array;
  readonly side: number;
  slack: number;
}

/** A sum below this share of its parts is taken for zero. */
const CANCELLATION = 1e-9;

/**
 * Feasibility cuts on the binaries (Benders 1962), each from a choice of them that left the continuous part infeasible.
 * They rule out most other such choices without a solve. They only guide the search, and prove nothing.
 */
export class BendersCuts {
  private readonly cuts: Cut[] = [];
  private x: Float64Array = new Float64Array();

  constructor(
    private readonly problem: Problem,
    private readonly binaries: readonly number[],
  ) {}

  moveTo(x: Float64Array): void {
    this.x = x;
    for (const row of this.cuts) row.slack = this.slackIn(row);
  }

  /** Whether the flips violate no cut, or none by more than now. */
  allows(flips: readonly number[]): boolean {
    return this.cuts.every(({ coefficients, slack }) => {
      const change = flips.reduce((sum, variable) => sum + coefficients[variable] * (1 - 2 * this.x[variable]), 0);
      return change >= Math.min(0, -slack);
    });
  }

  /** Adds the cut of a Farkas certificate: weights under which the rows add up to one that cannot be met. */
  learn(weights: Float64Array): void {
    const { rows, isBinary, lower, upper } = this.problem;
    const switches = switchesOf(this.problem);
    const coefficients = new Float64Array(variableCount(this.problem));
    const sizes = coefficients.slice();
    let side = 0;
    weights.forEach((weight, row) => {
      const own = (weight > 0 ? rows.lower : rows.upper)[row];
      if (weight === 0 || !Number.isFinite(own)) return;
      side += weight * own;
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
        coefficients[rows.index[entry]] += weight * rows.value[entry];
        sizes[rows.index[entry]] += Math.abs(weight * rows.value[entry]);
      }
    });
    for (let variable = 0; variable < sizes.length; variable++) {
      if (isBinary[variable] || Math.abs(coefficients[variable]) <= CANCELLATION * sizes[variable]) continue;
      const most = coefficients[variable] * (coefficients[variable] > 0 ? upper : lower)[variable];
      const link = switches[variable];
      if (!Number.isFinite(most)) return;
      if (link) coefficients[link.binary] += (1 - 2 * link.offAt) * most;
      if (link?.offAt !== 0) side -= most;
    }
    const row = { coefficients, side: side - CANCELLATION * Math.abs(side), slack: 0 };
    row.slack = this.slackIn(row);
    this.cuts.push(row);
    if (this.cuts.length > MIXED_TABU.maxCuts) this.cuts.shift();
  }

  private slackIn({ coefficients, side }: Cut): number {
    return this.binaries.reduce((sum, variable) => sum + coefficients[variable] * this.x[variable], -side);
  }
}
