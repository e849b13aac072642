import type { Budget } from '../../base/budget.js';
import { Ldl } from '../../problem/algebra/ldl.js';
import { Entries } from '../../problem/algebra/entries.js';
import type { Problem, SparseMatrix } from '../../problem/problem.js';
import { kktSystemOf, type KktSystem } from './kkt-system.js';

export interface InteriorPoint {
  readonly x: Float64Array;
  readonly prices: Float64Array;
  /** In the unit of `ActiveSet.work`. */
  readonly work: number;
}

const MAX_STEPS = 80;
const LARGEST_FACTORISATION = 1e8;
/** Added to the diagonal, so that any order of pivots will do (Vanderbei 1995). */
const REGULARISATION = 1e-9;
/** A step goes this share of the way to the nearest bound. */
const STEP_SHARE = 0.995;
/** A bound further off than this is left out, as it would only spoil the start. */
const FARTHEST_BOUND = 1e8;
/** Prices that have grown to this mean that the rows cannot be met. */
const DIVERGED = 1e12;

/**
 * The minimum of a convex problem, binaries relaxed, by Mehrotra's predictor and corrector. On a large problem it is
 * far quicker than an active set from a cold start. The problem has no fixed variable. Nothing if it does not converge.
 */
export function interiorPoint(
  problem: Problem,
  budget: Budget,
  tolerance: number,
  largestFactorisation: number = Infinity,
): InteriorPoint | undefined {
  const system = kktSystemOf(problem);
  const { matrix, curvature } = symmetricPartOf(system);
  const factors = Ldl.of(matrix, Math.min(largestFactorisation, LARGEST_FACTORISATION));
  if (!factors) return undefined;
  const path = new CentralPath(system, matrix, curvature, factors);
  for (let step = 1; step <= MAX_STEPS && budget.remaining() > 0; step++) {
    const error = path.measure();
    if (error <= tolerance) return { ...path.point(), work: step * (factors.work + 100 * system.size) };
    if (!(error < DIVERGED)) break;
    path.advance();
  }
  return undefined;
}

/** [H A'; A 0], with its diagonal apart. */
function symmetricPartOf({ matrix, size, cost }: KktSystem): { matrix: SparseMatrix; curvature: Float64Array } {
  const entries = new Entries();
  const curvature = new Float64Array(size);
  for (let variable = 0; variable < cost.length; variable++) {
    for (let entry = matrix.start[variable]; entry < matrix.start[variable + 1]; entry++) {
      const other = matrix.index[entry];
      if (other === variable) curvature[variable] = matrix.value[entry];
      else entries.add(variable, other, matrix.value[entry]);
      if (other >= cost.length) entries.add(other, variable, matrix.value[entry]);
    }
  }
  return { matrix: entries.byLine(size), curvature };
}

class CentralPath {
  private readonly n: number;
  /** The variables and then the rows' prices negated, which is what the matrix multiplies. */
  private readonly unknowns: Float64Array;
  /** The variables and then the rows' values. */
  private readonly primals: Float64Array;
  /** Each finite bound says sign · (primal − bound) = slack ≥ 0, and has a multiplier. */
  private readonly pairs: Int32Array;
  private readonly signs: Float64Array;
  private readonly bounds: Float64Array;
  private readonly slacks: Float64Array;
  private readonly multipliers: Float64Array;
  private readonly slackSteps: Float64Array;
  private readonly multiplierSteps: Float64Array;
  /** What each slack times its multiplier is to become. */
  private readonly targets: Float64Array;
  /** By pair: the residuals of its stationarity condition, and of a row's equation. */
  private readonly dualResiduals: Float64Array;
  private readonly rowResiduals: Float64Array;
  /** By pair: the barrier's Hessian, Σ multiplier / slack. */
  private readonly barrier: Float64Array;
  private readonly rightSide: Float64Array;
  private readonly steps: Float64Array;
  private readonly primalSteps: Float64Array;

  constructor(
    private readonly system: KktSystem,
    private readonly matrix: SparseMatrix,
    private readonly curvature: Float64Array,
    private readonly factors: Ldl,
  ) {
    const { size } = system;
    const n = system.cost.length;
    const byPair = (): Float64Array => new Float64Array(size);
    this.n = n;
    this.unknowns = byPair();
    this.primals = byPair();
    const sides = new Entries();
    for (let pair = 0; pair < size; pair++) {
      const lower = system.lower[pair];
      const upper = system.upper[pair];
      const margin = Math.min(1, (upper - lower) / 2);
      this.primals[pair] = Math.min(upper - margin, Math.max(lower + margin, 0));
      if (pair < n) this.unknowns[pair] = this.primals[pair];
      else if (lower === upper) continue;
      if (lower > -FARTHEST_BOUND) sides.add(pair, 1, lower);
      if (upper < FARTHEST_BOUND) sides.add(pair, -1, upper);
      // A row without a bound still needs one here, or it would be read as an equation.
      else if (pair >= n && !(lower > -FARTHEST_BOUND)) sides.add(pair, -1, FARTHEST_BOUND);
    }
    this.pairs = sides.line.slice(0, sides.length);
    this.signs = Float64Array.from(sides.index.subarray(0, sides.length));
    this.bounds = sides.value.slice(0, sides.length);
    this.slacks = this.bounds.map((bound, k) => Math.max(1, this.signs[k] * (this.primals[this.pairs[k]] - bound)));
    const steepest = system.cost.reduce((most, cost) => Math.max(most, Math.abs(cost)), 1);
    this.multipliers = this.slacks.map((slack) => Math.min(1e4, 10 * steepest) / Math.sqrt(slack));
    this.slackSteps = this.slacks.slice();
    this.multiplierSteps = this.slacks.slice();
    this.targets = this.slacks.slice();
    this.dualResiduals = byPair();
    this.rowResiduals = byPair();
    this.barrier = byPair();
    this.rightSide = byPair();
    this.steps = byPair();
    this.primalSteps = byPair();
  }

  point(): Omit<InteriorPoint, 'work'> {
    const { scale, objectiveScale } = this.system;
    const { n, unknowns } = this;
    return {
      x: unknowns.slice(0, n).map((value, variable) => value * scale[variable]),
      prices: unknowns.slice(n).map((value, row) => (-value * objectiveScale) / scale[n + row]),
    };
  }

  /** Computes the residuals, and gives the largest relative error. */
  measure(): number {
    const { n, unknowns, primals, dualResiduals, rowResiduals, barrier, pairs, signs, slacks, multipliers, curvature } =
      this;
    const { start, index, value } = this.matrix;
    const { cost, size } = this.system;
    let objectiveSize = 1;
    for (let pair = 0; pair < size; pair++) {
      let sum = curvature[pair] * unknowns[pair];
      for (let entry = start[pair], end = start[pair + 1]; entry < end; entry++)
        sum += value[entry] * unknowns[index[entry]];
      dualResiduals[pair] = pair < n ? sum + cost[pair] : -unknowns[pair];
      rowResiduals[pair] = pair < n ? 0 : sum - primals[pair];
      if (pair < n) objectiveSize += Math.abs(unknowns[pair] * (cost[pair] + (curvature[pair] * unknowns[pair]) / 2));
    }
    barrier.fill(0);
    let gap = 0;
    let error = 0;
    let steepest = 1;
    for (let k = 0; k < pairs.length; k++) {
      dualResiduals[pairs[k]] -= signs[k] * multipliers[k];
      barrier[pairs[k]] += multipliers[k] / slacks[k];
      gap += multipliers[k] * slacks[k];
      steepest = Math.max(steepest, multipliers[k]);
      error = Math.max(error, Math.abs(this.boundResidual(k)) / Math.max(1, slacks[k]));
    }
    for (let pair = 0; pair < size; pair++) {
      const isEquation = pair >= n && barrier[pair] === 0;
      error = Math.max(error, Math.abs(rowResiduals[pair]), isEquation ? 0 : Math.abs(dualResiduals[pair]) / steepest);
    }
    return steepest > DIVERGED ? Infinity : Math.max(error, gap / objectiveSize);
  }

  advance(): void {
    const { n, barrier, curvature, slacks, multipliers, slackSteps, multiplierSteps, targets } = this;
    const diagonal = this.rightSide;
    for (let pair = 0; pair < diagonal.length; pair++) {
      if (pair < n) diagonal[pair] = curvature[pair] + barrier[pair] + REGULARISATION;
      else diagonal[pair] = -REGULARISATION - (barrier[pair] > 0 ? 1 / barrier[pair] : 0);
    }
    // A pivot that rounding has given the wrong sign is made so large that its unknown stays where it is.
    this.factors.factorise(diagonal, (pivot, pair) => {
      const sign = pair < n ? 1 : -1;
      return sign * pivot > 0 ? pivot : sign * DIVERGED;
    });
    targets.fill(0);
    const trial = this.findStep();
    let gap = 0;
    let gapAfter = 0;
    for (let k = 0; k < slacks.length; k++) {
      gap += slacks[k] * multipliers[k];
      gapAfter += (slacks[k] + trial * slackSteps[k]) * (multipliers[k] + trial * multiplierSteps[k]);
    }
    const centre = ((gapAfter / gap) ** 3 * gap) / slacks.length;
    for (let k = 0; k < slacks.length; k++) targets[k] = centre - trial * slackSteps[k] * multiplierSteps[k];
    const length = STEP_SHARE * this.findStep();
    addMultiple(this.unknowns, length, this.steps);
    addMultiple(this.primals, length, this.primalSteps);
    addMultiple(slacks, length, slackSteps);
    addMultiple(multipliers, length, multiplierSteps);
  }

  /** Newton's step towards the targets. Gives the share of it that keeps slacks and multipliers from falling below zero. */
  private findStep(): number {
    const { n, pairs, signs, slacks, multipliers, barrier, rightSide, steps, primalSteps, targets, rowResiduals } =
      this;
    const { slackSteps, multiplierSteps } = this;
    for (let pair = 0; pair < rightSide.length; pair++) rightSide[pair] = -this.dualResiduals[pair];
    for (let k = 0; k < pairs.length; k++)
      rightSide[pairs[k]] +=
        (signs[k] * (targets[k] - multipliers[k] * (slacks[k] + this.boundResidual(k)))) / slacks[k];
    for (let pair = 0; pair < rightSide.length; pair++) {
      if (pair < n) steps[pair] = rightSide[pair];
      else steps[pair] = (barrier[pair] > 0 ? rightSide[pair] / barrier[pair] : 0) - rowResiduals[pair];
    }
    this.factors.solve(steps);
    for (let pair = 0; pair < rightSide.length; pair++) {
      if (pair < n) primalSteps[pair] = steps[pair];
      else primalSteps[pair] = barrier[pair] > 0 ? (rightSide[pair] + steps[pair]) / barrier[pair] : 0;
    }
    let length = 1;
    for (let k = 0; k < pairs.length; k++) {
      slackSteps[k] = signs[k] * primalSteps[pairs[k]] + this.boundResidual(k);
      multiplierSteps[k] = (targets[k] - multipliers[k] * (slacks[k] + slackSteps[k])) / slacks[k];
      if (slacks[k] + length * slackSteps[k] < 0) length = -slacks[k] / slackSteps[k];
      if (multipliers[k] + length * multiplierSteps[k] < 0) length = -multipliers[k] / multiplierSteps[k];
    }
    return length;
  }

  private boundResidual(k: number): number {
    return this.signs[k] * (this.primals[this.pairs[k]] - this.bounds[k]) - this.slacks[k];
  }
}

function addMultiple(values: Float64Array, factor: number, steps: Float64Array): void {
  for (let k = 0; k < values.length; k++) values[k] += factor * steps[k];
}
