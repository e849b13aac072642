import type { Random } from '../../base/random.js';
import { convexified } from '../../problem/convex/convexify.js';
import { activitiesAt } from '../../problem/evaluate.js';
import { binariesOf, withoutObjective, type Problem } from '../../problem/problem.js';
import { missesFrom } from '../../problem/rows/misses.js';
import { unitsOf, withUnitsOf } from '../../problem/units.js';
import { completeContinuous } from '../continuous/complete.js';
import { completed } from './completion.js';
import { reducedAt } from './reduction.js';
import { withRelaxer, type Effort } from './relaxer.js';
import { roundedByPropagation } from './rounding.js';
import { COMPLETION_STEPS, REPAIR, TOLERANCES } from './tuning.js';

/**
 * Makes a solution of any guess, which gives each binary a value or its chance of being 1. If the rounded guess has no
 * completion, the relaxation may leave it at a high price, and the binaries that it moves are flipped (the penalty form
 * of the feasibility pump; Geißler, Morsi, Schewe and Schmidt 2017). The problem has no integers or fixed variables.
 */
export async function completeGuess(
  problem: Problem,
  guess: Float64Array,
  random: Random,
  effort: Effort,
): Promise<Float64Array | undefined> {
  const first = await roundedAndCompleted(problem, guess, random, effort);
  if (first.x || effort.budget.remaining() === 0) return first.x;
  let { rounded } = first;
  const convex = convexified(problem);
  const model =
    convex?.linear.length === problem.linear.length ? convex : withUnitsOf(problem, withoutObjective(problem));
  const binaries = binariesOf(problem);
  const prices = pricesOf(model, binaries, random);
  return withRelaxer(model, effort, async (relaxer) => {
    for (let round = 0; round < REPAIR.rounds && effort.budget.remaining() > 0; round++) {
      const linear = model.linear.slice();
      for (const k of binaries) linear[k] += prices[k] * (1 - 2 * rounded[k]);
      const minimum = await relaxer.minimise(TOLERANCES.repair, { ...model, linear });
      if (!minimum) return undefined;
      const before = rounded;
      const wanted = guessAfter(problem, binaries, before, minimum.x);
      if (binaries.every((k) => Math.round(wanted[k]) === before[k])) {
        // The guess needs no change, so the quick completion failed for want of accuracy.
        const exact = await completeContinuous(
          problem,
          before,
          effort.budget.portion({ iterations: COMPLETION_STEPS }),
        );
        return typeof exact === 'string' ? undefined : exact;
      }
      const next = await roundedAndCompleted(problem, wanted, random, effort);
      if (next.x) return next.x;
      rounded = next.rounded;
      for (const k of binaries)
        if (Math.round(wanted[k]) !== before[k] || rounded[k] !== before[k]) prices[k] *= REPAIR.growth;
    }
    return undefined;
  });
}

/** Propagation takes about as long as the completion, so it is spared where plain rounding breaks no row by itself. */
async function roundedAndCompleted(
  problem: Problem,
  guess: Float64Array,
  random: Random,
  effort: Effort,
): Promise<{ rounded: Float64Array; x?: Float64Array }> {
  const plain = new Float64Array(guess.length);
  for (let k = 0; k < plain.length; k++) plain[k] = Number(guess[k] > 0.5);
  const rest = reducedAt(problem, plain);
  const rounded = rest ? plain : roundedByPropagation(problem, guess, random);
  return { rounded, x: await completed(problem, rounded, effort, rest) };
}

function pricesOf(problem: Problem, binaries: readonly number[], random: Random): Float64Array {
  const { linear, diagonal } = problem;
  const units = unitsOf(problem).variables;
  const total = units.reduce((sum, unit, k) => sum + Math.abs(linear[k]) * unit + diagonal[k] * unit ** 2, 0);
  const typical = total / units.length || 1;
  const prices = new Float64Array(units.length);
  for (const k of binaries)
    prices[k] = REPAIR.price * Math.max(typical, Math.abs(linear[k])) * (1 + REPAIR.noise * random.next());
  return prices;
}

/** The binaries that the rows need to move are flipped. They are the surest, so that propagation makes room for them. */
function guessAfter(
  problem: Problem,
  binaries: readonly number[],
  before: Float64Array,
  x: Float64Array,
): Float64Array {
  const activities = activitiesAt(problem, x);
  const missOf = missesFrom(problem, (row) => activities[row]);
  const guess = before.slice();
  for (const k of binaries) {
    const miss = missOf(k, before[k] - x[k]);
    const towardsOther = miss > REPAIR.neededViolation ? 0.75 + miss / (1 + miss) / 4 : 0.25;
    guess[k] = before[k] === 0 ? towardsOther : 1 - towardsOther;
  }
  return guess;
}
