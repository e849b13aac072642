// One step of the method: it removes the infeasibility of one pair, while the other duals stay feasible.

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
import { Floats, Ints, listOf, work } from '../memory';
import {
  addToValue,
  DUAL_TOLERANCE,
  highest,
  noteInfeasibility,
  lowest,
  move,
  setValue,
  size,
  variation,
  value,
  values,
  variables,
  weights,
} from './pairs';

/** How far a dual may pass zero so that a larger pivot can be taken (the ratio test of Harris 1973). */
const HARRIS_TOLERANCE: f64 = 2e-10;
/** As a share of a column's largest entry. */
const SMALLEST_PIVOT: f64 = 1e-10;

/** A cap on the Devex weights, which are only estimates and would grow without limit. */
const MAX_DEVEX_WEIGHT: f64 = 1e6;

/** A step cannot pause, and its exchanges slow each other down. It is given up after this much work, about half a second. */
const MAX_STEP_WORK: f64 = 4e8;

/** Whether the last step was given up. */
export let isGivenUp = false;
/** After an unbounded step: the primal's closest value to its target, and the ray. */
export let nearest: f64 = 0;
export let rayColumns = changetype<Ints>(0);
export let rayChanges = changetype<Floats>(0);
export let rayLength: i32 = 0;

let blockers = changetype<Ints>(0);
let steps = changetype<Floats>(0);

export function createDrive(): void {
  blockers = listOf<i32>(size);
  steps = listOf<f64>(2 * size);
  rayColumns = listOf<i32>(size + 1);
  rayChanges = listOf<f64>(size + 1);
}

/**
 * Moves the pair's nonbasic column `first` until its primal is at `target`, or, where that column is the primal, until
 * its dual is zero. When another dual comes to zero first, it leaves the basis and its primal moves next.
 * If the step is unbounded or given up, it is undone and the result is false.
 */
export function drive(pair: i32, first: i32, heading: f64, target: f64): bool {
  const dual = size + pair;
  const valueBefore = value;
  let entering = first;
  let sign = heading;
  let made = 0;
  nearest = NaN;
  const lastWork = work + MAX_STEP_WORK;
  for (; made < 2 * size; made++) {
    isGivenUp = work > lastWork;
    if (isGivenUp) break;
    clearVector();
    addColumn(entering, 1);
    solveVector();
    const smallest = SMALLEST_PIVOT * largest;
    const primalRate = entering === pair ? sign : -sign * vector[positionOf[pair]];
    const dualRate = entering === dual ? sign : -sign * vector[positionOf[dual]];
    if (entering === dual && abs(primalRate) <= smallest) weights[pair] = squaredNormOfDualStep();
    const toTarget =
      entering === pair || heading * primalRate > smallest ? (target - values[pair]) / primalRate : Infinity;
    const toZeroDual = first === pair && heading * dualRate > smallest ? -values[dual] / dualRate : Infinity;
    const own = max(0, min(toTarget, toZeroDual));
    const blocker = ratioTest(pair, sign, own, smallest);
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
      const leaving = toTarget <= toZeroDual ? pair : dual;
      values[leaving] = leaving === pair ? target : 0;
      if (first === dual && entering < size) updateDevexWeights(pair, entering);
      if (leaving !== entering) exchange(positionOf[leaving], entering);
      noteInfeasibility(entering);
      noteInfeasibility(leaving === pair ? dual : pair);
      return true;
    }
    steps[made] = sign * length;
    sign = copysign<f64>(1, sign * vector[positionOf[blocker]]);
    exchange(positionOf[blocker], entering);
    noteInfeasibility(entering);
    entering = blocker - size;
  }
  while (made-- > 0) {
    const entered = undoExchange();
    values[entered] -= steps[made];
    move(-steps[made]);
  }
  setValue(valueBefore, variation);
  return false;
}

/** The ratio test: the basic dual that would change sign within `limit`, or −1. Near ties go to the largest pivot. */
function ratioTest(driven: i32, sign: f64, limit: f64, smallest: f64): i32 {
  let longest = limit;
  let found = 0;
  for (let k = 0, end = count; k < end; k++) {
    const pair = columnAt[nonzeros[k]] - size;
    if (pair < 0 || pair === driven) continue;
    const fall = sign * vector[nonzeros[k]];
    const room = copysign<f64>(1, fall) * values[size + pair];
    // A dual that is infeasible already does not block, as a later step repairs it.
    if (room < -DUAL_TOLERANCE || room > longest * abs(fall) || abs(fall) <= smallest) continue;
    if (fall > 0 ? values[pair] >= highest[pair] : values[pair] <= lowest[pair]) continue;
    longest = min(longest, max(0, room + HARRIS_TOLERANCE) / abs(fall));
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

/** The squared norm of the step in the rows' duals, including the entering dual's own step of 1. */
function squaredNormOfDualStep(): f64 {
  let sum: f64 = 1;
  for (let k = 0, end = count; k < end; k++)
    if (columnAt[nonzeros[k]] >= size + variables) sum += vector[nonzeros[k]] * vector[nonzeros[k]];
  return sum;
}

/** Updates the Devex weights after a simplex step in which `entering` replaces the pair's primal. */
function updateDevexWeights(pair: i32, entering: i32): void {
  const pivot = vector[positionOf[pair]];
  const ratio = weights[pair] / (pivot * pivot);
  for (let k = 0, end = count; k < end; k++) {
    const column = columnAt[nonzeros[k]];
    const change = vector[nonzeros[k]];
    if (column < size) weights[column] = min(MAX_DEVEX_WEIGHT, max(weights[column], ratio * change * change));
  }
  weights[entering] = min(MAX_DEVEX_WEIGHT, max(1, ratio));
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
