import type { Budget } from '../../base/budget.js';
import { ActiveSetKernel } from '../../kernels/active-set-kernel.js';
import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import { kktSystemOf, sharpKktSystemOf, type KktSystem } from './kkt-system.js';

/** `above` means that the minimum exceeds the cutoff. None of these is a proof until certificates.ts has checked it. */
export type Ending = 'minimum' | 'above' | 'infeasible' | 'unfinished';

/** Scaling the objective up by this brings the dual tolerance down to rounding, so that 1e12 and 1e12 + 1 differ. */
export const SHARPNESS = 2 ** 15;

const WORK_BETWEEN_CLOCK_READS = 1e6;

/**
 * A dual active-set method for convex QPs and LPs, which starts from its last basis after bounds have changed.
 * Of each pair of the KKT system, either the primal or the dual is basic. One pair at a time is driven to where it
 * belongs while the other duals keep their signs (Goldfarb and Idnani 1983; Forsgren, Gill and Wong 2016), so the
 * objective only rises, and a bad choice of binaries is given up early. It need be convex only in what is not fixed.
 */
export class ActiveSet {
  private readonly system: KktSystem;
  private readonly kernel: ActiveSetKernel;
  private addedConstant = 0;

  /** With a `sharpness` above 1 it tells apart slopes that are so many times closer, and is less stable. */
  constructor(
    readonly problem: Problem,
    sharpness = 1,
  ) {
    this.system = sharpness === 1 ? kktSystemOf(problem) : sharpKktSystemOf(problem, sharpness);
    this.kernel = new ActiveSetKernel({ ...this.system, ...this.system.matrix });
  }

  /** Gives the kernel's memory back once `use` has returned. */
  static over<T>(problem: Problem, use: (solver: ActiveSet) => T, sharpness = 1): T {
    const solver = new ActiveSet(problem, sharpness);
    const result = use(solver);
    solver.giveBack();
    return result;
  }

  /** Releases the kernel for reuse. This object must not be used afterwards. */
  giveBack(): void {
    this.kernel.giveBack();
  }

  /** At a minimum, its value; after `above`, a lower bound. */
  get objective(): number {
    return this.problem.constant + this.addedConstant + this.kernel.objective * this.system.objectiveScale;
  }

  /** About how many entries it has read so far: a measure of time that repeats from run to run. */
  get work(): number {
    return this.kernel.work;
  }

  valueOf(variable: number): number {
    return this.kernel.values[variable] * this.system.scale[variable];
  }

  activityOf(row: number): number {
    return this.valueOf(variableCount(this.problem) + row);
  }

  reducedCostOf(variable: number): number {
    const { size, objectiveScale, scale } = this.system;
    return (this.kernel.values[size + variable] * objectiveScale) / scale[variable];
  }

  point(): Float64Array {
    const x = new Float64Array(variableCount(this.problem));
    for (let variable = 0; variable < x.length; variable++) x[variable] = this.valueOf(variable);
    return x;
  }

  /** How much the minimum rises for each unit that a row's side does. */
  prices(): Float64Array {
    const n = variableCount(this.problem);
    const prices = new Float64Array(rowCount(this.problem));
    for (let row = 0; row < prices.length; row++) prices[row] = this.reducedCostOf(n + row);
    return prices;
  }

  /** After `infeasible`, the Farkas multipliers: under them the rows add up to one that cannot be met. */
  contradiction(): Float64Array {
    const { size, scale } = this.system;
    const firstPrice = size + variableCount(this.problem);
    const weights = new Float64Array(rowCount(this.problem));
    const { columns, changes } = this.kernel.ray();
    columns.forEach((column, k) => {
      if (column >= firstPrice) weights[column - firstPrice] = changes[k] / scale[column - size];
    });
    return weights;
  }

  setBounds(variable: number, lower: number, upper: number): void {
    const unit = this.system.scale[variable];
    this.kernel.setBounds(variable, lower / unit, upper / unit);
  }

  /** From now on the objective is the problem's plus this, which may leave out the last variables. */
  tilt(linear: Float64Array, constant: number): void {
    const { cost, scale, objectiveScale } = this.system;
    this.addedConstant = constant;
    this.kernel.setCosts(cost.map((own, k) => own + ((linear[k] ?? 0) * scale[k]) / objectiveScale));
  }

  /** A variable that nothing bounds stops a million units out. This lets it go so many times further. */
  widenReach(factor: number): void {
    this.kernel.widenReach(factor);
  }

  /** It goes on from where it was. The budget's iterations are not counted. */
  solve(budget: Budget, cutoff = Infinity, maxWork = Infinity): Ending {
    const limit = (cutoff - this.problem.constant - this.addedConstant) / this.system.objectiveScale;
    const lastWork = this.work + maxWork;
    do {
      const ending = this.kernel.solve(limit, Math.min(lastWork, this.work + WORK_BETWEEN_CLOCK_READS));
      if (ending !== 'paused') return ending;
    } while (this.work <= lastWork && budget.remaining() > 0);
    return 'unfinished';
  }

  /** Iterative refinement of the basic values. `solve` then removes any infeasibility that this reveals. */
  refine(): void {
    this.kernel.refine();
  }
}
