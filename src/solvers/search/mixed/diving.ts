import type { Budget } from '../../../base/budget.js';
import type { Proof } from '../../../problem/incumbents.js';
import { binariesOf, rowCount, variableCount, type Problem } from '../../../problem/problem.js';
import type { Domains } from '../../../problem/rows/propagation.js';
import { Tree } from '../../exact/tree.js';
import { costOfRelaxing } from '../set-up-costs.js';
import { defineStrategy, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { hasGuide, iterationsOf, mixedContextOf, workOf, type MixedContext } from './context.js';
import { DIVING } from './tuning.js';
import { fixAsGuessed, guessFrom } from '../../rounding/rounding.js';

const options = {
  noise: {
    meaning: 'The noise on the branching scores of every dive but the first',
    default: 1,
    minimum: 0,
    maximum: 100,
  },
} as const;

/** Rounds the relaxation, and then fixes binaries one at a time. It finds first solutions, and later different ones. */
export const diving = defineStrategy({
  appliesTo: hasGuide,
  setUpCost: costOfRelaxing,
  options,
  create: (context, values) => new Diving(mixedContextOf(context), values),
});

/** A dive as a generator, so that it can pause between turns. It yields each point that it finds. */
type Steps<Result = void> = Generator<Float64Array | undefined, Result>;

class Diving implements Strategy {
  private readonly guide: Problem;
  private readonly steps = this.attempts();
  private done = 0;
  private isFirst = true;

  constructor(
    private readonly mixed: MixedContext,
    private readonly values: ValuesOf<typeof options>,
  ) {
    this.guide = mixed.guide as Problem;
  }

  async work(slice: Budget): Promise<Turn> {
    const { mixed, done } = this;
    // However few iterations were asked for, the first dive is made.
    const isCounted = Number.isFinite(slice.iterations);
    let proof: Proof;
    do {
      const { value: point } = this.steps.next();
      if (point) proof = await mixed.offer(point);
      this.done += DIVING.workPerPause;
    } while (!proof && slice.remaining() > 0 && (this.done - done < workOf(slice) || (isCounted && this.isFirst)));
    return { iterations: iterationsOf(this.done - done), proof, isOpening: this.isFirst };
  }

  private *attempts(): Steps<never> {
    const { mixed, guide } = this;
    const { search } = mixed;
    const whole = new Tree(guide, search.random);
    for (let effort = 1; ; effort *= DIVING.growth) {
      yield* this.dive(whole, effort);
      this.isFirst = false;
      yield;
    }
  }

  /** Rounds all binaries of the relaxation at once. On a large problem that gives a solution long before a dive does. */
  private roundAtOnce(tree: Tree): Float64Array | undefined {
    const { problem, domains, relaxation } = tree;
    const { random } = this.mixed.search;
    const { mark } = domains;
    const guess = guessFrom(problem, relaxation.point());
    const point = fixAsGuessed(problem, domains, guess, random) ? this.minimumWithin(tree, domains) : undefined;
    domains.undoTo(mark);
    return point;
  }

  private minimumWithin({ problem, relaxation }: Tree, { lower, upper }: Domains): Float64Array | undefined {
    const { work } = relaxation;
    for (const variable of binariesOf(problem)) relaxation.setBinary(variable, lower[variable], upper[variable]);
    const ending = relaxation.solve(this.mixed.search.budget, Infinity, DIVING.roundingWork);
    this.done += relaxation.work - work;
    return ending === 'minimum' ? relaxation.point() : undefined;
  }

  /** Fixes one binary at a time, with backtracking. If even the root relaxation takes too long, the next attempt goes on with it. */
  private *dive(tree: Tree, effort: number): Steps {
    const { mixed } = this;
    const { problem, relaxation } = tree;
    const free = binariesOf(problem);
    for (const variable of free) tree.setBounds(variable, problem.lower[variable], problem.upper[variable]);
    let ending = 'unfinished';
    for (const last = tree.work + effort * rootWorkLimit(problem); ending === 'unfinished'; yield) {
      if (tree.work >= last) return;
      const { work } = tree;
      ending = relaxation.solve(mixed.search.budget, Infinity, DIVING.workBetweenPauses);
      this.done += tree.work - work;
      // If it stopped before its work limit, it has stalled or the time is up.
      if (ending === 'unfinished' && tree.work - work <= DIVING.workBetweenPauses) return;
    }
    if (ending !== 'minimum') return;
    mixed.relaxed ??= relaxation.point();
    const rounded = this.roundAtOnce(tree);
    if (rounded) mixed.addParent(rounded);
    yield rounded;
    let found: Float64Array | undefined;
    let foundObjective = Infinity;
    let isOver = false;
    tree.begin({
      free,
      noise: effort > 1 ? this.values.noise : 0,
      rule: () => (foundObjective < Infinity ? 'prove' : 'dive'),
      cutoff: () => Math.min(mixed.cutoff, foundObjective),
      accept(x, objective) {
        found = x;
        foundObjective = objective;
      },
    });
    for (const last = tree.work + effort * DIVING.divingWork; !isOver && tree.work < last; found = undefined) {
      const { work } = tree;
      isOver = tree.run(mixed.search.budget, DIVING.workBetweenPauses);
      this.done += tree.work - work;
      if (found) this.isFirst = false;
      yield found;
    }
  }
}

/** The work limit of the root relaxation. It is low where squares make pivots dense, as an interior point is then quicker. */
function rootWorkLimit(problem: Problem): number {
  const size = variableCount(problem) + rowCount(problem);
  const squares = problem.diagonal.reduce((count, square) => count + Number(square !== 0), 0);
  return DIVING.rootWork + (squares < DIVING.fewSquares * size ? DIVING.rootWorkPerVariableOrRow * size : 0);
}
