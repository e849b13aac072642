// Shared by the tabu search of flips.ts and the annealing of relocation.ts: the memory layout, flips and random
// numbers.

import { WeightedRow } from './weighted-row';

/** Addresses and sizes, in the order in which `FlipKernel` lays them out. */
@unmanaged
export class Layout {
  /** The number of variables, padded to a multiple of 4. The padding is always tabu. */
  size: usize;
  rowCount: usize;
  isDense: usize;
  /** i32: the gradient of the objective at the current point. */
  slope: usize;
  /** f32: +1 where a flip raises the variable, −1 where it lowers it. */
  direction: usize;
  tabuUntil: usize;
  /** f32: random numbers that break ties. It is twice `size` long, so that a scan can start at any offset. */
  noise: usize;
  /** f32: a bias that is added to a flip's score, but not to the objective. */
  tilt: usize;
  /** f32, by block of four variables and then by row: the change of the row's activity by a flip. */
  steps: usize;
  /** f64, by variable and then by row. */
  coefficients: usize;
  /** One `Row` each. */
  rows: usize;
  /** Scratch for the scan: each row's two residuals and its weight, each repeated in four lanes. */
  splats: usize;
  /** i32: the quadratic coefficients, as a dense matrix or in CSR form. */
  products: usize;
  start: usize;
  index: usize;
  /** A copy of `direction` at the best feasible point of the round. */
  best: usize;
  state: State;
  /** i32: the variables that are 1, while relocating. */
  ones: usize;
  /** i32: the conflict graph, in CSR form. */
  conflictStart: usize;
  conflictIndex: usize;
}

@unmanaged
export class State {
  objective: f64;
  bestObjective: f64;
  moves: f64;
  lastProgress: f64;
  random: f64;
  riseTenure: f64;
  fallTenure: f64;
  noiseScale: f64;
  growth: f64;
  decay: f64;
  /** The decay of a satisfied row's weight while another row is violated. */
  idleDecay: f64;
}

@unmanaged
export class Row extends WeightedRow {
  minWeight: f64;
  maxWeight: f64;
}

const ROW_SIZE: usize = 48;

let random: u32 = 1;

export function flipVariable(layout: Layout, variable: usize): void {
  const size = layout.size;
  const slope = layout.slope;
  const direction = load<f32>(layout.direction + 4 * variable);
  const sign = <i32>direction;
  layout.state.objective += <f64>sign * <f64>load<i32>(slope + 4 * variable);
  store<f32>(layout.direction + 4 * variable, -direction);
  store<f32>(layout.tilt + 4 * variable, -load<f32>(layout.tilt + 4 * variable));
  if (layout.isDense) {
    const line = layout.products + variable * size * 4;
    const end = size * 4;
    if (sign > 0) {
      for (let at: usize = 0; at < end; at += 16)
        v128.store(slope + at, i32x4.add(v128.load(slope + at), v128.load(line + at)));
    } else {
      for (let at: usize = 0; at < end; at += 16)
        v128.store(slope + at, i32x4.sub(v128.load(slope + at), v128.load(line + at)));
    }
  } else {
    const index = layout.index;
    const products = layout.products;
    const end = 4 * load<usize>(layout.start + 4 * variable, 4);
    for (let at = 4 * load<usize>(layout.start + 4 * variable); at < end; at += 4) {
      const other = slope + 4 * load<usize>(index + at);
      store<i32>(other, load<i32>(other) + sign * load<i32>(products + at));
    }
  }
  const rowCount = layout.rowCount;
  for (let row: usize = 0; row < rowCount; row++) {
    rowAt(layout, row).activity += <f64>sign * load<f64>(layout.coefficients + 8 * (variable * rowCount + row));
    const step = layout.steps + 16 * ((variable >> 2) * rowCount + row) + 4 * (variable & 3);
    store<f32>(step, -load<f32>(step));
  }
}

export function rowAt(layout: Layout, row: usize): Row {
  return changetype<Row>(layout.rows + ROW_SIZE * row);
}

export function loadRandom(state: State): void {
  random = <u32>state.random;
}

export function saveRandom(state: State): void {
  state.random = <f64>random;
}

/** Marsaglia's xorshift. */
export function nextRandom(): u32 {
  random ^= random << 13;
  random ^= random >> 17;
  random ^= random << 5;
  return random;
}
