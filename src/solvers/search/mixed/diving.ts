import type { Budget } from '../../../base/budget.js';
import type { Proof } from '../../../problem/incumbents.js';
import { binariesOf, rowCount, variableCount, type Problem } from '../../../problem/problem.js';
import { Domains } from '../../../problem/rows/propagation.js';
import { restrictFurther, unrestricted, type Restriction } from '../../../problem/restrict.js';
import { interiorPoint } from '../../convex/interior-point.js';
import { Tree } from '../../exact/tree.js';
import { costOfRelaxing } from '../set-up-costs.js';
import { defineStrategy, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { hasGuide, iterationsOf, mixedContextOf, workOf, type MixedContext } from './context.js';
import { fixClearest, fixLoosely } from './rounding.js';
import { DIVING, ROUNDING } from './tuning.js';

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
      if (!search.log.best && search.hasHints) yield this.roundHints();
      const isRootSolved = yield* this.dive(whole, (x) => x, effort);
      if (!isRootSolved) yield* this.diveByInteriorPoints(effort);
      this.isFirst = false;
    }
  }

  private roundHints(): Float64Array | undefined {
    const { tree, search } = this.mixed;
    const domains = new Domains(search.problem);
    return fixLoosely(search.problem, domains, search.random, search.nextStart())
      ? this.minimumWithin(tree, domains)
      : undefined;
  }

  /** Rounds all binaries of the relaxation at once. On a large problem that gives a solution long before a dive does. */
  private roundAtOnce(tree: Tree): Float64Array | undefined {
    const { problem, domains, relaxation } = tree;
    const { random } = this.mixed.search;
    const { mark } = domains;
    const x = relaxation.point();
    fixClearest(problem, domains, x, 1, random);
    const point = fixLoosely(problem, domains, random, x) ? this.minimumWithin(tree, domains) : undefined;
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

  /** Fixes one binary at a time, with backtracking. Gives false if even the root relaxation takes too long. */
  private *dive(tree: Tree, lift: Restriction['lift'], effort: number): Steps<boolean> {
    const { mixed } = this;
    const { problem, relaxation } = tree;
    const free = binariesOf(problem);
    for (const variable of free) tree.setBounds(variable, problem.lower[variable], problem.upper[variable]);
    let ending = 'unfinished';
    for (const last = tree.work + effort * rootWorkLimit(problem); ending === 'unfinished'; yield) {
      if (tree.work >= last) return false;
      const { work } = tree;
      ending = relaxation.solve(mixed.search.budget, Infinity, DIVING.workBetweenPauses);
      this.done += tree.work - work;
      // If it stopped before its work limit, it has stalled or the time is up.
      if (ending === 'unfinished' && tree.work - work <= DIVING.workBetweenPauses) return false;
    }
    if (ending !== 'minimum') return true;
    mixed.relaxed ??= lift(relaxation.point());
    const rounded = this.roundAtOnce(tree);
    if (rounded) mixed.addParent(lift(rounded));
    yield rounded && lift(rounded);
    let found: Float64Array | undefined;
    let foundObjective = Infinity;
    let isOver = false;
    tree.begin({
      free,
      noise: effort > 1 ? this.values.noise : 0,
      rule: () => (foundObjective < Infinity ? 'prove' : 'dive'),
      cutoff: () => Math.min(mixed.cutoff, foundObjective),
      accept(x, objective) {
        found = lift(x);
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
    return true;
  }

  /** For a large problem. Fixes many binaries after each interior point, until the rest is small enough for `dive`. */
  private *diveByInteriorPoints(effort: number): Steps {
    const { mixed } = this;
    const { random } = mixed.search;
    let part: Restriction | undefined = unrestricted(this.guide);
    for (let round = 0; part.subproblem.isBinary.includes(1); round++) {
      const { subproblem } = part;
      const x = round === 0 && mixed.relaxed ? mixed.relaxed : this.relax(subproblem);
      if (!x) return;
      mixed.relaxed ??= x;
      if (mixed.search.log.best && isUninformative(subproblem, x)) return;
      yield;
      const domains = new Domains(subproblem);
      fixClearest(subproblem, domains, x, round === 0 && effort === 1 ? 0 : DIVING.fixedShare, random);
      part = restrictFurther(part, domains.fixings());
      if (!part) return;
      const isRootSolved = yield* this.dive(
        new Tree(part.subproblem, random),
        part.lift,
        effort * DIVING.effortAfterInteriorPoint,
      );
      if (isRootSolved || (round > 0 && part.free.length === x.length)) return;
    }
  }

  private relax(problem: Problem): Float64Array | undefined {
    const { budget } = this.mixed.search;
    const seconds = Number.isFinite(budget.iterations) ? Infinity : budget.remaining();
    const point = interiorPoint(problem, budget, DIVING.tolerance, DIVING.factorWorkPerSecond * seconds);
    this.done += point?.work ?? DIVING.rootWork;
    return point?.x;
  }
}

/** The work limit of the root relaxation. It is low where squares make pivots dense, as an interior point is then quicker. */
function rootWorkLimit(problem: Problem): number {
  const size = variableCount(problem) + rowCount(problem);
  const squares = problem.diagonal.reduce((count, square) => count + Number(square !== 0), 0);
  return DIVING.rootWork + (squares < DIVING.fewSquares * size ? DIVING.rootWorkPerVariableOrRow * size : 0);
}

function isUninformative(problem: Problem, x: Float64Array): boolean {
  const binaries = binariesOf(problem);
  const fractional = binaries.filter((k) => Math.abs(x[k] - Math.round(x[k])) > ROUNDING.negligibleViolation);
  return fractional.length > DIVING.maxFractionalShare * binaries.length;
}
