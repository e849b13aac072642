import { meanOf, sumOf } from '../../../base/mean.js';
import { isConvex } from '../../../problem/convex/convexity.js';
import { switchedSquaresOf, withTangents } from '../../../problem/convex/perspective.js';
import type { Proof } from '../../../problem/incumbents.js';
import { isPureBinary, type Problem } from '../../../problem/problem.js';
import { dualBound } from '../../convex/certificates.js';
import { chargesOf } from '../../rounding/charges.js';
import { withRelaxer, type Effort, type RelaxedMinimum, type Relaxer } from '../../rounding/relaxer.js';
import { guessFrom } from '../../rounding/rounding.js';
import { TOLERANCES } from '../../rounding/tuning.js';
import { costOfRelaxing } from '../set-up-costs.js';
import { defineStrategy, type Strategy, type Turn } from '../strategy.js';
import { iterationsOf, mixedContextOf, type MixedContext } from './context.js';
import type { ConvexModel } from './guide.js';
import { RELAXATION } from './tuning.js';

/** Solves the perspective relaxation once, for a bound and for the other strategies. On a mixed problem it also rounds it. */
export const relaxation = defineStrategy({
  appliesTo: () => true,
  startsAfresh: true,
  setUpCost: (problem) => (isPureBinary(problem) ? costOfRelaxing(problem) : 1),
  create(context) {
    const { problem } = context;
    // Linearised products of binaries would give a bound of no use.
    if (isPureBinary(problem) && problem.terms.first.length > 0 && !isConvex(problem)) return undefined;
    const mixed = mixedContextOf(context);
    return mixed.convexModel && new Root(mixed, mixed.convexModel);
  },
});

class Root implements Strategy {
  /** A rounding that waits for another turn. */
  private postponed: Float64Array | undefined;

  constructor(
    private readonly mixed: MixedContext,
    private readonly model: ConvexModel,
  ) {}

  async work(): Promise<Turn> {
    const { mixed, model, postponed } = this;
    const { problem, log } = mixed.search;
    const effort = mixed.effortOfOneSolve(isPureBinary(problem) ? RELAXATION.timeShareIfBinary : undefined);
    let proof: Proof;
    this.postponed = undefined;
    if (!postponed) {
      const squares = switchedSquaresOf(model.problem);
      proof = await withRelaxer(model.problem, effort, (relaxer) => this.relax(relaxer, effort), squares);
    } else if (!log.best) proof = await mixed.offerGuess(postponed, effort);
    return { iterations: iterationsOf(effort.work), proof, isFinished: !this.postponed };
  }

  /** A rough minimum will do for rounding, so the solution comes before the bound. */
  private async relax(relaxer: Relaxer, effort: Effort): Promise<Proof> {
    const { mixed, model } = this;
    const rough = await relaxer.minimise(TOLERANCES.rounding);
    mixed.isRelaxationUnsolved = !rough;
    if (!rough) return undefined;
    mixed.relaxed = rough.x;
    mixed.levels = rough.levels;
    const proof = isPureBinary(mixed.search.problem) ? undefined : await this.round(rough.x, effort);
    if (model.excess < Infinity) {
      const exact = await relaxer.minimise(TOLERANCES.exact);
      mixed.search.log.raiseBound(boundAt(model.problem, exact ?? rough) - model.excess);
    }
    return proof;
  }

  /** A weak relaxation rounds to a poor point that is slow to repair, so other strategies then go first. */
  private round(x: Float64Array, effort: Effort): Promise<Proof> | undefined {
    const guess = guessFrom(this.model.problem, x);
    if (!this.isWeak(x)) return this.mixed.offerGuess(guess, effort);
    this.postponed = guess;
    return undefined;
  }

  /** Whether the relaxation pays only a small part of the fixed charges that it incurs. */
  private isWeak(x: Float64Array): boolean {
    const charges = chargesOf(this.model.problem);
    const needs = charges.needsAt(x);
    const paid = sumOf(charges.binaries.map((variable) => x[variable]));
    // A need counts in full towards what is incurred unless it is next to nothing.
    const offset = RELAXATION.negligibleNeed * meanOf(needs);
    return paid < RELAXATION.weakBelow * sumOf(needs.map((need) => need / (need + offset)));
  }
}

function boundAt(problem: Problem, { x, prices, levels }: RelaxedMinimum): number {
  const bound = dualBound(levels ? withTangents(problem, levels) : problem, x, prices);
  // Rounding in the prices can give a free variable a slope, and so no bound. A sum of squares has one without prices.
  return bound > -Infinity ? bound : dualBound(problem, new Float64Array(x.length), new Float64Array(prices.length));
}
