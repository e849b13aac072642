import type { Random } from '../../../base/random.js';
import type { NumberedAssignment } from './kernel-assignment.js';

/**
 * A choice for each item: one that `x` has at 1 where that can be, and otherwise any. Nothing if the items cannot all
 * have places of their own.
 */
export function choicesNear(assignment: NumberedAssignment, x: Float64Array, random: Random): Int32Array | undefined {
  const { firstChoice, endChoice, placeOf, placeCount, variableOf, isExclusive } = assignment;
  const chosen = new Int32Array(firstChoice.length).fill(-1);
  const holder = new Int32Array(placeCount).fill(-1);
  const take = (item: number, choice: number): void => {
    chosen[item] = choice;
    if (isExclusive) holder[placeOf[choice]] = item;
  };
  const choicesOf = (item: number): number[] =>
    Array.from({ length: endChoice[item] - firstChoice[item] }, (_, k) => firstChoice[item] + k);
  const isFree = (choice: number): boolean => holder[placeOf[choice]] < 0;

  const order = random.shuffled(chosen.keys());
  for (const item of order) {
    const own = choicesOf(item);
    const ones = own.filter((choice) => x[variableOf[choice]] === 1 && isFree(choice));
    const wanted = ones.length > 0 ? ones : own.filter((choice) => variableOf[choice] < 0);
    if (wanted.length > 0) take(item, wanted[random.below(wanted.length)]);
  }

  // An item without a free place drives another from its own (Kuhn's augmenting paths).
  const settle = (item: number, seen: Set<number>): boolean => {
    seen.add(item);
    const own = random.shuffled(choicesOf(item));
    const canClear = (choice: number): boolean =>
      !seen.has(holder[placeOf[choice]]) && settle(holder[placeOf[choice]], seen);
    const choice = own.find(isFree) ?? own.find(canClear);
    if (choice !== undefined) take(item, choice);
    return choice !== undefined;
  };
  return order.every((item) => chosen[item] >= 0 || settle(item, new Set())) ? chosen : undefined;
}
