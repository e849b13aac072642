// Annealing over chains: one flip, and then whatever flips mend the rows that it breaks. The rows decide its shape. It
// is a swap under a cardinality, knapsack or one-hot row, the eviction of conflicting neighbours, or a detour in a flow.

import { build, undo } from './chains/chain';
import { Layout, ints, doubles } from './chains/layout';
import { breaksMoreThan, flipInRows } from './chains/rows';
import { advance, noiseOffset, offsetBelow } from './noise';

/** Whether the point is the best of the cooling, and has yet to be copied. */
let isAtBest = false;

/** Proposes `count` chains. A point counts as the best only if it is below `ceiling`. */
export function anneal(layout: Layout, count: i32, temperature: f64, ceiling: f64, seed: u32): void {
  const state = layout.state;
  let random = <u64>seed;
  for (let draw = 0; draw < count; draw++) {
    random = advance(random);
    if (!propose(layout, random)) continue;
    random = advance(random);
    const cost = state.cost;
    if (cost > temperature * <f64>load<f32>(layout.noise + noiseOffset(random))) {
      undo(layout);
      continue;
    }
    if (isAtBest && cost > 0) copyPointBefore(layout, <i32>state.length);
    take(layout);
    if (state.objective >= min(state.bestObjective, ceiling)) continue;
    state.bestObjective = state.objective;
    isAtBest = true;
  }
  if (isAtBest) copyPointBefore(layout, 0);
}

/** The cost of a random chain, which is not made. NaN if the draw gave none. */
export function sampleCost(layout: Layout, seed: u32): f64 {
  if (!propose(layout, advance(<u64>seed))) return NaN;
  undo(layout);
  return layout.state.cost;
}

/** Flips one variable, whatever that does to the rows. */
export function flip(layout: Layout, variable: i32): void {
  flipInRows(layout, variable);
  updateSlopes(layout, variable);
}

/** If it gives a chain, that is flipped in the rows already. */
function propose(layout: Layout, random: u64): bool {
  const first = <i32>(offsetBelow(random, layout.size << 2) >> 2);
  if (breaksMoreThan(layout, first, <i32>layout.state.maxBroken)) return false;
  if (build(layout, first, random)) return true;
  undo(layout);
  return false;
}

function take(layout: Layout): void {
  for (let k = 0; k < <i32>layout.state.length; k++) updateSlopes(layout, ints(layout.flips, k));
}

/** For a variable that is flipped in the rows. */
function updateSlopes(layout: Layout, variable: i32): void {
  const by = -doubles(layout.direction, variable);
  const slope = layout.slope;
  const others = layout.productIndex;
  const products = layout.productValue;
  layout.state.objective += by * doubles(slope, variable);
  const end = ints(layout.productStart, variable + 1);
  for (let entry = ints(layout.productStart, variable); entry < end; entry++) {
    const other = slope + ((<usize>ints(others, entry)) << 3);
    store<f64>(other, load<f64>(other) + by * doubles(products, entry));
  }
}

function copyPointBefore(layout: Layout, length: i32): void {
  memory.copy(layout.best, layout.direction, layout.size << 3);
  for (let k = 0; k < length; k++) {
    const at = layout.best + ((<usize>ints(layout.flips, k)) << 3);
    store<f64>(at, -load<f64>(at));
  }
  isAtBest = false;
}
