// The small ops of the direct and mean-field networks. A backward kernel adds to the gradient that it is given.
import { logistic } from './attention';

/** out = oneShare · one + otherShare · other + constant */
export function blend(
  out: usize,
  one: usize,
  oneShare: f32,
  other: usize,
  otherShare: f32,
  constant: f32,
  size: usize,
): void {
  const oneShares = f32x4.splat(oneShare);
  const otherShares = f32x4.splat(otherShare);
  const constants = f32x4.splat(constant);
  for (let at: usize = 0; at < size; at += 16) {
    const sum = f32x4.add(f32x4.mul(oneShares, v128.load(one + at)), f32x4.mul(otherShares, v128.load(other + at)));
    v128.store(out + at, f32x4.add(sum, constants));
  }
}

/** Row k becomes factors[k] · row + shifts[k]. */
export function mapRows(out: usize, a: usize, factors: usize, shifts: usize, rows: usize, width: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    const factor = v128.load32_splat(factors + 4 * row);
    const shift = v128.load32_splat(shifts + 4 * row);
    for (let at = row * width, end = at + width; at < end; at += 16) {
      v128.store(out + at, f32x4.add(f32x4.mul(factor, v128.load(a + at)), shift));
    }
  }
}

export function sigmoid(out: usize, a: usize, size: usize): void {
  for (let at: usize = 0; at < size; at += 16) v128.store(out + at, inline.always(logistic(v128.load(a + at))));
}

export function sigmoidBackward(dA: usize, dOut: usize, out: usize, size: usize): void {
  for (let at: usize = 0; at < size; at += 16) {
    const value = v128.load(out + at);
    const slope = f32x4.mul(value, f32x4.sub(f32x4.splat(1), value));
    v128.store(dA + at, f32x4.add(v128.load(dA + at), f32x4.mul(slope, v128.load(dOut + at))));
  }
}

/** Copies `width` of each row, between matrices whose rows are `outStride` and `stride` apart. */
export function copyColumns(out: usize, outStride: usize, a: usize, stride: usize, rows: usize, width: usize): void {
  for (let row: usize = 0; row < rows; row++, out += outStride, a += stride) {
    for (let at: usize = 0; at < width; at += 32) {
      v128.store(out + at, v128.load(a + at));
      v128.store(out + at, v128.load(a + at, 16), 16);
    }
  }
}

export function addColumns(out: usize, outStride: usize, a: usize, stride: usize, rows: usize, width: usize): void {
  for (let row: usize = 0; row < rows; row++, out += outStride, a += stride) {
    for (let at: usize = 0; at < width; at += 16) {
      v128.store(out + at, f32x4.add(v128.load(out + at), v128.load(a + at)));
    }
  }
}

/** Gives each column mean 0 and variance 1, and leaves in `scales` what it was multiplied by. */
export function standardise(out: usize, scales: usize, a: usize, rows: usize, width: usize, minVariance: f32): void {
  const count = f32x4.splat(<f32>rows);
  const size = rows * width;
  for (let column: usize = 0; column < width; column += 16) {
    let sum = f32x4.splat(0);
    for (let at = column; at < size; at += width) sum = f32x4.add(sum, v128.load(a + at));
    const mean = f32x4.div(sum, count);
    let squares = f32x4.splat(0);
    for (let at = column; at < size; at += width) {
      const centred = f32x4.sub(v128.load(a + at), mean);
      squares = f32x4.add(squares, f32x4.mul(centred, centred));
    }
    const deviation = f32x4.sqrt(f32x4.add(f32x4.div(squares, count), f32x4.splat(minVariance)));
    const scale = f32x4.div(f32x4.splat(1), deviation);
    v128.store(scales + column, scale);
    for (let at = column; at < size; at += width) {
      v128.store(out + at, f32x4.mul(f32x4.sub(v128.load(a + at), mean), scale));
    }
  }
}

export function standardiseBackward(
  dA: usize,
  dOut: usize,
  out: usize,
  scales: usize,
  rows: usize,
  width: usize,
): void {
  const count = f32x4.splat(<f32>rows);
  const size = rows * width;
  for (let column: usize = 0; column < width; column += 16) {
    let sum = f32x4.splat(0);
    let along = f32x4.splat(0);
    for (let at = column; at < size; at += width) {
      sum = f32x4.add(sum, v128.load(dOut + at));
      along = f32x4.add(along, f32x4.mul(v128.load(dOut + at), v128.load(out + at)));
    }
    const mean = f32x4.div(sum, count);
    const meanAlong = f32x4.div(along, count);
    const scale = v128.load(scales + column);
    for (let at = column; at < size; at += width) {
      const own = f32x4.sub(f32x4.sub(v128.load(dOut + at), mean), f32x4.mul(meanAlong, v128.load(out + at)));
      v128.store(dA + at, f32x4.add(v128.load(dA + at), f32x4.mul(scale, own)));
    }
  }
}
