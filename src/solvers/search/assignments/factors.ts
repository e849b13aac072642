import { sumOf } from '../../../base/mean.js';
import type { Factor } from '../../../kernels/assignment-kernel.js';
import { dot } from '../../../problem/evaluate.js';
import { variableCount, type Problem, type Terms } from '../../../problem/problem.js';
import type { Assignment } from './structure.js';

/** As a share of a product, the error that is taken for rounding. */
const ROUNDING = 1e-6;

/**
 * The products as flows between items times distances between places, if they have that form (Koopmans and Beckmann's).
 * The symmetric and the antisymmetric part are each of rank one, so a single product that is not 0 gives all of a part.
 * Products that no assignment has, within an item or within an exclusive place, are left out.
 */
export function factorsOf(problem: Problem, assignment: Assignment): Factor[] | undefined {
  const { choices, placeCount, isExclusive, isWhole } = assignment;
  if (!isWhole || choices.some(({ length }) => length < placeCount)) return undefined;
  const items = choices.length;
  // Where the flows would be far more than the products, the sparse products are faster.
  if (items ** 2 > 4 * problem.terms.first.length) return undefined;
  const itemOf = new Int32Array(variableCount(problem));
  const placeOf = new Int32Array(variableCount(problem));
  choices.forEach((own, item) => {
    for (const { variable, place } of own) {
      itemOf[variable] = item;
      placeOf[variable] = place;
    }
  });
  const productAt = (item: number, place: number, other: number, otherPlace: number): number =>
    item === other || (isExclusive && place === otherPlace)
      ? 0
      : productOf(problem.terms, choices[item][place].variable, choices[other][otherPlace].variable);

  const parts: (Factor | undefined)[] = [];
  const none = { flows: new Float64Array(items ** 2), distances: new Float64Array(placeCount ** 2) };
  for (;;) {
    const factors = [parts[0] ?? none, ...(parts[1] ? [parts[1]] : [])];
    const { misfit, squares } = fitOf(problem.terms, factors, { itemOf, placeOf, items, placeCount, isExclusive });
    // Equal sums of squares show that the factors give no product that the problem lacks.
    if (misfit < 0 && Math.abs(squares - squaresOf(factors)) <= ROUNDING * squares) return factors;
    if (misfit < 0) return undefined;
    const one = problem.terms.first[misfit];
    const other = problem.terms.second[misfit];
    const known = parts.filter(Boolean).length;
    [1, -1].forEach((sign, part) => {
      const at = (i: number, k: number, j: number, l: number): number =>
        (productAt(i, k, j, l) + sign * productAt(i, l, j, k)) / 2;
      const pivot = at(itemOf[one], placeOf[one], itemOf[other], placeOf[other]);
      if (Math.abs(pivot) <= ROUNDING * Math.abs(problem.terms.coefficient[misfit])) return;
      parts[part] ??= {
        flows: squareOf(items, (i, j) => at(i, placeOf[one], j, placeOf[other])),
        distances: squareOf(placeCount, (k, l) => at(itemOf[one], k, itemOf[other], l) / pivot),
      };
    });
    if (parts.filter(Boolean).length === known) return undefined;
  }
}

interface Grid {
  readonly itemOf: Int32Array;
  readonly placeOf: Int32Array;
  readonly items: number;
  readonly placeCount: number;
  readonly isExclusive: boolean;
}

/** The first term that the factors do not give, or else −1 and the sum of the terms' squares. */
function fitOf(
  { first, second, coefficient }: Terms,
  factors: readonly Factor[],
  { itemOf, placeOf, items, placeCount, isExclusive }: Grid,
): { misfit: number; squares: number } {
  let squares = 0;
  for (let term = 0; term < first.length; term++) {
    const one = first[term];
    const other = second[term];
    if (itemOf[one] === itemOf[other] || (isExclusive && placeOf[one] === placeOf[other])) continue;
    const flow = itemOf[one] * items + itemOf[other];
    const distance = placeOf[one] * placeCount + placeOf[other];
    let rest = coefficient[term];
    for (let k = 0; k < factors.length; k++) rest -= factors[k].flows[flow] * factors[k].distances[distance];
    if (Math.abs(rest) > ROUNDING * Math.abs(coefficient[term])) return { misfit: term, squares };
    squares += coefficient[term] ** 2;
  }
  return { misfit: -1, squares };
}

/** The sum of the squares of all products that the factors give. The two parts are orthogonal, and each pair of items stands twice. */
function squaresOf(factors: readonly Factor[]): number {
  return sumOf(factors.map(({ flows, distances }) => (dot(flows, flows) * dot(distances, distances)) / 2));
}

function squareOf(size: number, entryAt: (line: number, index: number) => number): Float64Array {
  return new Float64Array(size * size).map((_, k) => entryAt(Math.floor(k / size), k % size));
}

function productOf({ first, second, coefficient }: Terms, one: number, other: number): number {
  const lesser = Math.min(one, other);
  const greater = Math.max(one, other);
  let low = 0;
  for (let high = first.length; low < high;) {
    const middle = (low + high) >> 1;
    if (first[middle] < lesser || (first[middle] === lesser && second[middle] < greater)) low = middle + 1;
    else high = middle;
  }
  return first[low] === lesser && second[low] === greater ? coefficient[low] : 0;
}
