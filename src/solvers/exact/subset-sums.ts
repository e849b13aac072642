import { remembered } from '../../base/remembered.js';
import { entriesIn } from '../../problem/algebra/sparse.js';
import { rowCount, type Problem } from '../../problem/problem.js';

/** With more different coefficients than these, an equation has so many sums that flips seldom meet it. */
const FEW_COEFFICIENTS = 8;
/** A range narrower than this share of its largest coefficient is as hard to meet as an equation. */
const NARROW = 1e-2;
/** The longest list of sums. All lists together then take about 16 MB. */
const LONGEST_LIST = 2 ** 20;
const MOST_ENTRIES = 2 * LONGEST_LIST;

/** A row as a range for the sum of its binaries. */
export interface SubsetSumRow {
  readonly row: number;
  readonly lower: number;
  readonly upper: number;
  readonly terms: readonly { readonly variable: number; readonly value: number }[];
}

/**
 * Of the rows that are subset-sum problems, the one with the most different coefficients, with its terms by falling size.
 * It may be an equation, have a small continuous slack, or be one of two inequalities.
 */
export const subsetSumRowOf = remembered((problem: Problem): SubsetSumRow | undefined => {
  const { start } = problem.rows;
  const byHash = new Map<number, SubsetSumRow>();
  let best: { range?: SubsetSumRow; count: number } = { count: FEW_COEFFICIENTS };
  for (let row = 0; row < rowCount(problem); row++) {
    if (start[row + 1] - start[row] <= best.count) continue;
    const sizes = new Set(problem.rows.value.subarray(start[row], start[row + 1]).map(Math.abs));
    if (sizes.size <= best.count) continue;
    const own = rangeOf(problem, row);
    const hash = Math.abs(own.terms.reduce((sum, { variable, value }) => sum + value * Math.sqrt(variable + 2), 0));
    const range = narrowedBy(own, byHash.get(hash));
    byHash.set(hash, range);
    const count = new Set(range.terms.map(({ value }) => Math.abs(value))).size;
    const isNarrow = range.terms.some(({ value }) => range.upper - range.lower <= NARROW * Math.abs(value));
    if (isNarrow && count > best.count) best = { range, count };
  }
  const { range } = best;
  return range && { ...range, terms: range.terms.toSorted((a, b) => Math.abs(b.value) - Math.abs(a.value)) };
});

function rangeOf({ rows, isBinary, lower, upper }: Problem, row: number): SubsetSumRow {
  const range = { row, lower: rows.lower[row], upper: rows.upper[row] };
  const terms: { variable: number; value: number }[] = [];
  for (const [variable, value] of entriesIn(rows, row)) {
    if (isBinary[variable]) terms.push({ variable, value });
    else {
      range.lower -= value * (value > 0 ? upper : lower)[variable];
      range.upper -= value * (value > 0 ? lower : upper)[variable];
    }
  }
  return { ...range, terms };
}

/** With the sides of another row too, if that has the same terms or their negatives. */
function narrowedBy(range: SubsetSumRow, other: SubsetSumRow | undefined): SubsetSumRow {
  const { terms } = range;
  if (other?.terms.length !== terms.length || terms.length === 0) return range;
  const sign = Math.sign(terms[0].value * other.terms[0].value);
  if (!other.terms.every(({ variable, value }, k) => variable === terms[k].variable && sign * value === terms[k].value))
    return range;
  const [lower, upper] = sign > 0 ? [other.lower, other.upper] : [-other.upper, -other.lower];
  return { ...range, lower: Math.max(range.lower, lower), upper: Math.min(range.upper, upper) };
}

/**
 * The sums that the last terms of a row can make, in sorted lists. A search over the first terms looks up what is left,
 * so the two meet in the middle (Horowitz and Sahni 1974).
 */
export class SubsetSums {
  /** By the place of the first term that they may use. The earlier places have none. */
  private readonly lists: (Float64Array | undefined)[] = [];

  constructor(terms: readonly number[]) {
    const longest = Math.min(LONGEST_LIST, 2 ** Math.ceil(terms.length / 2));
    let sums: Float64Array = Float64Array.of(0);
    let entries = 0;
    for (let place = terms.length - 1; place >= 0 && 2 * sums.length <= longest && entries < MOST_ENTRIES; place--) {
      sums = withTerm(sums, terms[place]);
      this.lists[place] = sums;
      entries += sums.length;
    }
  }

  /** False only if no choice of the terms from this place on has a sum within the range. */
  mayReach(place: number, least: number, most: number): boolean {
    const sums = this.lists[place];
    if (!sums) return true;
    let low = 0;
    let high = sums.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sums[middle] < least) low = middle + 1;
      else high = middle;
    }
    return low < sums.length && sums[low] <= most;
  }
}

/** The sorted sums with and without one more term, each once. */
function withTerm(sums: Float64Array, term: number): Float64Array {
  const merged = new Float64Array(2 * sums.length);
  let count = 0;
  for (let without = 0, added = 0; without < sums.length || added < sums.length;) {
    const isWithout = added === sums.length || (without < sums.length && sums[without] <= sums[added] + term);
    const next = isWithout ? sums[without++] : sums[added++] + term;
    if (count === 0 || next > merged[count - 1]) merged[count++] = next;
  }
  return merged.subarray(0, count);
}
