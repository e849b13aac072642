import { sweepPrices } from '../../kernels/expectation-kernel.js';
import type { Rows } from '../../problem/problem.js';

/** Independent probabilities (`chances`) that satisfy the rows in expectation, with the rows' Lagrange multipliers. */
export interface Balance {
  readonly logits: Float64Array;
  readonly chances: Float64Array;
  /** The multipliers: positive where a row's upper side is active, and negative where its lower side is. */
  readonly prices: Float64Array;
  /** The dual objective. It is an upper bound on preferred logits · point + entropy, over points that satisfy the rows. */
  readonly dual: number;
}

const MAX_NEWTON_STEPS = 12;
const GAUSS_SEIDEL_SWEEPS = 6;
const MAX_BACKTRACKS = 12;
/** Newton's method stops when no logit moves by this much. */
const LOGIT_TOLERANCE = 0.02;
/** A floor on the sigmoid's slope, which keeps a step finite where every probability in a row is 0 or 1. */
const MIN_SLOPE = 1e-4;

/** The KL projection of the preferred logits onto the rows, by Newton's method on the dual with backtracking. */
export function balance(rows: Rows, preferred: Float64Array): Balance {
  let current = balanceAt(rows, preferred, new Float64Array(rows.lower.length));
  for (let step = 0; step < MAX_NEWTON_STEPS; step++) {
    const { prices, shifts } = newtonStep(rows, current, new Float64Array(preferred.length));
    let next = balanceAt(rows, preferred, prices);
    if (shifts.every((shift) => Math.abs(shift) < LOGIT_TOLERANCE)) return next;
    for (let backtracks = 0; !(next.dual < current.dual); backtracks++) {
      if (backtracks === MAX_BACKTRACKS) return current;
      for (let row = 0; row < prices.length; row++) prices[row] = (prices[row] + current.prices[row]) / 2;
      next = balanceAt(rows, preferred, prices);
    }
    current = next;
  }
  return current;
}

/**
 * One Newton step, with the sigmoid linearised: the multipliers that satisfy the rows again after the logits are
 * shifted, and the shifts including those multipliers' effect.
 */
export function newtonStep(
  rows: Rows,
  { chances, prices }: Balance,
  shifts: Float64Array,
): { prices: Float64Array; shifts: Float64Array } {
  const slopes = new Float64Array(chances.length);
  for (let k = 0; k < slopes.length; k++) slopes[k] = Math.max(MIN_SLOPE, chances[k] * (1 - chances[k]));
  return sweepPrices({ rows, chances, slopes, shifts, prices }, GAUSS_SEIDEL_SWEEPS);
}

function balanceAt(rows: Rows, preferred: Float64Array, prices: Float64Array): Balance {
  const { start, index, value, lower, upper } = rows;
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
