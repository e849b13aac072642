import { sweepPrices } from '../../kernels/expectation-kernel.js';
import type { Rows } from '../../problem/problem.js';

/** Chances for variables between 0 and 1, shifted by a price on each row so that they meet the rows on average. */
export interface Balance {
  readonly logits: Float64Array;
  readonly chances: Float64Array;
  /** Above 0 where a row presses on its upper side, and below on its lower. */
  readonly prices: Float64Array;
  /** What the prices minimise. It is at least the preferences' value of any point that meets the rows. */
  readonly dual: number;
}

const NEWTON_STEPS = 12;
const SWEEPS = 6;
const HALVINGS = 12;
/** Newton's method ends with a step that moves no logit by more. */
const SETTLED = 0.02;
/** Keeps a step finite where every chance in a row is 0 or 1. */
const MIN_SLOPE = 1e-4;

/** The chances nearest to the preferred logits, in relative entropy, that meet the rows. */
export function balance(rows: Rows, preferred: Float64Array, firstPrices?: Float64Array): Balance {
  let current = balanceAt(rows, preferred, firstPrices ?? new Float64Array(rows.lower.length));
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const { prices, shifts } = respond(rows, current, new Float64Array(preferred.length));
    let next = balanceAt(rows, preferred, prices);
    if (shifts.every((shift) => Math.abs(shift) < SETTLED)) return next;
    for (let halving = 0; !(next.dual < current.dual); halving++) {
      if (halving === HALVINGS) return current;
      for (let row = 0; row < prices.length; row++) prices[row] = (prices[row] + current.prices[row]) / 2;
      next = balanceAt(rows, preferred, prices);
    }
    current = next;
  }
  return current;
}

/**
 * The prices at which the rows are met again after the logits are shifted, if chances were linear in logits, and the
 * shifts with what those prices add.
 */
export function respond(
  rows: Rows,
  { chances, prices }: Balance,
  shifts: Float64Array,
): { prices: Float64Array; shifts: Float64Array } {
  const slopes = new Float64Array(chances.length);
  for (let k = 0; k < slopes.length; k++) slopes[k] = Math.max(MIN_SLOPE, chances[k] * (1 - chances[k]));
  return sweepPrices({ rows, chances, slopes, shifts, prices }, SWEEPS);
}

function balanceAt(
  { start, index, value, lower, upper }: Rows,
  preferred: Float64Array,
  prices: Float64Array,
): Balance {
  const logits = preferred.slice();
  let dual = 0;
  for (let row = 0; row < prices.length; row++) {
    const price = prices[row];
    if (price === 0) continue;
    dual += price * (price > 0 ? upper : lower)[row];
    for (let entry = start[row]; entry < start[row + 1]; entry++) logits[index[entry]] -= value[entry] * price;
  }
  const chances = new Float64Array(logits.length);
  // The sum of log(1 + eˡᵒᵍⁱᵗ), with one logarithm for many factors.
  let product = 1;
  for (let k = 0; k < logits.length; k++) {
    const ratio = Math.exp(-Math.abs(logits[k]));
    chances[k] = (logits[k] > 0 ? 1 : ratio) / (1 + ratio);
    dual += Math.max(0, logits[k]);
    product *= 1 + ratio;
    if (product < 1e300) continue;
    dual += Math.log(product);
    product = 1;
  }
  return { logits, chances, prices, dual: dual + Math.log(product) };
}
