// The rows that moves do not keep by themselves. Each has a weight, which grows while it is broken.

import { WeightedRow } from '../weighted-row';
import { Layout, ROW_SIZE } from './layout';

function excess(row: WeightedRow, activity: f64): f64 {
  const over = activity - row.upper;
  const under = row.lower - activity;
  // One of the two is positive at most, and this form takes no branch.
  return (over + abs(over) + (under + abs(under))) / 2;
}

/** Adds a choice to the rows, or with a sign of −1 takes it out. Gives what that adds to the penalty. */
export function shiftRows(layout: Layout, choice: usize, sign: f64): f64 {
  let change: f64 = 0;
  const end = load<usize>(layout.columnStart + choice, 4);
  for (let entry = load<usize>(layout.columnStart + choice); entry < end; entry += 4) {
    const row = load<WeightedRow>(layout.columnRow + entry);
    const before = row.activity;
    const after = before + sign * load<f64>(layout.columnValue + 2 * entry);
    row.activity = after;
    change += row.weight * (excess(row, after) - excess(row, before));
  }
  return change;
}

/** The same, without the penalty. */
export function restoreRows(layout: Layout, choice: usize, sign: f64): void {
  const end = load<usize>(layout.columnStart + choice, 4);
  for (let entry = load<usize>(layout.columnStart + choice); entry < end; entry += 4)
    load<WeightedRow>(layout.columnRow + entry).activity += sign * load<f64>(layout.columnValue + 2 * entry);
}

/** The same, for a move that is made. */
export function commitRows(layout: Layout, choice: usize, sign: f64): void {
  const state = layout.state;
  const end = load<usize>(layout.columnStart + choice, 4);
  for (let entry = load<usize>(layout.columnStart + choice); entry < end; entry += 4) {
    const row = load<WeightedRow>(layout.columnRow + entry);
    const before = excess(row, row.activity);
    row.activity += sign * load<f64>(layout.columnValue + 2 * entry);
    const after = excess(row, row.activity);
    state.penalty += row.weight * (after - before);
    state.brokenCount += <f64>(<i32>(after > 0) - <i32>(before > 0));
  }
}

/** Broken rows grow dearer and all grow cheaper while none is, so the walk keeps crossing the boundary. */
export function adaptWeights(layout: Layout): void {
  const state = layout.state;
  const end = layout.rows + ROW_SIZE * layout.rowCount;
  for (let at = layout.rows; at < end; at += ROW_SIZE) {
    const row = changetype<WeightedRow>(at);
    if (state.brokenCount === 0) row.weight *= state.decay;
    else if (excess(row, row.activity) > 0) row.weight *= state.growth;
    row.weight = max(state.lightest, min(state.heaviest, row.weight));
  }
  sumRows(layout);
}

export function sumRows(layout: Layout): void {
  const state = layout.state;
  state.penalty = 0;
  state.brokenCount = 0;
  const end = layout.rows + ROW_SIZE * layout.rowCount;
  for (let at = layout.rows; at < end; at += ROW_SIZE) {
    const row = changetype<WeightedRow>(at);
    const violation = excess(row, row.activity);
    state.penalty += row.weight * violation;
    if (violation > 0) state.brokenCount++;
  }
}

export function clearRows(layout: Layout): void {
  const end = layout.rows + ROW_SIZE * layout.rowCount;
  for (let at = layout.rows; at < end; at += ROW_SIZE) changetype<WeightedRow>(at).activity = 0;
}

/** What a move from one choice to another would add to the penalty. */
export function penaltyOfMove(layout: Layout, from: usize, to: usize): f32 {
  const change = shiftRows(layout, from, -1) + shiftRows(layout, to, 1);
  restoreRows(layout, to, -1);
  restoreRows(layout, from, 1);
  return <f32>change;
}

export function penaltyOfExchange(layout: Layout, from: usize, to: usize, otherFrom: usize, otherTo: usize): f32 {
  const first = shiftRows(layout, from, -1) + shiftRows(layout, to, 1);
  const second = penaltyOfMove(layout, otherFrom, otherTo);
  restoreRows(layout, to, -1);
  restoreRows(layout, from, 1);
  return <f32>first + second;
}
