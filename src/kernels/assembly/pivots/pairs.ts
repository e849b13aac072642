// The current point, in the KKT system's scaled units. Pair k has the primal k and the dual size + k, one of them
// basic.

import { columnAt, count, nonzeros, vector } from './basis';
import { Floats, IndexSet, listOf } from '../memory';

export const PRIMAL_TOLERANCE: f64 = 1e-9;
export const DUAL_TOLERANCE: f64 = 1e-9;
/** The first artificial bound, which keeps the step of an unbounded variable finite. */
const FIRST_ARTIFICIAL_BOUND: f64 = 1e6;

export let size: i32 = 0;
/** How many of the pairs are variables. The rest are rows. */
export let variables: i32 = 0;
export let values = changetype<Floats>(0);
export let lower = changetype<Floats>(0);
export let upper = changetype<Floats>(0);
/** The bounds, tightened by the artificial bounds. */
export let lowest = changetype<Floats>(0);
export let highest = changetype<Floats>(0);
/** The pairs that may be primal infeasible, and those that may be dual infeasible. */
export let primalInfeasible = changetype<IndexSet>(0);
export let dualInfeasible = changetype<IndexSet>(0);
/** The Devex weight of each basic primal (Harris 1973), which estimates the squared norm of its step in the duals. */
export let weights = changetype<Floats>(0);
/** The objective, and the sum of its absolute changes since it was last recomputed. */
export let value: f64 = 0;
export let variation: f64 = 0;

let artificialBound: f64 = 0;

export function createPairs(variableCount: i32, pairs: i32): void {
  variables = variableCount;
  size = pairs;
  values = listOf<f64>(2 * size);
  lower = listOf<f64>(size);
  upper = listOf<f64>(size);
  lowest = listOf<f64>(size);
  highest = listOf<f64>(size);
  weights = listOf<f64>(size);
  primalInfeasible = IndexSet.of(size);
  dualInfeasible = IndexSet.of(size);
  artificialBound = FIRST_ARTIFICIAL_BOUND;
}

export function multiplyArtificialBound(factor: f64): void {
  artificialBound *= factor;
}

/** Must be called when the pair's bounds or the artificial bound have changed. */
export function updateArtificialBounds(pair: i32): void {
  lowest[pair] = max(lower[pair], min(upper[pair], 0) - artificialBound);
  highest[pair] = min(upper[pair], max(lower[pair], 0) + artificialBound);
}

export function setValue(objective: f64, total: f64): void {
  value = objective;
  variation = total;
}

export function addToValue(change: f64): void {
  setValue(value + change, variation + abs(change));
}

/** Subtracts `length` times the last solved vector from the basic values. */
export function move(length: f64): void {
  if (length === 0) return;
  for (let k = 0, end = count; k < end; k++) {
    const column = columnAt[nonzeros[k]];
    values[column] -= length * vector[nonzeros[k]];
    inline.always(noteInfeasibility(column));
  }
}

/** Adds a basic column's pair to the primal or dual infeasible set, if it belongs there. */
export function noteInfeasibility(column: i32): void {
  const now = values[column];
  if (column >= size) {
    if (inline.always(isDualInfeasible(column - size))) dualInfeasible.add(column - size);
  } else if (now < lower[column] - PRIMAL_TOLERANCE || now > upper[column] + PRIMAL_TOLERANCE)
    primalInfeasible.add(column);
}

export function isDualInfeasible(pair: i32): bool {
  const dual = values[size + pair];
  return dual > DUAL_TOLERANCE ? values[pair] > lowest[pair] : dual < -DUAL_TOLERANCE && values[pair] < highest[pair];
}
