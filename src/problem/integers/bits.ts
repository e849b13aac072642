import { sumOf } from '../../base/mean.js';
import { remembered } from '../../base/remembered.js';
import { hasIntegers, integersOf, type Problem } from '../problem.js';
import { productCountFault } from '../product-limit.js';
import { overSameVariables, type Reformulation } from '../reformulation.js';
import { UnsupportedProblem } from '../unsupported.js';
import { integerRangesOf, isNarrow, MOST_VALUES } from './ranges.js';
import { rewritten, shifted, type Replacement } from './rewrite.js';
import { offsetOf } from './shift.js';

/** Where the integers are in the problem of their bits, with the range that the bits of each can state. */
export interface IntegerBits {
  readonly firstBits: Int32Array;
  readonly counts: Int32Array;
  readonly least: Float64Array;
  readonly ranges: Float64Array;
}

const bitsInProblems = /* @__PURE__ */ new WeakMap<Problem, IntegerBits>();

const ALTERNATIVE = 'or solve it by "scip" or "gurobi" alone, which take integers as they are';

/** The problem with binaries in place of all its integers. It throws `UnsupportedProblem` where that cannot be done. */
export const withBits = /* @__PURE__ */ remembered((problem: Problem): Reformulation =>
  hasIntegers(problem) ? withBitsFor(problem, integersOf(problem)) : overSameVariables(problem),
);

/** Each of these integers becomes its least value plus a weighted sum of binaries. The others are only shifted. */
export function withBitsFor(problem: Problem, integers: readonly number[]): Reformulation {
  const obstacle = obstacleToBits(problem, integers);
  if (obstacle) throw new UnsupportedProblem(obstacle);
  const chosen = new Set(integers);
  const taken = new Set(problem.variableNames);
  const replacements = problem.variableNames.map((_, k) =>
    chosen.has(k) ? asBits(problem, k, taken) : shifted(problem, k, offsetOf(problem, k)),
  );
  const project = (x: Float64Array): Float64Array =>
    Float64Array.from(
      replacements.flatMap(({ offset, weights }, k) =>
        chosen.has(k) ? bitsOf(x[k] - offset, weights) : x[k] - offset,
      ),
    );
  const bits = rewritten(problem, replacements);
  const firsts = [0];
  for (const [k, { weights }] of replacements.entries()) firsts.push(firsts[k] + weights.length);
  bitsInProblems.set(bits.problem, {
    firstBits: Int32Array.from(integers, (k) => firsts[k]),
    counts: Int32Array.from(integers, (k) => replacements[k].weights.length),
    least: Float64Array.from(integers, (k) => replacements[k].offset),
    ranges: Float64Array.from(integers, (k) => sumOf(replacements[k].weights)),
  });
  return { ...bits, project, objectiveScale: 1 };
}

/** Only for a problem that `withBits` has made of one with integers. */
export function integerBitsIn(problem: Problem): IntegerBits | undefined {
  return bitsInProblems.get(problem);
}

/** The value of the k-th integer at a point of the bits. */
export function readBits({ firstBits, least, ranges }: IntegerBits, k: number, x: Float64Array): number {
  return bitWeights(ranges[k]).reduce((sum, weight, bit) => sum + weight * Math.round(x[firstBits[k] + bit]), least[k]);
}

/** Sets the bits of the k-th integer to the value, or to the nearest in its range. */
export function writeBits({ firstBits, least, ranges }: IntegerBits, k: number, value: number, x: Float64Array): void {
  x.set(bitsOf(value - least[k], Float64Array.from(bitWeights(ranges[k]))), firstBits[k]);
}

/** Why these integers cannot be written as bits, if they cannot. */
export function obstacleToBits(
  problem: Problem,
  integers: readonly number[] = integersOf(problem),
): string | undefined {
  if (integers.length === 0) return undefined;
  const wide = integers.find((k) => !isNarrow(integerRangesOf(problem), k));
  if (wide !== undefined) {
    const { variableNames, lower, upper } = problem;
    const cause = `the integer variable ${variableNames[wide]} ranges from ${lower[wide]} to ${upper[wide]}`;
    const rule = `this solver or method writes an integer as bits, which hold at most ${MOST_VALUES} values`;
    return `${cause}, and ${rule}; give it closer bounds, ${ALTERNATIVE}`;
  }
  const fault = productCountFault(productCountOf(problem, integers));
  return fault && `with its integers as bits, ${fault}; give them closer bounds, ${ALTERNATIVE}`;
}

function productCountOf(problem: Problem, integers: readonly number[]): number {
  const { diagonal, terms } = problem;
  const sizes = diagonal.map(() => 1);
  const { lower, upper } = integerRangesOf(problem);
  for (const k of integers) sizes[k] = bitWeights(upper[k] - lower[k]).length;
  const ofSquares = sizes.reduce((sum, size, k) => sum + (diagonal[k] === 0 ? 0 : (size * (size - 1)) / 2), 0);
  return terms.first.reduce((sum, one, term) => sum + sizes[one] * sizes[terms.second[term]], ofSquares);
}

/** Stored models remember solutions by the names of these bits. */
function asBits(problem: Problem, variable: number, taken: ReadonlySet<string>): Replacement {
  const ranges = integerRangesOf(problem);
  const least = ranges.lower[variable];
  const most = ranges.upper[variable];
  const weights = bitWeights(most - least);
  const parts = weights.map((_, bit) => {
    let name = `${problem.variableNames[variable]}.bit${bit}`;
    while (taken.has(name)) name += '_';
    // An integer with one value has one bit that is fixed at 0. One with no value has a bit whose bounds cross.
    return { name, isBinary: true, lower: Number(least > most), upper: Number(least < most) };
  });
  return { offset: least, parts, weights: Float64Array.from(weights) };
}

/** 1, 2, 4 and so on. The last is cut so that all add up to the range, and no row has to bound them. */
function bitWeights(range: number): number[] {
  const weights = [1];
  for (let sum = 1; sum < range; sum = 2 * sum + 1) weights.push(Math.min(sum + 1, range - sum));
  return weights;
}

/** The bits whose weights add up to `amount`, or come nearest to it. */
function bitsOf(amount: number, weights: Float64Array): number[] {
  const bits = Array.from(weights, () => 0);
  let left = Math.round(amount);
  for (let bit = bits.length - 1; bit >= 0; bit--) {
    bits[bit] = Number(left >= 2 ** bit);
    left -= bits[bit] * weights[bit];
  }
  return bits;
}
