import type { Budget } from '../../base/budget.js';
import { InteriorKernel, type PathSystem } from '../../kernels/interior-kernel.js';
import { Ldl } from '../../kernels/ldl-kernel.js';
import { columnsOf, neighboursOf } from '../../problem/algebra/sparse.js';
import type { SwitchedSquare } from '../../problem/convex/perspective.js';
import { variableCount, type Problem, type SparseMatrix } from '../../problem/problem.js';
import { scalingOf, type Scaling } from './kkt-system.js';

/** Its kernel reads an entry so many times as fast as the active set's does. */
const SPEED = 3;
/** It gives up, as on rows that cannot be met, when so many steps in a row fail to cut the error to this share. */
const PATIENCE = 12;
const PROGRESS = 0.95;
/** And when the error has grown to so many times its least. */
const DIVERGED = 1e3;
/** Once the rows are met to this, the error may rise and fall for longer before it converges. */
const FEASIBLE = 1e-6;
const PATIENCE_IF_FEASIBLE = 40;

/**
 * A primal-dual interior-point method for a convex problem without fixed variables. On a large problem it is far quicker
 * than an active set from a cold start. Binaries are relaxed, with the perspective of each square that they switch.
 */
export class InteriorPoint {
  /** Where the next solve starts: afresh, near the minimum of an earlier problem, or where the last one ended. */
  private state: 'cold' | 'near' | 'solved' = 'cold';
  private readonly kernel: InteriorKernel;

  private constructor(
    private problem: Problem,
    private readonly squares: readonly SwitchedSquare[],
    private readonly system: PathSystem & Scaling,
    private readonly factors: Ldl,
  ) {
    this.kernel = new InteriorKernel(factors, system);
  }

  /** Nothing if a step would take more multiplications than allowed. */
  static of(
    problem: Problem,
    maxMultiplications: number,
    squares: readonly SwitchedSquare[] = [],
  ): InteriorPoint | undefined {
    const system = systemOf(problem, squares, scalingOf(problem));
    const factors = Ldl.of(system.matrix, maxMultiplications);
    return factors && new InteriorPoint(problem, squares, system, factors);
  }

  /** Of one step. */
  get multiplications(): number {
    return this.factors.multiplications;
  }

  /** In the unit of `ActiveSet.work`. */
  get work(): number {
    return this.kernel.work / SPEED;
  }

  /** The problem may differ in its linear costs and its rows' coefficients. */
  changeTo(problem: Problem): void {
    const { linear, rows } = this.problem;
    if (problem.rows !== rows) this.factors.setValues(systemOf(problem, this.squares, this.system).matrix.value);
    // A cost that changes its sign sends a variable to its other bound, and a warm start is then worse than none.
    const isNear = this.state === 'solved' && linear.every((cost, k) => cost * problem.linear[k] >= 0);
    this.problem = problem;
    this.state = isNear ? 'near' : 'cold';
  }

  /** Whether it came within this relative error of a minimum. It goes on from where it was. */
  solve(budget: Budget, tolerance: number): boolean {
    const { kernel, state } = this;
    const { scale, objectiveScale } = this.system;
    if (state !== 'solved')
      kernel.begin(
        this.problem.linear.map((cost, k) => (cost * scale[k]) / objectiveScale),
        state === 'near',
      );
    this.state = this.converge(budget, tolerance) ? 'solved' : 'cold';
    return this.state === 'solved' || (state === 'near' && budget.remaining() > 0 && this.solve(budget, tolerance));
  }

  point(): Float64Array {
    const { scale } = this.system;
    return this.kernel.unknowns.slice(0, variableCount(this.problem)).map((value, k) => value * scale[k]);
  }

  /** How much the minimum rises for each unit that a row's side does. */
  prices(): Float64Array {
    const { scale, objectiveScale } = this.system;
    const n = variableCount(this.problem);
    return this.kernel.unknowns.slice(n).map((value, row) => (-value * objectiveScale) / scale[n + row]);
  }

  /** For each switched square, its variable divided by its binary. That has a limit even where both fall to zero. */
  levels(): Float64Array {
    const { squares } = this;
    const { scale } = this.system;
    return this.kernel.ratios.map((ratio, k) => (ratio * scale[squares[k].variable]) / scale[squares[k].binary]);
  }

  /** This object must not be used afterwards. */
  giveBack(): void {
    this.factors.giveBack();
  }

  private converge(budget: Budget, tolerance: number): boolean {
    const { kernel } = this;
    let error = kernel.measure();
    let least = Infinity;
    for (let stalled = 0; error > tolerance; error = kernel.measure()) {
      stalled = error < PROGRESS * least ? 0 : stalled + 1;
      least = Math.min(least, error);
      const isLost =
        kernel.primalError < FEASIBLE ? stalled > PATIENCE_IF_FEASIBLE : stalled > PATIENCE || error > DIVERGED * least;
      if (isLost || error === Infinity || budget.remaining() === 0) return false;
      kernel.advance();
    }
    return error <= tolerance;
  }
}

/** [H A'; A 0], scaled, with its diagonal apart. Each perspective has two entries of its own at the ends of its lines. */
function systemOf(
  problem: Problem,
  squares: readonly SwitchedSquare[],
  scaling: Scaling,
): PathSystem & Scaling & { matrix: SparseMatrix } {
  const { scale, objectiveScale } = scaling;
  const { rows } = problem;
  const n = variableCount(problem);
  const neighbours = neighboursOf(problem);
  const columns = columnsOf(problem);
  const next = new Int32Array(n);
  for (const { variable, binary } of squares) {
    next[variable]++;
    next[binary]++;
  }
  const start = new Int32Array(scale.length + 1);
  const index = new Int32Array(neighbours.index.length + 2 * (rows.index.length + squares.length));
  const value = new Float64Array(index.length);
  let count = 0;
  for (let variable = 0; variable < n; variable++) {
    for (let entry = neighbours.start[variable]; entry < neighbours.start[variable + 1]; entry++) {
      index[count] = neighbours.index[entry];
      value[count++] = (neighbours.value[entry] * scale[variable] * scale[neighbours.index[entry]]) / objectiveScale;
    }
    for (let entry = columns.start[variable]; entry < columns.start[variable + 1]; entry++) {
      index[count] = n + columns.index[entry];
      value[count++] = (columns.value[entry] * scale[variable]) / scale[n + columns.index[entry]];
    }
    start[variable + 1] = count + next[variable];
    next[variable] = count;
    count = start[variable + 1];
  }
  for (let row = 0; row < rows.lower.length; row++) {
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      index[count] = rows.index[entry];
      value[count++] = (rows.value[entry] * scale[rows.index[entry]]) / scale[n + row];
    }
    start[n + row + 1] = count;
  }
  const curvature = problem.diagonal.map((square, k) => (2 * square * scale[k] ** 2) / objectiveScale);
  const entryPairs = new Int32Array(2 * squares.length);
  const weights = new Float64Array(squares.length);
  squares.forEach(({ variable, binary, weight }, term) => {
    const scaled = (weight * scale[variable] ** 2) / objectiveScale;
    curvature[variable] -= 2 * scaled;
    weights[term] = scaled / scale[binary];
    entryPairs[2 * term] = next[variable];
    entryPairs[2 * term + 1] = next[binary];
    index[next[variable]++] = binary;
    index[next[binary]++] = variable;
  });
  return { ...scaling, matrix: { start, index, value }, curvature, entryPairs, weights };
}
