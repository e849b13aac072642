import { momentsOfSums } from '../../kernels/expectation-kernel.js';
import type { Problem } from '../../problem/problem.js';
import { balance, respond, type Balance } from './balance.js';
import { deviationOf, largestSize, over } from './scaling.js';
import { unitBoxOf, type UnitBox } from './unit-box.js';

/** What can be expected of a problem before anything is chosen. Every variable is taken to run from 0 to 1. */
export interface Expectation {
  readonly box: UnitBox;
  /** The most even chances that meet the rows. Under Σx = K each is K / n, the share still to be chosen. */
  readonly even: Balance;
  /** What a variable is expected to cost, if the others are drawn by those chances. */
  readonly costs: Float64Array;
  /** The standard deviation of that cost. */
  readonly spreads: Float64Array;
  /** The costs with the variable's use of the rows priced in. */
  readonly pricedCosts: Float64Array;
  /** How much costs differ, among the variables and from draw to draw. It is above 0. */
  readonly scale: number;
}

const ROUNDING = 1e-6;

// A step of a dive asks twice: once to check the rows, and once to predict.
const known = new WeakMap<Problem, Expectation>();

export function expectationOf(problem: Problem): Expectation {
  let expectation = known.get(problem);
  if (!expectation) {
    expectation = computeExpectation(problem);
    known.set(problem, expectation);
  }
  return expectation;
}

/** Whether the prices show that not even a fractional point meets the rows: any that did would have an entropy below 0. */
export function isHopeless({ box, even }: Expectation): boolean {
  return box.isExact && even.dual < -ROUNDING * (1 + even.chances.length);
}

function computeExpectation(problem: Problem): Expectation {
  const box = unitBoxOf(problem);
  const even = balance(box.rows, new Float64Array(box.range.length));
  const { costs, spreads } = costsAt(problem, box, even.chances);
  return { box, even, costs, spreads, ...priced({ box, even, spreads }, costs) };
}

/** Costs with the rows priced in, and their scale. */
export function priced(
  { box, even, spreads }: Pick<Expectation, 'box' | 'even' | 'spreads'>,
  costs: Float64Array,
): Pick<Expectation, 'pricedCosts' | 'scale'> {
  const typicalSpread = Math.sqrt(spreads.reduce((sum, spread) => sum + spread * spread, 0) / spreads.length);
  const scaleOf = (values: Float64Array): number => Math.hypot(deviationOf(values), typicalSpread);
  const unit = scaleOf(costs) || largestSize(costs);
  const pricedCosts = respond(box.rows, even, over(costs, -unit)).shifts.map((shift) => -shift * unit);
  // Prices can cancel the costs, and what they leave then is rounding error.
  const scale = Math.max(scaleOf(pricedCosts), unit / 100, Number.MIN_VALUE);
  return { pricedCosts, scale };
}

function costsAt(
  { isBinary, linear, diagonal, terms }: Problem,
  { origin, range }: UnitBox,
  chances: Float64Array,
): Pick<Expectation, 'costs' | 'spreads'> {
  const moments = new Float64Array(2 * chances.length);
  for (let k = 0; k < chances.length; k++) {
    moments[2 * k] = origin[k] + range[k] * chances[k];
    moments[2 * k + 1] = range[k] * range[k] * chances[k] * (1 - chances[k]);
  }
  const sums = momentsOfSums(terms, moments);
  const costs = new Float64Array(chances.length);
  const spreads = new Float64Array(chances.length);
  for (let k = 0; k < chances.length; k++) {
    costs[k] = range[k] * (linear[k] + diagonal[k] * (isBinary[k] ? 1 : 2 * moments[2 * k]) + sums[2 * k]);
    spreads[k] = range[k] * Math.sqrt(sums[2 * k + 1]);
  }
  return { costs, spreads };
}
