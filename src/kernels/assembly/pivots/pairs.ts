// The point. Pair k has the primal k and the dual size + k, of which one is basic. All is in the KKT system's scaled units.

import { columnAt, count, nonzeros, vector } from './basis';
import { Floats, IndexSet } from './memory';

export const PRIMAL_TOLERANCE: f64 = 1e-9;
export const DUAL_TOLERANCE: f64 = 1e-9;
/** Where a variable stops when nothing else stops it. */
const FIRST_REACH: f64 = 1e6;

export let size: i32 = 0;
/** How many of the pairs are variables. The rest are rows. */
export let variables: i32 = 0;
export let values = changetype<Floats>(0);
export let lower = changetype<Floats>(0);
export let upper = changetype<Floats>(0);
/** The bounds, or where a primal stops for want of one. */
export let lowest = changetype<Floats>(0);
export let highest = changetype<Floats>(0);
/** Pairs whose primal may be outside its bounds, and whose dual may have the wrong sign. */
export let outside = changetype<IndexSet>(0);
export let wrongSigned = changetype<IndexSet>(0);
/** For each basic primal, about the squared length of the step in the duals that moves it (Devex; Harris 1973). */
export let weights = changetype<Floats>(0);
/** The objective, and how far it has gone up and down since it was last computed afresh. */
export let value: f64 = 0;
export let travel: f64 = 0;

let reach: f64 = 0;

export function createPairs(variableCount: i32, pairs: i32): void {
  variables = variableCount;
  size = pairs;
  values = Floats.of(2 * size);
  lower = Floats.of(size);
  upper = Floats.of(size);
  lowest = Floats.of(size);
  highest = Floats.of(size);
  weights = Floats.of(size);
  outside = IndexSet.of(size);
  wrongSigned = IndexSet.of(size);
  reach = FIRST_REACH;
}

export function multiplyReach(factor: f64): void {
  reach *= factor;
}

/** To be called when the pair's bounds or the reach have changed. */
export function placeStops(pair: i32): void {
  lowest[pair] = max(lower[pair], min(upper[pair], 0) - reach);
  highest[pair] = min(upper[pair], max(lower[pair], 0) + reach);
}

export function setValue(objective: f64, travelled: f64): void {
  value = objective;
  travel = travelled;
}

export function addToValue(change: f64): void {
  setValue(value + change, travel + abs(change));
}

/** Subtracts so many times the basis's vector from the basic values. */
export function move(length: f64): void {
  if (length === 0) return;
  for (let k = 0, end = count; k < end; k++) {
    const column = columnAt[nonzeros[k]];
    values[column] -= length * vector[nonzeros[k]];
    inline.always(inspect(column));
  }
}

/** Notes a basic column that is not as it should be. */
export function inspect(column: i32): void {
  const now = values[column];
  if (column >= size) {
    if (inline.always(isWrongSigned(column - size))) wrongSigned.add(column - size);
  } else if (now < lower[column] - PRIMAL_TOLERANCE || now > upper[column] + PRIMAL_TOLERANCE) outside.add(column);
}

export function isWrongSigned(pair: i32): bool {
  const dual = values[size + pair];
  return dual > DUAL_TOLERANCE ? values[pair] > lowest[pair] : dual < -DUAL_TOLERANCE && values[pair] < highest[pair];
}
