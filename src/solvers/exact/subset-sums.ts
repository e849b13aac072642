import type { Problem } from '../../problem/problem.js';

/** With more different coefficients than these, an equation has so many sums that flips seldom meet it. */
const FEW_COEFFICIENTS = 8;
/** A range narrower than this share of its largest coefficient is as hard to meet as an equation. */
const NARROW = 1e-2;
/** The longest list of sums. All lists together then take 16 MB, and some 20 ms to make. */
const LONGEST_LIST = 2 ** 20;
const MOST_ENTRIES = 2 * LONGEST_LIST;

/** Of the equations among binaries that are subset-sum problems, the one with the most different coefficients. */
export function subsetSumRowOf({ rows, isBinary }: Problem): number | undefined {
  let best = { row: undefined as number | undefined, count: FEW_COEFFICIENTS };
  for (let row = 0; row < rows.lower.length; row++) {
    const from = rows.start[row];
    const to = rows.start[row + 1];
    const width = rows.upper[row] - rows.lower[row];
    if (width === Infinity || to - from <= best.count || rows.index.subarray(from, to).some((k) => !isBinary[k]))
      continue;
    const sizes = rows.value.subarray(from, to).map(Math.abs);
    const count = new Set(sizes).size;
    if (count > best.count && sizes.some((size) => width <= NARROW * size)) best = { row, count };
  }
  return best.row;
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
