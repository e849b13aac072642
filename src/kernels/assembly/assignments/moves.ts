import { Layout, NONE } from './layout';
import { applyFactors, updateSlopes } from './products';
import { clearRows, commitRows, addActivities, recomputePenalty } from './rows';

/** Recomputes the state from the items' choices, which clears the rounding errors of single precision. */
export function refresh(layout: Layout): void {
  memory.copy(layout.slope, layout.linear, layout.choices);
  memory.fill(layout.holder, 255, layout.places);
  clearRows(layout);
  for (let item: usize = 0; item < layout.items; item += 4) {
    const choice = load<usize>(layout.chosen + item);
    setChoice(layout, item, choice);
    addActivities(layout, choice, 1);
    if (layout.factorCount) applyFactors(layout, item, NONE, NONE, load<usize>(layout.placeOf + choice));
    else updateSlopes(layout, NONE, choice);
  }
  let twice: f64 = 0;
  for (let item: usize = 0; item < layout.items; item += 4) {
    const choice = load<usize>(layout.chosen + item);
    twice += <f64>load<f32>(layout.slope + choice) + <f64>load<f32>(layout.linear + choice);
  }
  layout.state.objective = twice / 2;
  recomputePenalty(layout);
  keepIfBest(layout);
}

/** Moves an item to the choice `to`. Unless `other` is `NONE`, that item takes the place that is left. */
export function move(layout: Layout, item: usize, to: usize, other: usize, change: f32): void {
  const from = load<usize>(layout.chosen + item);
  const fromPlace = load<usize>(layout.position + item);
  if (layout.factorCount) applyFactors(layout, item, other, fromPlace, load<usize>(layout.placeOf + to));
  store<usize>(layout.holder + fromPlace, NONE);
  reassign(layout, item, from, to);
  if (other !== NONE) reassign(layout, other, load<usize>(layout.chosen + other), choiceAt(layout, other, fromPlace));
  layout.state.objective += <f64>change;
  keepIfBest(layout);
}

function choiceAt(layout: Layout, item: usize, place: usize): usize {
  return load<usize>(layout.table + (item >> 2) * layout.places + place);
}

function reassign(layout: Layout, item: usize, from: usize, to: usize): void {
  if (!layout.factorCount) updateSlopes(layout, from, to);
  if (layout.rowCount) {
    commitRows(layout, from, -1);
    commitRows(layout, to, 1);
  }
  setChoice(layout, item, to);
}

function setChoice(layout: Layout, item: usize, choice: usize): void {
  const place = load<usize>(layout.placeOf + choice);
  store<usize>(layout.chosen + item, choice);
  store<usize>(layout.position + item, place);
  if (layout.isExclusive) store<usize>(layout.holder + place, item);
}

function keepIfBest(layout: Layout): void {
  const state = layout.state;
  if (state.violatedCount > 0 || state.objective >= state.bestObjective) return;
  // An improvement that may be a rounding error is kept, but does not count as progress.
  if (state.objective + 1e-6 * abs(state.objective) < state.bestObjective) state.lastProgress = state.moves;
  state.bestObjective = state.objective;
  memory.copy(layout.best, layout.chosen, layout.items);
}
