import type { Budget } from '../../../base/budget.js';
import { activityAt, gradientAt, objectiveAt } from '../../../problem/evaluate.js';
import { withImpliedBounds } from '../../../problem/rows/implied-bounds.js';
import { centreOf, rowCount, variableCount, type Problem, type SparseMatrix } from '../../../problem/problem.js';
import {
  among,
  columnsOf,
  groupByLine,
  linesOfEntries,
  membersOf,
  neighboursOf,
} from '../../../problem/algebra/sparse.js';
import type { Ending } from '../../convex/active-set.js';
import type { Relaxation } from '../../convex/relaxation.js';
import { excess } from '../binary/row-state.js';
import { DESCENT, MIXED } from './tuning.js';

/**
 * A mixed point whose continuous values follow its binaries, by coordinate descent on an augmented Lagrangian.
 * A row with one continuous variable acts as a bound on it, and one with more has a price, its Lagrange multiplier. Prices carry over from point
 * to point, so a flip can be valued from the few variables that it touches.
 */
export class ContinuousState {
  readonly x: Float64Array;
  /** Everything that a flip changes, in one array, so that it can be saved and put back at once. */
  readonly memory: Float64Array;
  private readonly gradient: Float64Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** For a row that acts as a bound, this has only the binaries' terms. */
  private readonly activity: Float64Array;
  private readonly price: Float64Array;
  /** The factor of each row's quadratic penalty. */
  private readonly stiffness: Float64Array;
  /** The objective, by how much bounds cross each other, and 1 while the rows could not be met. */
  private readonly totals: Float64Array;
  private readonly columns: SparseMatrix;
  private neighbours: SparseMatrix;
  private readonly continuous: number[];
  /** For a bounding row, its continuous variable; otherwise −1. */
  private readonly bounded: Int32Array;
  private readonly priced: number[];
  private readonly boundingRows: SparseMatrix;
  private readonly pricedRows: SparseMatrix;
  /** Each variable's curvature, or an estimate in its place where the objective is linear in it. */
  private readonly curvatures: Float64Array;
  private readonly crossingPenalty: number;
  private readonly touched = new Set<number>();
  /** The variables that a trial has changed so far; absent outside one. */
  private changed: number[] | undefined;

  constructor(private readonly problem: Problem) {
    this.columns = columnsOf(problem);
    this.neighbours = neighboursOf(problem);
    const n = variableCount(problem);
    const m = rowCount(problem);
    this.memory = new Float64Array(4 * n + 3 * m + 3);
    let used = 0;
    const take = (length: number): Float64Array => {
      used += length;
      return this.memory.subarray(used - length, used);
    };
    this.x = take(n);
    this.gradient = take(n);
    this.lower = take(n);
    this.upper = take(n);
    this.activity = take(m);
    this.price = take(m);
    this.stiffness = take(m);
    this.totals = take(3);
    this.continuous = [...problem.isBinary.keys()].filter((variable) => !problem.isBinary[variable]);
    const { index, value } = problem.rows;
    const rowOf = linesOfEntries(problem.rows);
    const entries = [...index.keys()].filter((entry) => !problem.isBinary[index[entry]]);
    const counts = new Int32Array(m);
    for (const entry of entries) counts[rowOf[entry]]++;
    this.bounded = new Int32Array(m).fill(-1);
    for (const entry of entries) if (counts[rowOf[entry]] === 1) this.bounded[rowOf[entry]] = index[entry];
    this.priced = [...counts.keys()].filter((row) => counts[row] > 1);
    const byVariable = (kept: number[]): SparseMatrix =>
      groupByLine(
        n,
        kept.map((entry) => index[entry]),
        kept.map((entry) => rowOf[entry]),
        kept.map((entry) => value[entry]),
      );
    this.boundingRows = byVariable(entries.filter((entry) => counts[rowOf[entry]] === 1));
    this.pricedRows = byVariable(entries.filter((entry) => counts[rowOf[entry]] > 1));
    this.curvatures = curvaturesOf(problem, this.continuous);
    this.crossingPenalty =
      DESCENT.crossingPenalty *
      (1 + gradientAt(problem, centreOf(problem)).reduce((sum, slope) => sum + Math.abs(slope), 0));
  }

  /** Computes everything afresh, and forgets the prices. */
  moveTo(point: Float64Array): void {
    const { problem, x } = this;
    x.set(point);
    this.gradient.set(gradientAt(problem, x));
    this.totals.set([objectiveAt(problem, x), 0, 0]);
    const binariesAlone = x.map((value, variable) => value * problem.isBinary[variable]);
    this.bounded.forEach((variable, row) => {
      this.activity[row] = activityAt(problem, row, variable < 0 ? x : binariesAlone);
    });
    for (const part of [this.price, this.lower, this.upper]) part.fill(0);
    for (const variable of this.continuous) this.updateBounds(variable);
  }

  flip(binary: number): void {
    const { start, index, value } = this.columns;
    const { rows, isBinary } = this.problem;
    const change = 1 - 2 * this.x[binary];
    this.shift(binary, change);
    for (let entry = start[binary]; entry < start[binary + 1]; entry++) {
      const row = index[entry];
      this.activity[row] += change * value[entry];
      if (this.bounded[row] >= 0) this.updateBounds(this.bounded[row]);
      else if (rows.start[row + 1] - rows.start[row] <= DESCENT.shortRow) {
        for (const variable of membersOf(rows, row)) if (!isBinary[variable]) this.touched.add(variable);
      }
    }
  }

  /** Whether the last descent failed to meet the rows. */
  get isInfeasible(): boolean {
    return this.totals[2] > 0;
  }

  /** How much the flips would change the point's value, moving only the variables that they touch. `saved` is the memory now. */
  estimate(flips: readonly number[], saved: Float64Array): number {
    const changed: number[] = [];
    this.changed = changed;
    for (const binary of flips) this.flip(binary);
    for (let pass = 0; pass < 2; pass++) for (const variable of this.touched) this.descend(variable);
    this.touched.clear();
    this.changed = undefined;
    const { memory, columns, totals } = this;
    const n = this.x.length;
    const [objective, crossed] = saved.subarray(-totals.length);
    let change = totals[0] - objective + this.crossingPenalty * (totals[1] - crossed);
    for (const variable of changed) {
      for (let at = variable; at < 4 * n; at += n) memory[at] = saved[at];
      for (let entry = columns.start[variable]; entry < columns.start[variable + 1]; entry++) {
        const row = columns.index[entry];
        const after = this.termOf(row);
        this.activity[row] = saved[4 * n + row];
        change += after - this.termOf(row);
      }
    }
    if (this.neighbours.index.length > 0) this.gradient.set(saved.subarray(n, 2 * n));
    totals.set(saved.subarray(-totals.length));
    return change;
  }

  /** Descends and updates prices until the rows hold to `tolerance`. Gives the value, early if it stays above `cutoff`. */
  settle({ sweeps: maxSweeps, tolerance }: { sweeps: number; tolerance: number }, cutoff: number = Infinity): number {
    const free = this.continuous.filter((variable) => this.lower[variable] < this.upper[variable]);
    const { x, gradient, neighbours } = this;
    if (neighbours.index.length === 0) return this.sweepOver(free, maxSweeps, tolerance, cutoff);
    // The descent reads only the free variables' gradients, so the others are brought up to date once, at the end.
    const before = x.slice();
    const slopes = gradient.slice();
    const objective = this.totals[0];
    this.neighbours = among(neighbours, free);
    const value = this.sweepOver(free, maxSweeps, tolerance, cutoff);
    const after = x.slice();
    this.neighbours = neighbours;
    this.totals[0] = objective;
    x.set(before);
    gradient.set(slopes);
    for (const variable of free) this.shift(variable, after[variable] - before[variable]);
    x.set(after);
    return value;
  }

  private sweepOver(free: readonly number[], maxSweeps: number, tolerance: number, cutoff: number): number {
    this.touched.clear();
    // Prices diverge at an infeasible point, so they are no warm start for the next.
    if (this.isInfeasible) this.price.fill(0);
    this.chooseStiffness();
    let value = Infinity;
    let lastMiss = Infinity;
    for (let sweep = 1; sweep <= maxSweeps; sweep++) {
      const before = this.value();
      for (let pass = 0; pass < 2; pass++) for (const variable of free) this.descend(variable);
      value = this.value();
      const gained = before - value;
      const miss = this.updatePrices();
      if (miss <= tolerance && gained <= tolerance * tolerance * Math.abs(value)) break;
      if (sweep > 2 && value - DESCENT.sweepsAhead * gained > cutoff) return value;
      if (sweep % DESCENT.stiffenEvery !== 0) continue;
      if (miss > lastMiss / 2 && miss > tolerance && sweep <= DESCENT.stiffenUntil)
        for (const row of this.priced) this.stiffness[row] *= 2;
      lastMiss = miss;
    }
    this.chooseStiffness();
    const { lower, upper } = this.problem.rows;
    const missed = this.priced.reduce(
      (sum, row) =>
        sum + excess(this.activity[row], lower[row], upper[row]) / Math.max(1, Math.abs(this.activity[row])),
      0,
    );
    this.totals[2] = Number(missed > DESCENT.infeasibleAbove * Math.sqrt(this.priced.length));
    return this.isInfeasible ? this.totals[0] + this.crossingPenalty * (this.totals[1] + missed) : value;
  }

  /** Settles by an active set, where the continuous part is convex. Gives the value, or how it failed. */
  settleExactly(solver: Relaxation, binaries: readonly number[], budget: Budget): number | Ending {
    for (const variable of binaries) solver.setBinary(variable, this.x[variable], this.x[variable]);
    const ending = solver.solve(budget, Infinity, MIXED.longestSolve);
    if (ending !== 'minimum') return ending;
    for (const variable of this.continuous) this.place(variable, solver.valueOf(variable));
    this.price.set(solver.prices().map((price) => -price));
    this.touched.clear();
    this.totals[2] = 0;
    this.chooseStiffness();
    return this.totals[0];
  }

  private value(): number {
    let value = this.totals[0] + this.crossingPenalty * this.totals[1];
    for (const row of this.priced) value += this.termOf(row);
    return value;
  }

  /** What the row adds to the value. Only a row with a price has a stiffness. */
  private termOf(row: number): number {
    const stiffness = this.stiffness[row];
    return stiffness > 0 ? (this.nextPrice(row) ** 2 - this.price[row] ** 2) / (2 * stiffness) : 0;
  }

  /** The derivative of the row's term by its activity, which is also its next price. */
  private nextPrice(row: number): number {
    const { lower, upper } = this.problem.rows;
    const stiffness = this.stiffness[row];
    const shifted = this.activity[row] + this.price[row] / stiffness;
    if (shifted > upper[row]) return stiffness * (shifted - upper[row]);
    return shifted < lower[row] ? stiffness * (shifted - lower[row]) : 0;
  }

  private updatePrices(): number {
    let worst = 0;
    for (const row of this.priced) {
      const next = this.nextPrice(row);
      worst = Math.max(
        worst,
        Math.abs(next - this.price[row]) / this.stiffness[row] / Math.max(1, Math.abs(this.activity[row])),
      );
      this.price[row] = next;
    }
    return worst;
  }

  /** Sets each row's penalty factor from the curvatures of its free variables, so that a price update is a Newton step. */
  private chooseStiffness(): void {
    const { start, index, value } = this.problem.rows;
    const { x, lower, upper, curvatures } = this;
    for (const row of this.priced) {
      let give = 0;
      let most = 0;
      for (let entry = start[row]; entry < start[row + 1]; entry++) {
        const variable = index[entry];
        const own = value[entry] ** 2 / curvatures[variable];
        if (lower[variable] < x[variable] && x[variable] < upper[variable]) give += own;
        if (lower[variable] < upper[variable] || most === 0) most = Math.max(most, own);
      }
      this.stiffness[row] = 1 / (give || most);
    }
  }

  private descend(variable: number): void {
    const { start, index, value } = this.pricedRows;
    let slope = this.gradient[variable];
    let curvature = 2 * this.problem.diagonal[variable];
    for (let entry = start[variable], end = start[variable + 1]; entry < end; entry++) {
      slope += value[entry] * this.nextPrice(index[entry]);
      curvature += value[entry] * value[entry] * this.stiffness[index[entry]];
    }
    this.place(
      variable,
      this.x[variable] - (curvature > 0 ? slope / curvature : Math.sign(slope) * DESCENT.longestStep),
    );
  }

  private place(variable: number, wanted: number): void {
    const change = Math.min(this.upper[variable], Math.max(this.lower[variable], wanted)) - this.x[variable];
    if (change === 0) return;
    this.shift(variable, change);
    const { start, index, value } = this.pricedRows;
    for (let entry = start[variable], end = start[variable + 1]; entry < end; entry++)
      this.activity[index[entry]] += change * value[entry];
  }

  private shift(variable: number, change: number): void {
    const { gradient } = this;
    const { start, index, value } = this.neighbours;
    const diagonal = this.problem.diagonal[variable];
    this.changed?.push(variable);
    this.totals[0] += change * (gradient[variable] + diagonal * change);
    this.x[variable] += change;
    gradient[variable] += 2 * diagonal * change;
    for (let entry = start[variable], end = start[variable + 1]; entry < end; entry++)
      gradient[index[entry]] += change * value[entry];
  }

  private updateBounds(variable: number): void {
    const { start, index, value } = this.boundingRows;
    const { rows } = this.problem;
    let lower = this.problem.lower[variable];
    let upper = this.problem.upper[variable];
    for (let entry = start[variable]; entry < start[variable + 1]; entry++) {
      const row = index[entry];
      const one = (rows.lower[row] - this.activity[row]) / value[entry];
      const other = (rows.upper[row] - this.activity[row]) / value[entry];
      lower = Math.max(lower, Math.min(one, other));
      upper = Math.min(upper, Math.max(one, other));
    }
    this.totals[1] += crossing(lower, upper) - crossing(this.lower[variable], this.upper[variable]);
    if (lower !== this.lower[variable] || upper !== this.upper[variable]) this.changed?.push(variable);
    this.lower[variable] = lower;
    this.upper[variable] = upper;
    this.place(variable, this.x[variable]);
    if (lower < upper) this.touched.add(variable);
  }
}

function crossing(lower: number, upper: number): number {
  return lower > upper + 1e-9 ? lower - upper : 0;
}

/** A binary cannot move, so its curvature is infinite. A linear variable gets a typical slope divided by a typical range. */
function curvaturesOf(problem: Problem, continuous: readonly number[]): Float64Array {
  const bounded = withImpliedBounds(problem);
  const slopes = gradientAt(problem, centreOf(bounded));
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  const ranges = continuous
    .map((variable) => bounded.upper[variable] - bounded.lower[variable])
    .filter((range) => range > 0 && range < Infinity);
  const ofLinear = (mean(continuous.map((variable) => Math.abs(slopes[variable]))) || 1) / (mean(ranges) || 1);
  return problem.diagonal.map((diagonal, variable) => {
    if (problem.isBinary[variable]) return Infinity;
    return diagonal > 0 ? 2 * diagonal : ofLinear;
  });
}
