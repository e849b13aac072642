// Tabu search over single flips, for a binary problem with few rows. Every flip is scored in one vector pass.
// The objective is held in integers, so it never drifts. Rows are soft: their weights adapt so that the walk keeps
// crossing the boundary, where a flip out and a flip back make a swap.

/** Addresses and sizes, in the order in which `SelectionKernel` lays them out. */
@unmanaged
class Layout {
  /** A multiple of 4. Variables that only fill up are tabu for ever. */
  size: usize;
  rowCount: usize;
  /** i32: the objective's change for each unit that a variable rises. */
  slope: usize;
  /** f32: +1 where a flip raises the variable, −1 where it lowers it. */
  direction: usize;
  tabuUntil: usize;
  /** f32, twice the size, so that any window of it can be read. */
  noise: usize;
  /** f32, by block of four variables and then by row: what a flip adds to the row. */
  steps: usize;
  /** f64, by variable and then by row. */
  coefficients: usize;
  /** One `Row` each. */
  rows: usize;
  /** Three vectors for each row, as the pass reads them. */
  splats: usize;
  /** i32: a square matrix if `start` is 0, or else the values of a sparse one. */
  products: usize;
  start: usize;
  index: usize;
  /** The directions at the best feasible point of the round. */
  best: usize;
  state: State;
}

@unmanaged
class State {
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
  /** Of a row that holds while another is broken. */
  idleDecay: f64;
}

@unmanaged
class Row {
  activity: f64;
  lower: f64;
  upper: f64;
  weight: f64;
  lightest: f64;
  heaviest: f64;
}

const ROW_SIZE: usize = 48;

let random: u32 = 1;
let bestFeasibleGain: f32 = 0;

/** Makes up to `count` moves, and stops early when `patience` of them have brought no better point. Gives the number made. */
export function selectionMoves(layout: Layout, count: i32, patience: i32): i32 {
  const state = layout.state;
  random = <u32>state.random;
  let made = 0;
  for (; made < count && state.moves - state.lastProgress < <f64>patience; made++) {
    const move = <i32>state.moves + 1;
    state.moves = <f64>move;
    let chosen = scan(layout, move);
    if (state.objective + <f64>bestFeasibleGain < state.bestObjective) keepBestNeighbour(layout);
    if (chosen < 0) chosen = anyVariable(layout);
    const isRise = load<f32>(layout.direction + 4 * chosen) > 0;
    selectionFlip(layout, chosen);
    const tenure = isRise ? state.riseTenure : state.fallTenure;
    store<i32>(layout.tabuUntil + 4 * chosen, move + 2 + <i32>(tenure * (0.25 + <f64>next() / 4294967296.0)));
    adaptWeights(layout);
  }
  state.random = <f64>random;
  return made;
}

export function selectionFlip(layout: Layout, variable: usize): void {
  const size = layout.size;
  const slope = layout.slope;
  const direction = load<f32>(layout.direction + 4 * variable);
  const sign = <i32>direction;
  layout.state.objective += <f64>sign * <f64>load<i32>(slope + 4 * variable);
  store<f32>(layout.direction + 4 * variable, -direction);
  if (layout.start === 0) {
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

/** The best flip that is not tabu, or −1. Leaves the best gain of any flip that ends feasible in `bestFeasibleGain`. */
function scan(layout: Layout, move: i32): i32 {
  const splats = layout.splats;
  const splatsEnd = splats + 48 * layout.rowCount;
  for (let row: usize = 0; row < layout.rowCount; row++) {
    const values = rowAt(layout, row);
    v128.store(splats + 48 * row, f32x4.splat(<f32>(values.activity - values.upper)));
    v128.store(splats + 48 * row, f32x4.splat(<f32>(values.lower - values.activity)), 16);
    v128.store(splats + 48 * row, f32x4.splat(<f32>values.weight), 32);
  }
  const slope = layout.slope;
  const direction = layout.direction;
  const tabuUntil = layout.tabuUntil;
  const noise = layout.noise + 4 * (next() % <u32>layout.size);
  const noiseScale = f32x4.splat(<f32>layout.state.noiseScale);
  const zero = f32x4.splat(0);
  const now = i32x4.splat(move);
  let lowest = f32x4.splat(f32.MAX_VALUE);
  let lowestAt = i32x4.splat(-4);
  let feasibleGain = f32x4.splat(f32.MAX_VALUE);
  let steps = layout.steps;
  for (let at: usize = 0, end = layout.size * 4; at < end; at += 16) {
    const gain = f32x4.mul(f32x4.convert_i32x4_s(v128.load(slope + at)), v128.load(direction + at));
    let penalty = zero;
    for (let row = splats; row < splatsEnd; row += 48, steps += 16) {
      const step = v128.load(steps);
      const excess = f32x4.pmax(f32x4.add(v128.load(row), step), f32x4.sub(v128.load(row, 16), step));
      penalty = f32x4.add(penalty, f32x4.mul(f32x4.pmax(excess, zero), v128.load(row, 32)));
    }
    // All ones is a NaN, which loses every comparison.
    feasibleGain = f32x4.pmin(feasibleGain, v128.or(gain, f32x4.gt(penalty, zero)));
    const noisy = f32x4.add(f32x4.add(gain, penalty), f32x4.mul(v128.load(noise + at), noiseScale));
    const score = v128.or(noisy, i32x4.gt_s(v128.load(tabuUntil + at), now));
    lowestAt = i32x4.max_s(lowestAt, v128.or(i32x4.splat(<i32>at), v128.not(f32x4.lt(score, lowest))));
    lowest = f32x4.pmin(lowest, score);
  }
  bestFeasibleGain = min(
    min(f32x4.extract_lane(feasibleGain, 0), f32x4.extract_lane(feasibleGain, 1)),
    min(f32x4.extract_lane(feasibleGain, 2), f32x4.extract_lane(feasibleGain, 3)),
  );
  v128.store(splatsEnd, lowest);
  v128.store(splatsEnd, lowestAt, 16);
  let lane: usize = 0;
  for (let other: usize = 4; other < 16; other += 4)
    if (load<f32>(splatsEnd + other) < load<f32>(splatsEnd + lane)) lane = other;
  const block = load<i32>(splatsEnd + lane, 16);
  return block < 0 ? -1 : (block + <i32>lane) >> 2;
}

/** Looks again, in double precision, for the neighbour that the pass saw, and keeps it if it is the round's best. */
function keepBestNeighbour(layout: Layout): void {
  const state = layout.state;
  const rowCount = layout.rowCount;
  let found = -1;
  for (let variable: usize = 0; variable < layout.size; variable++) {
    const direction = <f64>load<f32>(layout.direction + 4 * variable);
    const objective = state.objective + direction * <f64>load<i32>(layout.slope + 4 * variable);
    let isBetter = objective < state.bestObjective && direction !== 0;
    for (let row: usize = 0; isBetter && row < rowCount; row++) {
      const values = rowAt(layout, row);
      const activity = values.activity + direction * load<f64>(layout.coefficients + 8 * (variable * rowCount + row));
      isBetter = activity >= values.lower && activity <= values.upper;
    }
    if (!isBetter) continue;
    state.bestObjective = objective;
    found = <i32>variable;
  }
  if (found < 0) return;
  state.lastProgress = state.moves;
  memory.copy(layout.best, layout.direction, 4 * layout.size);
  store<f32>(layout.best + 4 * found, -load<f32>(layout.best + 4 * found));
}

function adaptWeights(layout: Layout): void {
  const state = layout.state;
  let isFeasible = true;
  for (let row: usize = 0; row < layout.rowCount; row++) isFeasible = isFeasible && holds(rowAt(layout, row));
  const decay = 1 - (isFeasible ? state.decay : state.idleDecay);
  for (let row: usize = 0; row < layout.rowCount; row++) {
    const values = rowAt(layout, row);
    values.weight = min(
      values.heaviest,
      max(values.lightest, values.weight * (holds(values) ? decay : 1 + state.growth)),
    );
  }
}

function holds(row: Row): bool {
  return row.activity >= row.lower && row.activity <= row.upper;
}

function rowAt(layout: Layout, row: usize): Row {
  return changetype<Row>(layout.rows + ROW_SIZE * row);
}

function anyVariable(layout: Layout): i32 {
  let variable = next() % <u32>layout.size;
  while (load<f32>(layout.direction + 4 * variable) === 0) variable--;
  return <i32>variable;
}

/** Marsaglia's xorshift. */
function next(): u32 {
  random ^= random << 13;
  random ^= random >> 17;
  random ^= random << 5;
  return random;
}
