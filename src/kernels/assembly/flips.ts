// One-flip tabu search for a binary problem with few rows. One SIMD pass scores every flip. The objective is held in
// integers, so it never drifts. Violated rows are penalised, with weights that adapt so that the search oscillates
// across the boundary of the feasible region; a flip out of it and one back in amount to a swap.

import { Layout, loadRandom, nextRandom, Row, rowAt, saveRandom, flipVariable } from './walk';

export { relocations } from './relocation';
export { flipVariable };

let bestFeasibleGain: f32 = 0;

/** Makes up to `count` moves, but stops after `patience` without a new best point. Returns the number made. */
export function tabuMoves(layout: Layout, count: i32, patience: i32): i32 {
  const state = layout.state;
  loadRandom(state);
  let made = 0;
  for (; made < count && state.moves - state.lastProgress < <f64>patience; made++) {
    const move = <i32>state.moves + 1;
    state.moves = <f64>move;
    let chosen = bestFlip(layout, move);
    if (state.objective + <f64>bestFeasibleGain < state.bestObjective) keepBestNeighbour(layout);
    if (chosen < 0) chosen = randomVariable(layout);
    const isRise = load<f32>(layout.direction + 4 * chosen) > 0;
    flipVariable(layout, chosen);
    const tenure = isRise ? state.riseTenure : state.fallTenure;
    store<i32>(layout.tabuUntil + 4 * chosen, move + 2 + <i32>(tenure * (0.25 + <f64>nextRandom() / 4294967296.0)));
    adaptWeights(layout);
  }
  saveRandom(state);
  return made;
}

/** The best non-tabu flip, or −1. Sets `bestFeasibleGain` to the least change of the objective by a feasible flip. */
function bestFlip(layout: Layout, move: i32): i32 {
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
  const tilt = layout.tilt;
  const noise = layout.noise + 4 * (nextRandom() % <u32>layout.size);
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
    // A mask of all ones is a NaN, which loses every comparison.
    feasibleGain = f32x4.pmin(feasibleGain, v128.or(gain, f32x4.gt(penalty, zero)));
    const bias = f32x4.add(v128.load(tilt + at), f32x4.mul(v128.load(noise + at), noiseScale));
    const noisy = f32x4.add(f32x4.add(gain, penalty), bias);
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

/** Finds the best feasible neighbour again in double precision, and keeps it if it is the round's best point. */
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
  for (let row: usize = 0; row < layout.rowCount; row++) isFeasible = isFeasible && isSatisfied(rowAt(layout, row));
  const decay = 1 - (isFeasible ? state.decay : state.idleDecay);
  for (let row: usize = 0; row < layout.rowCount; row++) {
    const values = rowAt(layout, row);
    values.weight = min(
      values.maxWeight,
      max(values.minWeight, values.weight * (isSatisfied(values) ? decay : 1 + state.growth)),
    );
  }
}

function isSatisfied(row: Row): bool {
  return row.activity >= row.lower && row.activity <= row.upper;
}

function randomVariable(layout: Layout): i32 {
  let variable = nextRandom() % <u32>layout.size;
  while (load<f32>(layout.direction + 4 * variable) === 0) variable--;
  return <i32>variable;
}
