import { switchesOf } from '../../../problem/presolve/switches.js';
import { variableCount, type Problem } from '../../../problem/problem.js';
import { TABU } from './tuning.js';

/** Σ coefficient · binary ≥ side, and by how much the present point exceeds that. */
interface LearnedRow {
  readonly coefficients: Float64Array;
  readonly side: number;
  room: number;
}

/** A sum below this share of its parts is taken for zero. */
const CANCELLATION = 1e-9;

/**
 * Rows on the binaries alone, each learned from a choice of them that left the continuous variables no solution
 * (Benders 1962). They rule out most other such choices without a solve. They only steer, and prove nothing.
 */
export class LearnedRows {
  private readonly learned: LearnedRow[] = [];
  private x: Float64Array = new Float64Array();

  constructor(
    private readonly problem: Problem,
    private readonly binaries: readonly number[],
  ) {}

  standAt(x: Float64Array): void {
    this.x = x;
    for (const row of this.learned) row.room = this.roomIn(row);
  }

  /** Whether the flips break no row, or none by more than it is broken now. */
  allows(flips: readonly number[]): boolean {
    return this.learned.every(({ coefficients, room }) => {
      const change = flips.reduce((sum, variable) => sum + coefficients[variable] * (1 - 2 * this.x[variable]), 0);
      return change >= Math.min(0, -room);
    });
  }

  /** From weights under which the problem's rows add up to one that could not be met. */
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
    const row = { coefficients, side: side - CANCELLATION * Math.abs(side), room: 0 };
    row.room = this.roomIn(row);
    this.learned.push(row);
    if (this.learned.length > TABU.learnedRows) this.learned.shift();
  }

  private roomIn({ coefficients, side }: LearnedRow): number {
    return this.binaries.reduce((sum, variable) => sum + coefficients[variable] * this.x[variable], -side);
  }
}
