import { byKey } from '../../base/group.js';
import { sumOf } from '../../base/mean.js';
import { activityAt } from '../evaluate.js';
import { rowCount, type Problem } from '../problem.js';
import { productSizesOf } from '../reach.js';
import { asReformulation, type Reformulation } from '../reformulation.js';
import { restrict } from '../restrict.js';
import { columnsOf } from '../algebra/sparse.js';

/** A binary-coded slack: binaries that can add any multiple of their smallest coefficient to a row, within a range. */
interface Slack {
  readonly row: number;
  /** Their entries in the row, by increasing size of coefficient. */
  readonly bits: readonly number[];
  /** The cost of one unit of slack. */
  readonly price: number;
  readonly least: number;
  readonly most: number;
}

/**
 * The same binary problem with a range in place of each equation that has a slack in binary code, such as
 * 1, 2, 4, 8. One step of such a slack may take many flips, and a step in a range takes none. Undefined if there is none.
 */
export function withoutSlacks(problem: Problem): Reformulation | undefined {
  const slacks = slacksOf(problem);
  if (slacks.length === 0) return undefined;
  const { start, index, value } = problem.rows;
  const linear = problem.linear.slice();
  const lower = problem.rows.lower.slice();
  const upper = problem.rows.upper.slice();
  let { constant } = problem;
  for (const { row, price, least, most } of slacks) {
    constant += price * upper[row];
    for (let entry = start[row]; entry < start[row + 1]; entry++) linear[index[entry]] -= price * value[entry];
    lower[row] -= most;
    upper[row] -= least;
  }
  const zeros = new Map(slacks.flatMap(({ bits }) => bits.map((entry) => [index[entry], 0] as const)));
  const restriction = restrict({ ...problem, constant, linear, rows: { ...problem.rows, lower, upper } }, zeros);
  if (!restriction) return undefined;
  return {
    ...asReformulation(restriction),
    lift(point) {
      const x = restriction.lift(point);
      for (const slack of slacks) fill(problem, slack, x);
      return x;
    },
  };
}

/** Sets the slack's binaries, which are at 0, so that its row holds. */
function fill(problem: Problem, { row, bits, least }: Slack, x: Float64Array): void {
  const { index, value, upper } = problem.rows;
  let rest = upper[row] - activityAt(problem, row, x) - least;
  for (const entry of bits.toReversed()) {
    const isUsed = rest >= Math.abs(value[entry]);
    if (isUsed) rest -= Math.abs(value[entry]);
    x[index[entry]] = isUsed === value[entry] > 0 ? 1 : 0;
  }
}

function slacksOf(problem: Problem): Slack[] {
  const { lower, upper } = problem.rows;
  if (!lower.some((side, row) => side === upper[row])) return [];
  const { start } = columnsOf(problem);
  const isSingleton = productSizesOf(problem).sums.map((sum, k) => Number(sum === 0 && start[k + 1] - start[k] === 1));
  if (!isSingleton.includes(1)) return [];
  const slacks: Slack[] = [];
  for (let row = 0; row < rowCount(problem); row++) {
    const slack = lower[row] === upper[row] ? slackOf(problem, row, isSingleton) : undefined;
    if (slack) slacks.push(slack);
  }
  return slacks;
}

/** `isSingleton` marks the variables that are in one row and in no product. */
function slackOf({ rows, linear, diagonal }: Problem, row: number, isSingleton: Float64Array): Slack | undefined {
  const { start, index, value, upper } = rows;
  const sizeOf = (entry: number): number => Math.abs(value[entry]);
  const priceOf = (entry: number): number => (linear[index[entry]] + diagonal[index[entry]]) / value[entry];
  const entries = Array.from({ length: start[row + 1] - start[row] }, (_, k) => start[row] + k);
  const byPrice = byKey(
    entries.filter((entry) => isSingleton[index[entry]]).sort((a, b) => sizeOf(a) - sizeOf(b)),
    priceOf,
  );
  for (const [price, candidates] of byPrice) {
    const unit = sizeOf(candidates[0]);
    const bits: number[] = [];
    let span = 0;
    for (const entry of candidates) {
      if (sizeOf(entry) > span + unit) break;
      bits.push(entry);
      span += sizeOf(entry);
    }
    // Equal coefficients are left alone: their row may be a cardinality constraint, for which the search has its own moves.
    if (span === unit * bits.length || bits.length === entries.length) continue;
    // The sums must be exact, or a point of the range might have no slack that fits.
    const numbers = [upper[row], ...entries.map(sizeOf)];
    if (!numbers.every((number) => number % unit === 0) || sumOf(numbers.map(Math.abs)) > 2 ** 40 * unit) continue;
    const least = sumOf(bits.map((entry) => Math.min(0, value[entry])));
    return { row, bits, price, least, most: least + span };
  }
  return undefined;
}
