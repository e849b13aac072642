// Simulated annealing over ejection chains: one flip, followed by flips that repair the rows that it violates.
// Depending on the rows, a chain is a swap (cardinality, knapsack or one-hot rows), the removal of conflicting
// neighbours, or a detour in a flow.

import { buildChain, undoChain } from './chains/chain';
import { Layout, ints, doubles } from './chains/layout';
import { violatesMoreThan, flipInRows } from './chains/rows';
import { advance, noiseOffset, offsetBelow } from './noise';

/** Whether the current point is the best of this run. It is copied only when the search is about to leave it. */
let isAtBest = false;

/** Proposes `count` chains. A point counts as the best only if it is below `cutoff`. */
export function anneal(layout: Layout, count: i32, temperature: f64, cutoff: f64, seed: u32): void {
  const state = layout.state;
  let random = <u64>seed;
  for (let draw = 0; draw < count; draw++) {
    random = advance(random);
    if (!propose(layout, random)) continue;
    random = advance(random);
    const cost = state.cost;
    if (cost > temperature * <f64>load<f32>(layout.noise + noiseOffset(random))) {
      undoChain(layout);
      continue;
    }
    if (isAtBest && cost > 0) saveBestBeforeChain(layout, <i32>state.length);
    accept(layout);
    if (state.objective >= min(state.bestObjective, cutoff)) continue;
    state.bestObjective = state.objective;
    isAtBest = true;
  }
  if (isAtBest) saveBestBeforeChain(layout, 0);
}

/** The cost of a random chain, which is not applied. NaN if no feasible chain was found. */
export function sampleCost(layout: Layout, seed: u32): f64 {
  if (!propose(layout, advance(<u64>seed))) return NaN;
  undoChain(layout);
  return layout.state.cost;
}

/** Flips one variable, even if that violates rows. */
export function flip(layout: Layout, variable: i32): void {
  flipInRows(layout, variable);
  updateSlopes(layout, variable);
}

/** Whether it found a feasible chain. If so, the rows' activities include the chain already, but the slopes do not. */
function propose(layout: Layout, random: u64): bool {
  const first = <i32>(offsetBelow(random, layout.size << 2) >> 2);
  if (violatesMoreThan(layout, first, <i32>layout.state.maxViolated)) return false;
  if (buildChain(layout, first, random)) return true;
  undoChain(layout);
  return false;
}

function accept(layout: Layout): void {
  for (let k = 0; k < <i32>layout.state.length; k++) updateSlopes(layout, ints(layout.flips, k));
}

/** Completes a flip that `flipInRows` has begun. */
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

function saveBestBeforeChain(layout: Layout, length: i32): void {
  memory.copy(layout.best, layout.direction, layout.size << 3);
  for (let k = 0; k < length; k++) {
    const at = layout.best + ((<usize>ints(layout.flips, k)) << 3);
    store<f64>(at, -load<f64>(at));
  }
  isAtBest = false;
}
