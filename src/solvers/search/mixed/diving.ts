import type { Budget } from '../../../base/budget.js';
import type { Proof } from '../../../problem/incumbents.js';
import { binariesOf, rowCount, variableCount, type Problem } from '../../../problem/problem.js';
import { Domains } from '../../../problem/propagation.js';
import { restrictFurther, unrestricted, type Restriction } from '../../../problem/restrict.js';
import { interiorPoint } from '../../convex/interior-point.js';
import { Tree } from '../../exact/tree.js';
import type { Strategy, Turn } from '../context.js';
import { workOf, type MixedContext } from './context.js';
import { fixClearest, fixLoosely } from './rounding.js';
import { DIVING } from './tuning.js';

/** Pauses wherever it yields, and gives each point that it finds so. */
type Steps<Result = void> = Generator<Float64Array | undefined, Result>;

/** Finds first solutions, and later fresh ones: by rounding without a relaxation, and then by dives that follow it. */
export class Diving implements Strategy {
  private readonly model: Problem;
  private readonly steps = this.attempts();
  private done = 0;
  private isFirst = true;

  constructor(private readonly mixed: MixedContext) {
    this.model = mixed.model as Problem;
  }

  async work(slice: Budget): Promise<Turn> {
    const { mixed, done } = this;
    const before = mixed.search.bestObjective;
    // However few iterations were asked for, the first dive is made.
    const isCounted = Number.isFinite(slice.iterations);
    let proof: Proof;
    do {
      const { value: point } = this.steps.next();
      if (point) proof = await mixed.offer(point);
      this.done += DIVING.workOfAStep;
    } while (!proof && slice.remaining() > 0 && (this.done - done < workOf(slice) || (isCounted && this.isFirst)));
    return { ...mixed.turn(this.done - done, before, proof), isOpening: this.isFirst };
  }

  private *attempts(): Steps<never> {
    const { mixed, model } = this;
    const { search } = mixed;
    const whole = new Tree(model, search.random);
    for (let effort = 1; ; effort *= DIVING.growth) {
      if (!search.log.best && search.hasHints) yield this.roundHints();
      const isRootSolved = yield* this.dive(whole, (x) => x, effort);
      if (!isRootSolved) yield* this.diveFromInside(effort);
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

  /** All binaries of the relaxation's minimum in one step, which on a large problem gives a solution long before a dive. */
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
    const ending = relaxation.solve(this.mixed.budget, Infinity, DIVING.workToRound);
    this.done += relaxation.work - work;
    return ending === 'minimum' ? relaxation.point() : undefined;
  }

  /** One binary at a time, going back where the rows fail. False if even the first relaxation takes too long. */
  private *dive(tree: Tree, lift: Restriction['lift'], effort: number): Steps<boolean> {
    const { mixed } = this;
    const { problem, relaxation } = tree;
    const free = binariesOf(problem);
    for (const variable of free) tree.setBounds(variable, problem.lower[variable], problem.upper[variable]);
    let ending = 'unfinished';
    for (const last = tree.work + effort * workOfARoot(problem); ending === 'unfinished'; yield) {
      if (tree.work >= last) return false;
      const { work } = tree;
      ending = relaxation.solve(mixed.budget, Infinity, DIVING.workBetweenPauses);
      this.done += tree.work - work;
      // It stopped short of a pause, so it has given up, or the time is over.
      if (ending === 'unfinished' && tree.work - work <= DIVING.workBetweenPauses) return false;
    }
    if (ending !== 'minimum') return true;
    mixed.relaxed ??= lift(relaxation.point());
    const rounded = this.roundAtOnce(tree);
    if (rounded) mixed.addRival(lift(rounded));
    yield rounded && lift(rounded);
    let found: Float64Array | undefined;
    let foundObjective = Infinity;
    let isOver = false;
    tree.begin({
      free,
      noise: effort > 1 ? DIVING.noise : 0,
      rule: () => (foundObjective < Infinity ? 'prove' : 'dive'),
      cutoff: () => Math.min(mixed.cutoff, foundObjective),
      accept(x, objective) {
        found = lift(x);
        foundObjective = objective;
      },
    });
    for (const last = tree.work + effort * DIVING.workOfADive; !isOver && tree.work < last; found = undefined) {
      const { work } = tree;
      isOver = tree.run(mixed.budget, DIVING.workBetweenPauses);
      this.done += tree.work - work;
      if (found) this.isFirst = false;
      yield found;
    }
    return true;
  }

  /** For a large problem: many binaries at a time, by interior points, until the rest is small enough for `dive`. */
  private *diveFromInside(effort: number): Steps {
    const { mixed } = this;
    const { random } = mixed.search;
    let part: Restriction | undefined = unrestricted(this.model);
    for (let round = 0; part.subproblem.isBinary.includes(1); round++) {
      const { subproblem } = part;
      const x = round === 0 && mixed.relaxed ? mixed.relaxed : this.relax(subproblem);
      if (!x) return;
      mixed.relaxed ??= x;
      if (mixed.search.log.best && isUninformative(subproblem, x)) return;
      yield;
      const domains = new Domains(subproblem);
      fixClearest(subproblem, domains, x, round === 0 && effort === 1 ? 0 : DIVING.shareFixed, random);
      part = restrictFurther(part, domains.fixings());
      if (!part) return;
      const isRootSolved = yield* this.dive(
        new Tree(part.subproblem, random),
        part.lift,
        effort * DIVING.effortOfAPart,
      );
      if (isRootSolved || (round > 0 && part.free.length === x.length)) return;
    }
  }

  private relax(problem: Problem): Float64Array | undefined {
    const { budget } = this.mixed;
    const seconds = Number.isFinite(budget.iterations) ? Infinity : budget.remaining();
    const point = interiorPoint(problem, budget, DIVING.tolerance, DIVING.factorWorkPerSecond * seconds);
    this.done += point?.work ?? DIVING.workOfARoot;
    return point?.x;
  }
}

/** Squares make pivots dense, and an interior point is then the quicker way. Without them it seldom is. */
function workOfARoot(problem: Problem): number {
  const lines = variableCount(problem) + rowCount(problem);
  const squares = problem.diagonal.reduce((count, square) => count + Number(square !== 0), 0);
  return DIVING.workOfARoot + (squares < DIVING.fewSquares * lines ? DIVING.workOfAFlatLine * lines : 0);
}

function isUninformative(problem: Problem, x: Float64Array): boolean {
  const binaries = binariesOf(problem);
  const fractional = binaries.filter((k) => Math.abs(x[k] - Math.round(x[k])) > DIVING.harmlessMiss);
  return fractional.length > DIVING.mostFractional * binaries.length;
}
