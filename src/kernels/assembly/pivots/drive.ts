// One pair is moved to where it belongs, while the other duals keep their signs.

import {
  addColumn,
  clearVector,
  columnAt,
  count,
  exchange,
  largest,
  nonzeros,
  positionOf,
  solveVector,
  undoExchange,
  vector,
} from './basis';
import { Floats, Ints } from './memory';
import {
  addToValue,
  DUAL_TOLERANCE,
  highest,
  inspect,
  lowest,
  move,
  setValue,
  size,
  travel,
  value,
  values,
  variables,
  weights,
} from './pairs';

/** How far a dual may pass zero so that a larger pivot can be taken (Harris 1973). */
const DUAL_LEEWAY: f64 = 2e-10;
/** As a share of a column's largest entry. */
const SMALLEST_PIVOT: f64 = 1e-10;

/** Weights that are only ever estimated would grow without end. */
const HEAVIEST: f64 = 1e6;

/** After a drive that nothing ended: how near its target the primal came, and how each column then changes. */
export let nearest: f64 = 0;
export let rayColumns = changetype<Ints>(0);
export let rayChanges = changetype<Floats>(0);
export let rayLength: i32 = 0;

let blockers = changetype<Ints>(0);
let steps = changetype<Floats>(0);

export function createDrive(): void {
  blockers = Ints.of(size);
  steps = Floats.of(2 * size);
  rayColumns = Ints.of(size + 1);
  rayChanges = Floats.of(size + 1);
}

/**
 * Moves the pair's nonbasic column `first` until its primal is at `target`, or, where that column is the primal, until
 * its dual is zero. When another dual comes to zero first, it leaves the basis and its primal moves next.
 * If nothing ends the move, all is taken back and the answer is false.
 */
export function drive(pair: i32, first: i32, heading: f64, target: f64): bool {
  const dual = size + pair;
  const valueBefore = value;
  let entering = first;
  let sign = heading;
  let made = 0;
  nearest = NaN;
  for (; made < 2 * size; made++) {
    clearVector();
    addColumn(entering, 1);
    solveVector();
    const smallest = SMALLEST_PIVOT * largest;
    const primalRate = entering === pair ? sign : -sign * vector[positionOf[pair]];
    const dualRate = entering === dual ? sign : -sign * vector[positionOf[dual]];
    if (entering === dual && abs(primalRate) <= smallest) weights[pair] = lengthOfPriceStep();
    const toTarget =
      entering === pair || heading * primalRate > smallest ? (target - values[pair]) / primalRate : Infinity;
    const toLevel = first === pair && heading * dualRate > smallest ? -values[dual] / dualRate : Infinity;
    const own = max(0, min(toTarget, toLevel));
    const blocker = firstToBlock(pair, sign, own, smallest);
    if (blocker < 0 && !(own < Infinity)) {
      nearest = values[pair];
      keepRay(entering, sign);
      break;
    }
    const length = blocker < 0 ? own : max(0, values[blocker] / (sign * vector[positionOf[blocker]]));
    addToValue((values[dual] + (dualRate * length) / 2) * primalRate * length);
    values[entering] += sign * length;
    move(sign * length);
    if (blocker < 0) {
      const leaving = toTarget <= toLevel ? pair : dual;
      values[leaving] = leaving === pair ? target : 0;
      if (first === dual && entering < size) reweigh(pair, entering);
      if (leaving !== entering) exchange(positionOf[leaving], entering);
      inspect(entering);
      inspect(leaving === pair ? dual : pair);
      return true;
    }
    steps[made] = sign * length;
    sign = copysign<f64>(1, sign * vector[positionOf[blocker]]);
    exchange(positionOf[blocker], entering);
    inspect(entering);
    entering = blocker - size;
  }
  while (made-- > 0) {
    const entered = undoExchange();
    values[entered] -= steps[made];
    move(-steps[made]);
  }
  setValue(valueBefore, travel);
  return false;
}

/** The basic dual that would take the wrong sign within `limit`, or −1. Among near ties, that with the largest pivot. */
function firstToBlock(driven: i32, sign: f64, limit: f64, smallest: f64): i32 {
  let longest = limit;
  let found = 0;
  for (let k = 0, end = count; k < end; k++) {
    const pair = columnAt[nonzeros[k]] - size;
    if (pair < 0 || pair === driven) continue;
    const fall = sign * vector[nonzeros[k]];
    const room = copysign<f64>(1, fall) * values[size + pair];
    // A dual that has the wrong sign already waits for its own turn.
    if (room < -DUAL_TOLERANCE || room > longest * abs(fall) || abs(fall) <= smallest) continue;
    if (fall > 0 ? values[pair] >= highest[pair] : values[pair] <= lowest[pair]) continue;
    longest = min(longest, max(0, room + DUAL_LEEWAY) / abs(fall));
    blockers[found++] = nonzeros[k];
  }
  if (longest === limit) return -1;
  let chosen = -1;
  let pivot: f64 = 0;
  for (let k = 0; k < found; k++) {
    const fall = sign * vector[blockers[k]];
    if (values[columnAt[blockers[k]]] / fall > longest || abs(fall) <= pivot) continue;
    pivot = abs(fall);
    chosen = columnAt[blockers[k]];
  }
  return chosen;
}

/** Squared, with the entering dual's own step of 1. */
function lengthOfPriceStep(): f64 {
  let sum: f64 = 1;
  for (let k = 0, end = count; k < end; k++)
    if (columnAt[nonzeros[k]] >= size + variables) sum += vector[nonzeros[k]] * vector[nonzeros[k]];
  return sum;
}

/** After a simplex step in which `entering` takes the place of the pair's primal. */
function reweigh(pair: i32, entering: i32): void {
  const pivot = vector[positionOf[pair]];
  const ratio = weights[pair] / (pivot * pivot);
  for (let k = 0, end = count; k < end; k++) {
    const column = columnAt[nonzeros[k]];
    const change = vector[nonzeros[k]];
    if (column < size) weights[column] = min(HEAVIEST, max(weights[column], ratio * change * change));
  }
  weights[entering] = min(HEAVIEST, max(1, ratio));
}

function keepRay(entering: i32, sign: f64): void {
  for (let k = 0; k < count; k++) {
    rayColumns[k] = columnAt[nonzeros[k]];
    rayChanges[k] = -sign * vector[nonzeros[k]];
  }
  rayColumns[count] = entering;
  rayChanges[count] = sign;
  rayLength = count + 1;
}
