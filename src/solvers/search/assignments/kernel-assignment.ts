import { padded, type KernelAssignment } from '../../../kernels/assignment-kernel.js';
import { Entries } from '../../../problem/algebra/entries.js';
import { variableCount, type Problem, type SparseMatrix } from '../../../problem/problem.js';
import { rowUnits } from '../binary/row-prices.js';
import { widenedSides } from '../binary/row-state.js';
import { factorsOf } from './factors.js';
import { NO_VARIABLE, type Assignment } from './structure.js';
import { STRUCTURE } from './tuning.js';

export interface NumberedAssignment extends KernelAssignment {
  /** The variable of each choice. */
  readonly variableOf: Int32Array;
}

export function forKernel(problem: Problem, assignment: Assignment): NumberedAssignment {
  const { choices, placeCount, isExclusive, otherRows } = assignment;
  const factors = factorsOf(problem, assignment);
  const firstChoice = new Int32Array(choices.length);
  let count = 0;
  choices.forEach(({ length }, item) => {
    firstChoice[item] = count;
    count += factors ? padded(length) : length;
  });
  const variableOf = new Int32Array(count).fill(NO_VARIABLE);
  const choiceOf = new Int32Array(variableCount(problem));
  const itemOf = new Int32Array(count);
  const placeOf = new Int32Array(count);
  const linear = new Float64Array(count);
  choices.forEach((own, item) => {
    const costs = own.map(({ variable }) => (problem.linear[variable] ?? 0) + (problem.diagonal[variable] ?? 0));
    // A cost that all of an item's choices share is left out, as it would only use up the kernel's precision.
    const cheapest = costs.reduce((a, b) => Math.min(a, b));
    own.forEach(({ variable, place }, k) => {
      const choice = firstChoice[item] + k;
      variableOf[choice] = variable;
      itemOf[choice] = item;
      placeOf[choice] = place;
      linear[choice] = costs[k] - cheapest;
      if (variable !== NO_VARIABLE) choiceOf[variable] = choice;
    });
  });
  const canMeet = (one: number, other: number): boolean =>
    itemOf[one] !== itemOf[other] && !(isExclusive && placeOf[one] === placeOf[other]);

  const { rows } = problem;
  const units = rowUnits({ problem });
  const columns = new Entries();
  otherRows.forEach((row, k) => {
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
      columns.add(choiceOf[rows.index[entry]], k, rows.value[entry] / units[row]);
  });
  const { lower, upper } = widenedSides(rows);
  return {
    variableOf,
    firstChoice,
    endChoice: firstChoice.map((first, item) => first + choices[item].length),
    placeOf,
    placeCount,
    isExclusive,
    partners: exchangesPay(problem, assignment) ? partnersAmong(choices.length) : 0,
    linear,
    factors,
    products: factors ? undefined : productsOf(problem, choiceOf, count, canMeet),
    columns: columns.merge(count, otherRows.length),
    lower: Float64Array.from(otherRows, (row) => lower[row] / units[row]),
    upper: Float64Array.from(otherRows, (row) => upper[row] / units[row]),
  };
}

/** An exchange is no more than its two moves, unless a row or products tie the items together. */
function exchangesPay(problem: Problem, { choices, placeCount, isExclusive, otherRows }: Assignment): boolean {
  if (choices.length * placeCount > STRUCTURE.largestTable) return false;
  const isDense = 2 * problem.terms.first.length >= STRUCTURE.denseFrom * variableCount(problem) ** 2;
  return isExclusive || otherRows.length > 0 || isDense;
}

function partnersAmong(items: number): number {
  return Math.min(items >> 1, STRUCTURE.maxPartners, Math.ceil(STRUCTURE.maxExchanges / items));
}

function productsOf(
  { terms: { first, second, coefficient } }: Problem,
  choiceOf: Int32Array,
  count: number,
  canMeet: (one: number, other: number) => boolean,
): SparseMatrix {
  const products = new Entries(2 * first.length);
  for (let term = 0; term < first.length; term++) {
    const one = choiceOf[first[term]];
    const other = choiceOf[second[term]];
    if (!canMeet(one, other)) continue;
    products.add(one, other, coefficient[term]);
    products.add(other, one, coefficient[term]);
  }
  return products.merge(count, count);
}
