// The outer loop: first every dual gets its right sign, and then one broken bound after another is made to hold.

import {
  addColumn,
  addToRow,
  clearVector,
  columnAt,
  createBasis,
  isStale,
  matrix,
  positionOf,
  renewFactors,
  solveVector,
} from './basis';
import { createDrive, drive, nearest, rayChanges, rayColumns } from './drive';
import { addWork, Floats, forgetAll, IndexSet, Ints, work } from './memory';
import {
  addToValue,
  createPairs,
  highest,
  inspect,
  isWrongSigned,
  lower,
  lowest,
  move,
  multiplyReach,
  outside,
  placeStops,
  PRIMAL_TOLERANCE,
  setValue,
  size,
  travel,
  upper,
  value,
  values,
  variables,
  weights,
  wrongSigned,
} from './pairs';

/** In the order of `ENDINGS` in active-set-kernel.ts. */
const MINIMUM: i32 = 0;
const ABOVE: i32 = 1;
const INFEASIBLE: i32 = 2;
const UNFINISHED: i32 = 3;
const PAUSED: i32 = 4;

/** A bound that cannot be met by less than this is widened, as rows in rounded decimals often miss each other so. */
const FORGIVEN: f64 = 1e-7;
/** Values are computed afresh once the objective has travelled so many times its size. */
const LONGEST_TRAVEL: f64 = 1e5;
/** After so many steps that gain nothing, the costs are shifted a little to break ties, until the end is in sight. */
const STALL: i32 = 30;
const SHIFT: f64 = 1e-6;
/** So many steps for each pair, with no change of bounds, mean a cycle. */
const MAX_STEPS: i32 = 30;
/** A solve starts afresh once it has taken this much more work than the last that did. */
const PATIENCE: f64 = 2e6;

let cost = changetype<Floats>(0);
let shifts = changetype<Floats>(0);
let isShifted = false;
let rebounded = changetype<IndexSet>(0);
let moved = changetype<Ints>(0);
let changes = changetype<Floats>(0);
let stalled: i32 = 0;
let steps: i32 = 0;
/** The work at the last change of bounds or restart, whether it was a restart, and what the last minimum from one took. */
let startedAt: f64 = 0;
let isCold = false;
let coldWork: f64 = 0;

/** The caller then fills the matrix, the costs and the bounds, and calls `restart`. */
export function create(variableCount: i32, pairs: i32, entries: i32): void {
  forgetAll();
  createBasis(pairs, entries);
  createPairs(variableCount, pairs);
  createDrive();
  cost = Floats.of(pairs);
  shifts = Floats.of(pairs);
  rebounded = IndexSet.of(pairs);
  moved = Ints.of(pairs);
  changes = Floats.of(pairs);
  isShifted = false;
  stalled = 0;
  steps = 0;
  coldWork = Infinity;
}

/** In the order of `ARRAYS` in active-set-kernel.ts. */
export function addresses(): Ints {
  const list = Ints.of(9);
  list[0] = changetype<i32>(matrix.start);
  list[1] = changetype<i32>(matrix.index);
  list[2] = changetype<i32>(matrix.value);
  list[3] = changetype<i32>(cost);
  list[4] = changetype<i32>(lower);
  list[5] = changetype<i32>(upper);
  list[6] = changetype<i32>(values);
  list[7] = changetype<i32>(rayColumns);
  list[8] = changetype<i32>(rayChanges);
  return list;
}

/** Every variable at rest at the point of its range nearest zero, and no row binding. */
export function restart(): void {
  startedAt = work;
  isCold = true;
  isShifted = false;
  for (let pair = 0; pair < size; pair++) {
    placeStops(pair);
    columnAt[pair] = pair < variables ? size + pair : pair;
    values[pair] = pair < variables ? min(upper[pair], max(lower[pair], 0)) : 0;
    values[size + pair] = 0;
    weights[pair] = 1;
    shifts[pair] = 0;
  }
  renewFactors();
  recompute();
}

export function setBounds(pair: i32, low: f64, high: f64): void {
  lower[pair] = low;
  upper[pair] = high;
  placeStops(pair);
  rebounded.add(pair);
  steps = 0;
  startedAt = work;
}

export function widenReach(factor: f64): void {
  multiplyReach(factor);
  for (let pair = 0; pair < size; pair++) setBounds(pair, lower[pair], upper[pair]);
}

export function solve(cutoff: f64, lastWork: f64): i32 {
  followBounds();
  for (; steps < 1000 + MAX_STEPS * size; steps++) {
    if (work > lastWork) return PAUSED;
    // On a degenerate problem, an old basis can be far dearer to mend than a new one is to build.
    if (!isCold && work - startedAt > coldWork + PATIENCE) restart();
    if (isStale()) refactorise();
    if (wrongSigned.size > 0) {
      if (!release(wrongSigned.takeAt(wrongSigned.size - 1))) refactorise();
      continue;
    }
    if (stalled > STALL) shiftCosts();
    const pair = value > cutoff ? -1 : furthestOutside();
    if (pair >= 0) {
      if (!bringInside(pair)) return end(INFEASIBLE);
    } else if (isShifted || !(travel <= LONGEST_TRAVEL * max(1, abs(value)))) {
      for (let each = 0; each < size; each++) shifts[each] = 0;
      isShifted = false;
      refine();
    } else return end(value > cutoff ? ABOVE : MINIMUM);
  }
  return UNFINISHED;
}

function end(ending: i32): i32 {
  if (isCold) coldWork = ending === MINIMUM ? work - startedAt : max(coldWork, work - startedAt);
  isCold = false;
  startedAt = work;
  return ending;
}

/** Removes the rounding that has gathered in the basic values. */
export function refine(): void {
  recompute();
  if (!isFinite(value)) restart();
}

function recompute(): void {
  clearVector();
  for (let pair = 0; pair < size; pair++) {
    if (positionOf[size + pair] < 0) values[size + pair] = 0;
    if (cost[pair] !== 0) addToRow(pair, cost[pair]);
    if (values[pair] !== 0) addColumn(pair, values[pair]);
    if (values[size + pair] !== shifts[pair]) addColumn(size + pair, values[size + pair] - shifts[pair]);
  }
  solveVector();
  move(1);
  // By the KKT equations, twice the objective is c'x plus each primal times its dual.
  let twice: f64 = 0;
  for (let pair = 0; pair < size; pair++) {
    twice += values[pair] * (cost[pair] + shifts[pair] + values[size + pair]);
    inspect(positionOf[pair] >= 0 ? pair : size + pair);
  }
  setValue(twice / 2, 0);
  addWork(10 * size);
}

function refactorise(): void {
  if (renewFactors()) refine();
  else restart();
}

/** Moves all nonbasic primals into their new bounds at once. */
function followBounds(): void {
  let count = 0;
  let gain: f64 = 0;
  clearVector();
  while (rebounded.size > 0) {
    const pair = rebounded.takeAt(rebounded.size - 1);
    if (positionOf[pair] >= 0) {
      outside.add(pair);
      continue;
    }
    wrongSigned.add(pair);
    const next = min(upper[pair], max(lower[pair], values[pair]));
    if (next === values[pair]) continue;
    moved[count] = pair;
    changes[count] = next - values[pair];
    values[pair] = next;
    addColumn(pair, changes[count]);
    gain += changes[count++] * values[size + pair];
  }
  if (count === 0) return;
  solveVector();
  move(1);
  for (let k = 0; k < count; k++) gain += changes[k] * values[size + moved[k]];
  addToValue(gain / 2);
}

/** Lets a nonbasic primal go downhill, until its slope is zero or it meets its other bound. */
function release(pair: i32): bool {
  if (positionOf[pair] >= 0 || !isWrongSigned(pair)) return true;
  return values[size + pair] < 0 ? drive(pair, pair, 1, highest[pair]) : drive(pair, pair, -1, lowest[pair]);
}

/** Raises the price of a broken bound until it holds. False if no price is enough. */
function bringInside(pair: i32): bool {
  const before = value;
  const sign: f64 = values[pair] < lower[pair] ? 1 : -1;
  const bounds = sign > 0 ? lower : upper;
  const isInside = drive(pair, size + pair, sign, bounds[pair]);
  stalled = value > before + 1e-12 ? 0 : stalled + 1;
  if (isInside || !(abs(bounds[pair] - nearest) <= FORGIVEN)) return isInside;
  bounds[pair] = nearest - sign * PRIMAL_TOLERANCE;
  placeStops(pair);
  return true;
}

/** Each miss is measured against the length of the step that would mend it. */
function furthestOutside(): i32 {
  let chosen = -1;
  let furthest: f64 = 0;
  addWork(2 * outside.size);
  for (let place = outside.size - 1; place >= 0; place--) {
    const pair = outside.members[place];
    const now = values[pair];
    const miss = now < lower[pair] ? lower[pair] - now : now - upper[pair];
    if (positionOf[pair] < 0 || miss <= PRIMAL_TOLERANCE + 1e-13 * abs(now)) outside.takeAt(place);
    else if (miss * miss > furthest * weights[pair]) {
      furthest = (miss * miss) / weights[pair];
      chosen = pair;
    }
  }
  return chosen;
}

/** Moves each dual that is near zero to its proper side, by an amount of its own. */
function shiftCosts(): void {
  for (let pair = 0; pair < size; pair++) {
    if (positionOf[pair] >= 0 || abs(values[size + pair]) > SHIFT) continue;
    const side = <i32>(values[pair] === lower[pair]) - <i32>(values[pair] === upper[pair]);
    const spread = <f64>pair * Math.SQRT2;
    const shift = <f64>side * SHIFT * (1 + spread - floor(spread));
    shifts[pair] += shift;
    values[size + pair] += shift;
    addToValue(shift * values[pair]);
  }
  addWork(4 * size);
  isShifted = true;
  stalled = 0;
}
