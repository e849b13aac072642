// The rows beyond the assignment's own. Each has a penalty weight, which grows while the row is violated.

import { WeightedRow } from '../weighted-row';
import { Layout, ROW_SIZE } from './layout';

function excess(row: WeightedRow, activity: f64): f64 {
  const over = activity - row.upper;
  const under = row.lower - activity;
  // One of the two is positive at most, and this form takes no branch.
  return (over + abs(over) + (under + abs(under))) / 2;
}

/** Adds a choice to the rows' activities, or with a sign of −1 removes it. Returns the change of the penalty. */
export function shiftPenalty(layout: Layout, choice: usize, sign: f64): f64 {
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

/** Updates the activities alone. */
export function addActivities(layout: Layout, choice: usize, sign: f64): void {
  const end = load<usize>(layout.columnStart + choice, 4);
  for (let entry = load<usize>(layout.columnStart + choice); entry < end; entry += 4)
    load<WeightedRow>(layout.columnRow + entry).activity += sign * load<f64>(layout.columnValue + 2 * entry);
}

/** Updates the activities, the penalty and the count of violated rows, for an accepted move. */
export function commitRows(layout: Layout, choice: usize, sign: f64): void {
  const state = layout.state;
  const end = load<usize>(layout.columnStart + choice, 4);
  for (let entry = load<usize>(layout.columnStart + choice); entry < end; entry += 4) {
    const row = load<WeightedRow>(layout.columnRow + entry);
    const before = excess(row, row.activity);
    row.activity += sign * load<f64>(layout.columnValue + 2 * entry);
    const after = excess(row, row.activity);
    state.penalty += row.weight * (after - before);
    state.violatedCount += <f64>(<i32>(after > 0) - <i32>(before > 0));
  }
}

/** Raises the weights of violated rows, or lowers all if none is, so that the search oscillates around feasibility. */
export function adaptWeights(layout: Layout): void {
  const state = layout.state;
  const end = layout.rows + ROW_SIZE * layout.rowCount;
  for (let at = layout.rows; at < end; at += ROW_SIZE) {
    const row = changetype<WeightedRow>(at);
    if (state.violatedCount === 0) row.weight *= state.decay;
    else if (excess(row, row.activity) > 0) row.weight *= state.growth;
    row.weight = max(state.minWeight, min(state.maxWeight, row.weight));
  }
  recomputePenalty(layout);
}

export function recomputePenalty(layout: Layout): void {
  const state = layout.state;
  state.penalty = 0;
  state.violatedCount = 0;
  const end = layout.rows + ROW_SIZE * layout.rowCount;
  for (let at = layout.rows; at < end; at += ROW_SIZE) {
    const row = changetype<WeightedRow>(at);
    const violation = excess(row, row.activity);
    state.penalty += row.weight * violation;
    if (violation > 0) state.violatedCount++;
  }
}

export function clearRows(layout: Layout): void {
  const end = layout.rows + ROW_SIZE * layout.rowCount;
  for (let at = layout.rows; at < end; at += ROW_SIZE) changetype<WeightedRow>(at).activity = 0;
}

/** The change of the penalty by a move, which is not applied. */
export function penaltyOfMove(layout: Layout, from: usize, to: usize): f32 {
  const change = shiftPenalty(layout, from, -1) + shiftPenalty(layout, to, 1);
  addActivities(layout, to, -1);
  addActivities(layout, from, 1);
  return <f32>change;
}

export function penaltyOfExchange(layout: Layout, from: usize, to: usize, otherFrom: usize, otherTo: usize): f32 {
  const first = shiftPenalty(layout, from, -1) + shiftPenalty(layout, to, 1);
  const second = penaltyOfMove(layout, otherFrom, otherTo);
  addActivities(layout, to, -1);
  addActivities(layout, from, 1);
  return <f32>first + second;
}
