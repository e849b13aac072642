// Simulated annealing over swaps, which set one variable to 0 and another to 1. The second is in turn a neighbour of
// the first in the conflict graph and any variable. The quadratic matrix is dense, so evaluating a swap takes three
// reads.

import { Layout, loadRandom, nextRandom, rowAt, saveRandom, flipVariable } from './walk';

/** A swap that costs more than this many times the temperature is rejected without drawing a random number. */
const MAX_COST_IN_TEMPERATURES: f64 = 14;

export function relocations(layout: Layout, count: i32, temperature: f64): void {
  const state = layout.state;
  const size = layout.size;
  const slope = layout.slope;
  const ones = layout.ones;
  const onesCount = listOnes(layout);
  const limit = <i64>(MAX_COST_IN_TEMPERATURES * temperature);
  loadRandom(state);
  for (let made = 0; made < count && onesCount > 0; made++) {
    const draw = nextRandom();
    const slot = ones + 4 * (((draw & 0xffff) * onesCount) >> 16);
    const from = load<usize>(slot);
    const firstConflict = load<usize>(layout.conflictStart + 4 * from);
    const conflictCount = load<usize>(layout.conflictStart + 4 * from, 4) - firstConflict;
    const to: usize =
      made & 1 && conflictCount > 0
        ? load<usize>(layout.conflictIndex + 4 * (firstConflict + (((draw >> 16) * conflictCount) >> 16)))
        : ((draw >> 16) * size) >> 16;
    const rise = load<i32>(slope + 4 * to) - load<i32>(layout.products + 4 * (from * size + to));
    const cost = <i64>rise - <i64>load<i32>(slope + 4 * from);
    if (cost > limit || load<f32>(layout.direction + 4 * to) <= 0) continue;
    if (cost > 0 && <f64>nextRandom() / 4294967296.0 >= Math.exp(-(<f64>cost) / temperature)) continue;
    if (!staysFeasible(layout, from, to)) continue;
    if (cost > 0) keepIfBest(layout);
    flipVariable(layout, from);
    flipVariable(layout, to);
    store<usize>(slot, to);
  }
  keepIfBest(layout);
  saveRandom(state);
}

function listOnes(layout: Layout): u32 {
  let count: u32 = 0;
  for (let variable: usize = 0; variable < layout.size; variable++)
    if (load<f32>(layout.direction + 4 * variable) < 0) store<usize>(layout.ones + 4 * count++, variable);
  return count;
}

function staysFeasible(layout: Layout, from: usize, to: usize): bool {
  const rowCount = layout.rowCount;
  for (let row: usize = 0; row < rowCount; row++) {
    const values = rowAt(layout, row);
    const column = layout.coefficients + 8 * row;
    const activity = values.activity + load<f64>(column + 8 * to * rowCount) - load<f64>(column + 8 * from * rowCount);
    if (activity < values.lower || activity > values.upper) return false;
  }
  return true;
}

function keepIfBest(layout: Layout): void {
  const state = layout.state;
  if (state.objective >= state.bestObjective) return;
  state.bestObjective = state.objective;
  memory.copy(layout.best, layout.direction, 4 * layout.size);
}
