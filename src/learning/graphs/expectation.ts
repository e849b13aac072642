import { remembered } from '../../base/remembered.js';
import { momentsOfSums } from '../../kernels/expectation-kernel.js';
import type { Problem } from '../../problem/problem.js';
import { balance, newtonStep, type Balance } from './balance.js';
import { deviationOf, largestSize, over } from './scaling.js';
import { unitBoxOf, type UnitBox } from './unit-box.js';

/** A problem's mean-field statistics under the maximum-entropy distribution, with every variable scaled to [0, 1]. */
export interface Expectation {
  readonly box: UnitBox;
  /** The maximum-entropy probabilities that satisfy the rows in expectation. Under Σx = K, each is K / n. */
  readonly even: Balance;
  /** Each variable's expected marginal cost, if the others are drawn with those probabilities. */
  readonly costs: Float64Array;
  /** The standard deviation of that cost. */
  readonly spreads: Float64Array;
  /** The reduced costs: those costs with the rows' multipliers added. */
  readonly pricedCosts: Float64Array;
  /** The typical deviation of a cost, among the variables and between draws. Always positive. */
  readonly scale: number;
}

const DUAL_TOLERANCE = 1e-6;

/** Cached, as a step of a dive asks twice. The annotation keeps it out of the code hash of stages that do not use it. */
export const expectationOf = /* @__PURE__ */ remembered((problem: Problem): Expectation => {
  const box = unitBoxOf(problem);
  const even = balance(box.rows, new Float64Array(box.range.length));
  const { costs, spreads } = costsAt(problem, box, even.chances);
  return { box, even, costs, spreads, ...priced({ box, even, spreads }, costs) };
});

/** Whether the dual proves the LP relaxation infeasible: it bounds the entropy of any feasible point, which is at least 0. */
export function isHopeless({ box, even }: Expectation): boolean {
  return box.isExact && even.dual < -DUAL_TOLERANCE * (1 + even.chances.length);
}

/** The reduced costs for these costs, and their scale. */
export function priced(
  { box, even, spreads }: Pick<Expectation, 'box' | 'even' | 'spreads'>,
  costs: Float64Array,
): Pick<Expectation, 'pricedCosts' | 'scale'> {
  const typicalSpread = Math.sqrt(spreads.reduce((sum, spread) => sum + spread * spread, 0) / spreads.length);
  const scaleOf = (values: Float64Array): number => Math.hypot(deviationOf(values), typicalSpread);
  const unit = scaleOf(costs) || largestSize(costs);
  const pricedCosts = newtonStep(box.rows, even, over(costs, -unit)).shifts.map((shift) => -shift * unit);
  // The multipliers can cancel the costs up to rounding error, which must not set the scale.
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
