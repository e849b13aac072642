import { meanOf } from '../../../base/mean.js';
import { remembered } from '../../../base/remembered.js';
import { AssignmentKernel } from '../../../kernels/assignment-kernel.js';
import { isPureBinary, rowCount, variableCount, type Problem } from '../../../problem/problem.js';
import type { SearchContext } from '../context.js';
import { typicalChange } from '../binary/row-prices.js';
import { forKernel, type NumberedAssignment } from './kernel-assignment.js';
import { withPenaltiesAsRows } from './penalties.js';
import { choicesNear } from './starts.js';
import { findAssignment, NO_VARIABLE, type Assignment } from './structure.js';
import { WALK } from './tuning.js';

/** The ranges from which a round draws how fast a violated row's weight grows, and how many times faster weights fall. */
export interface WeightRanges {
  readonly growth: readonly [number, number];
  readonly decayFactor: readonly [number, number];
}

/** A problem without rows may hide an assignment in penalties, which only a local minimum can show. */
export function mayHaveAssignment({ problem }: SearchContext): boolean {
  return isPureBinary(problem) && (rowCount(problem) === 0 || findAssignment(problem) !== undefined);
}

/** The walk that the strategies of one search share. Nothing if the penalties show no assignment. */
export const walkOf = remembered((context: SearchContext): AssignmentWalk | undefined => {
  const { best } = context.log;
  const problem =
    rowCount(context.problem) === 0 && best ? withPenaltiesAsRows(context.problem, best.x) : context.problem;
  const assignment = rowCount(problem) > 0 ? findAssignment(problem) : undefined;
  return assignment && new AssignmentWalk(context, problem, assignment);
});

/** The kernel for an assignment, with the conversion from points to its choices and back. */
export class AssignmentWalk {
  readonly kernel: AssignmentKernel;
  readonly items: number;
  /** The work, in proposals, of one sweep of annealing, and of one move of tabu search. */
  readonly sweepSize: number;
  readonly scanSize: number;
  /** About what one move changes the objective by. */
  readonly unit: number;
  private readonly model: NumberedAssignment;
  private hasWeights = false;

  /** `problem` is the context's own, or one with more rows whose objective differs by a constant where those hold. */
  constructor(
    private readonly context: SearchContext,
    problem: Problem,
    assignment: Assignment,
  ) {
    this.model = forKernel(problem, assignment);
    this.kernel = new AssignmentKernel(this.model, context.random);
    const { choices, placeCount, isExclusive } = assignment;
    const { partners, linear } = this.model;
    this.items = choices.length;
    const moves = (isExclusive && this.items === placeCount ? 0 : linear.length) + WALK.proposalsPerItem * this.items;
    this.sweepSize = moves + this.items * partners;
    this.scanSize = moves + (partners > 0 ? this.items ** 2 / 2 : 0);
    this.unit = typicalChange({ problem }) / meanOf(choices.map(({ length }) => length));
  }

  /** Starts from as much of `x` as is an assignment. False if there is no assignment at all. */
  startRound(x: Float64Array, ranges: WeightRanges): boolean {
    const { random } = this.context;
    const choices = choicesNear(this.model, x, random);
    if (!choices) return false;
    const growth = 1 + random.logUniform(ranges.growth);
    const decay = growth ** -random.logUniform(ranges.decayFactor);
    const settings = { growth, decay, lightest: this.unit / WALK.weightRange, heaviest: this.unit * WALK.weightRange };
    this.kernel.startRound(choices, settings, this.hasWeights ? undefined : this.unit);
    this.hasWeights = true;
    return true;
  }

  /** Offers the round's best point, and gives its objective. */
  endRound(): number {
    const { context, kernel, model } = this;
    if (kernel.bestObjective === Infinity) return Infinity;
    const x = new Float64Array(variableCount(context.problem));
    for (const choice of kernel.bestChoices())
      if (model.variableOf[choice] !== NO_VARIABLE) x[model.variableOf[choice]] = 1;
    return context.log.admits(x) ? context.keep(x) : Infinity;
  }
}
