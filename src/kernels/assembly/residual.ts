// Residual updates with RMS normalisation (Zhang and Sennrich 2019), which keeps a state bounded over any number of rounds.
import { product } from './matrix';

/** Added to a row's mean square, so that a row of zeros stays one. */
const MIN_SQUARE: f32 = 1e-2;
/** So many rows stay in the cache from one product to the next. */
const TILE: usize = 64;

/**
 * out = normalise(state + update), where update = relu([state, input] · weights + bias). Unless `isKept`, `updates` need
 * hold only one tile, and `out` may be `state`.
 */
export function addUpdate(
  out: usize,
  scales: usize,
  updates: usize,
  isKept: bool,
  state: usize,
  input: usize,
  weights: usize,
  bias: usize,
  rows: usize,
  width: usize,
): void {
  const steps = width >> 2;
  for (let row: usize = 0; row < rows; row += TILE) {
    const count = min(TILE, rows - row);
    const at = row * width;
    const update = isKept ? updates + at : updates;
    product(update, bias, 0, state + at, width, 4, weights, count, steps, width, width, f32.NEGATIVE_INFINITY);
    product(update, update, width, input + at, width, 4, weights + steps * width, count, steps, width, width, 0);
    normaliseSum(out + at, scales + 4 * row, state + at, update, count, width);
  }
}

/** Leaves in `scales` what each row was multiplied by. */
export function normaliseSum(out: usize, scales: usize, one: usize, other: usize, rows: usize, width: usize): void {
  const share = f32x4.splat(4 / <f32>width);
  for (let row: usize = 0; row < rows; row++) {
    const end = (row + 1) * width;
    let squares = f32x4.splat(0);
    for (let at = row * width; at < end; at += 32) {
      const low = f32x4.add(v128.load(one + at), v128.load(other + at));
      const high = f32x4.add(v128.load(one + at, 16), v128.load(other + at, 16));
      v128.store(out + at, low);
      v128.store(out + at, high, 16);
      squares = f32x4.add(squares, f32x4.relaxed_madd(low, low, f32x4.mul(high, high)));
    }
    const meanSquare = f32x4.relaxed_madd(sumOfLanes(squares), share, f32x4.splat(MIN_SQUARE));
    const scale = f32x4.div(f32x4.splat(1), f32x4.sqrt(meanSquare));
    v128.store32_lane(scales + 4 * row, scale, 0);
    for (let at = row * width; at < end; at += 32) {
      v128.store(out + at, f32x4.mul(scale, v128.load(out + at)));
      v128.store(out + at, f32x4.mul(scale, v128.load(out + at, 16)), 16);
    }
  }
}

/** Turns the gradient of the normalised rows into that of the sums, in place. */
export function normaliseBackward(dOut: usize, out: usize, scales: usize, rows: usize, width: usize): void {
  const share = f32x4.splat(4 / <f32>width);
  for (let row: usize = 0; row < rows; row++) {
    const end = (row + 1) * width;
    let along = f32x4.splat(0);
    for (let at = row * width; at < end; at += 16) {
      along = f32x4.relaxed_madd(v128.load(dOut + at), v128.load(out + at), along);
    }
    const mean = f32x4.mul(sumOfLanes(along), share);
    const scale = v128.load32_splat(scales + 4 * row);
    for (let at = row * width; at < end; at += 16) {
      v128.store(dOut + at, f32x4.mul(scale, f32x4.relaxed_nmadd(mean, v128.load(out + at), v128.load(dOut + at))));
    }
  }
}

function sumOfLanes(lanes: v128): v128 {
  const halves = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.add(halves, v128.shuffle<f32>(halves, halves, 1, 0, 3, 2));
}
