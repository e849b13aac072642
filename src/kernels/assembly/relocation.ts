// Annealing over moves that lower one variable and raise another: a rival of the first, or any.
// The products are a square matrix, so a proposal costs three reads.

import { Layout, loadRandom, next, rowAt, saveRandom, flipVariable } from './walk';

/** A move that costs more temperatures than this is refused without a draw. */
const HOPELESS: f64 = 14;

export function relocations(layout: Layout, count: i32, temperature: f64): void {
  const state = layout.state;
  const size = layout.size;
  const slope = layout.slope;
  const ones = layout.ones;
  const onesCount = listOnes(layout);
  const limit = <i64>(HOPELESS * temperature);
  loadRandom(state);
  for (let made = 0; made < count && onesCount > 0; made++) {
    const draw = next();
    const slot = ones + 4 * (((draw & 0xffff) * onesCount) >> 16);
    const from = load<usize>(slot);
    const firstRival = load<usize>(layout.rivalStart + 4 * from);
    const rivalCount = load<usize>(layout.rivalStart + 4 * from, 4) - firstRival;
    const to: usize =
      made & 1 && rivalCount > 0
        ? load<usize>(layout.rivalIndex + 4 * (firstRival + (((draw >> 16) * rivalCount) >> 16)))
        : ((draw >> 16) * size) >> 16;
    const rise = load<i32>(slope + 4 * to) - load<i32>(layout.products + 4 * (from * size + to));
    const cost = <i64>rise - <i64>load<i32>(slope + 4 * from);
    if (cost > limit || load<f32>(layout.direction + 4 * to) <= 0) continue;
    if (cost > 0 && <f64>next() / 4294967296.0 >= Math.exp(-(<f64>cost) / temperature)) continue;
    if (!keepsRows(layout, from, to)) continue;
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

function keepsRows(layout: Layout, from: usize, to: usize): bool {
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
