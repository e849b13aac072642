// The quadratic objective, stored as flows and distances, as a dense matrix or as a sparse one.

import { Layout, NONE } from './layout';

/** The second-order term of an exchange: its change of the objective beyond the four slopes. Not for factors. */
export function interactionOf(layout: Layout, from: usize, to: usize, otherFrom: usize, otherTo: usize): f32 {
  if (!layout.hasMatrix) {
    const after = sparseProduct(layout, to, otherTo) + sparseProduct(layout, from, otherFrom);
    return after - sparseProduct(layout, to, otherFrom) - sparseProduct(layout, from, otherTo);
  }
  // Reads from the row of `from` where it can, as the rows of current choices are in the CPU's cache.
  const line = layout.matrix + (from >> 2) * layout.choices;
  const toLine = layout.matrix + (to >> 2) * layout.choices;
  const after = load<f32>(toLine + otherTo) + load<f32>(line + otherFrom);
  return layout.isExclusive ? after : after - load<f32>(toLine + otherFrom) - load<f32>(line + otherTo);
}

function sparseProduct(layout: Layout, one: usize, other: usize): f32 {
  const end = load<usize>(layout.productStart + one, 4);
  let low = load<usize>(layout.productStart + one);
  for (let high = end; low < high;) {
    const middle = ((low + high) >> 3) << 2;
    if (load<usize>(layout.productChoice + middle) < other) low = middle + 4;
    else high = middle;
  }
  return low < end && load<usize>(layout.productChoice + low) === other ? load<f32>(layout.productValue + low) : 0;
}

/** Updates the slopes for the move of `item`, and for the opposite move of `other` unless that is `NONE`. */
export function applyFactors(layout: Layout, item: usize, other: usize, fromPlace: usize, toPlace: usize): void {
  const items = layout.items;
  const places = layout.places;
  const scratch = layout.scratch;
  for (let factor: usize = 0; factor < layout.factorCount; factor++) {
    const distances = layout.distances + factor * (places >> 2) * places;
    const toLine = distances + (toPlace >> 2) * places;
    const fromLine = distances + (fromPlace >> 2) * places;
    for (let at: usize = 0; at < places; at += 16) {
      const left = fromPlace === NONE ? f32x4.splat(0) : v128.load(fromLine + at);
      v128.store(scratch + at, f32x4.sub(v128.load(toLine + at), left));
    }
    const flows = layout.flows + factor * (items >> 2) * items;
    const own = flows + (item >> 2) * items;
    const others = flows + (other >> 2) * items;
    for (let each: usize = 0, line = layout.slope; each < items; each += 4, line += places) {
      const flow = load<f32>(own + each) - (other === NONE ? 0 : load<f32>(others + each));
      if (flow === 0) continue;
      const times = f32x4.splat(flow);
      for (let at: usize = 0; at < places; at += 16)
        v128.store(line + at, f32x4.add(v128.load(line + at), f32x4.mul(times, v128.load(scratch + at))));
    }
  }
}

/** Updates the slopes for the move of one item, without factors. `from` may be `NONE`. */
export function updateSlopes(layout: Layout, from: usize, to: usize): void {
  if (!layout.isDense) {
    if (from !== NONE) addSparseLine(layout, from, -1);
    addSparseLine(layout, to, 1);
    return;
  }
  const slope = layout.slope;
  const end = layout.choices;
  const toLine = layout.matrix + (to >> 2) * end;
  // The matrix has an extra row of zeros, which stands for `NONE`.
  const fromLine = layout.matrix + ((from === NONE ? end : from) >> 2) * end;
  for (let at: usize = 0; at < end; at += 16) {
    const change = f32x4.sub(v128.load(toLine + at), v128.load(fromLine + at));
    v128.store(slope + at, f32x4.add(v128.load(slope + at), change));
  }
}

function addSparseLine(layout: Layout, choice: usize, sign: f32): void {
  const slope = layout.slope;
  const choices = layout.productChoice;
  const values = layout.productValue;
  const end = load<usize>(layout.productStart + choice, 4);
  for (let entry = load<usize>(layout.productStart + choice); entry < end; entry += 4) {
    const other = slope + load<usize>(choices + entry);
    store<f32>(other, load<f32>(other) + sign * load<f32>(values + entry));
  }
}
