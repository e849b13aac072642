/** out = a · b + bias, rectified if asked. `rows` is a multiple of 4 and `width` of 32. */
export function dense(
  out: usize,
  a: usize,
  b: usize,
  bias: usize,
  rows: usize,
  inner: usize,
  width: usize,
  rectify: bool,
): void {
  product(out, bias, 0, a, inner, 4, b, rows, inner >> 2, width, width, rectify ? 0 : f32.NEGATIVE_INFINITY);
}

/** out += a · b */
export function addProduct(out: usize, a: usize, b: usize, rows: usize, inner: usize, width: usize): void {
  product(out, out, width, a, inner, 4, b, rows, inner >> 2, width, width, f32.NEGATIVE_INFINITY);
}

/** The gradients of a dense layer: dWeights += inputᵀ · dOut, and dBias += the sum of dOut's rows. */
export function addLayerGradients(
  dWeights: usize,
  dBias: usize,
  input: usize,
  dOut: usize,
  rows: usize,
  inner: usize,
  width: usize,
): void {
  const none = f32.NEGATIVE_INFINITY;
  inline.always(product(dWeights, dWeights, width, input, 4, inner, dOut, inner >> 2, rows, width, width, none));
  addRows(dBias, dOut, rows, width);
}

/** out += the sum of a's rows */
export function addRows(out: usize, a: usize, rows: usize, width: usize): void {
  for (let column: usize = 0; column < width; column += 16) {
    let sum = f32x4.splat(0);
    for (let at = a + column, end = at + rows * width; at < end; at += width) sum = f32x4.add(sum, v128.load(at));
    v128.store(out + column, f32x4.add(v128.load(out + column), sum));
  }
}

/** Zeroes the gradient wherever the rectified output was zero. */
export function maskByOutput(gradient: usize, output: usize, size: usize): void {
  const zero = f32x4.splat(0);
  for (let at: usize = 0; at < size; at += 16) {
    v128.store(gradient + at, v128.and(v128.load(gradient + at), f32x4.gt(v128.load(output + at), zero)));
  }
}

export function transpose(out: usize, a: usize, rows: usize, width: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    for (let column: usize = 0; column < width; column += 4) {
      store<f32>(out + column * rows + row * 4, load<f32>(a + row * width + column));
    }
  }
}

/**
 * out = max(floor, base + a · b) in the first `columns`, four rows by eight columns at a time, which fills the vector
 * registers. Where `rowStride` is a constant, inlining saves a tenth of the inner loop.
 */
export function product(
  out: usize,
  base: usize,
  baseStride: usize,
  a: usize,
  rowStride: usize,
  stepStride: usize,
  b: usize,
  rows: usize,
  steps: usize,
  columns: usize,
  width: usize,
  floor: f32,
): void {
  for (let row: usize = 0; row < rows; row += 4) {
    for (let column: usize = 0; column < columns; column += 32) {
      let s00 = f32x4.splat(0);
      let s01 = s00,
        s10 = s00,
        s11 = s00,
        s20 = s00,
        s21 = s00,
        s30 = s00,
        s31 = s00;
      let left = a + row * rowStride;
      let right = b + column;
      const end = right + steps * width;
      do {
        const b0 = v128.load(right);
        const b1 = v128.load(right, 16);
        let factor = v128.load32_splat(left);
        s00 = f32x4.relaxed_madd(factor, b0, s00);
        s01 = f32x4.relaxed_madd(factor, b1, s01);
        factor = v128.load32_splat(left + rowStride);
        s10 = f32x4.relaxed_madd(factor, b0, s10);
        s11 = f32x4.relaxed_madd(factor, b1, s11);
        factor = v128.load32_splat(left + 2 * rowStride);
        s20 = f32x4.relaxed_madd(factor, b0, s20);
        s21 = f32x4.relaxed_madd(factor, b1, s21);
        factor = v128.load32_splat(left + 3 * rowStride);
        s30 = f32x4.relaxed_madd(factor, b0, s30);
        s31 = f32x4.relaxed_madd(factor, b1, s31);
        left += stepStride;
        right += width;
      } while (right < end);
      const to = out + row * width + column;
      const from = base + row * baseStride + column;
      finish(to, from, s00, s01, floor);
      finish(to + width, from + baseStride, s10, s11, floor);
      finish(to + 2 * width, from + 2 * baseStride, s20, s21, floor);
      finish(to + 3 * width, from + 3 * baseStride, s30, s31, floor);
    }
  }
}

function finish(to: usize, from: usize, low: v128, high: v128, floor: f32): void {
  v128.store(to, f32x4.pmax(f32x4.add(low, v128.load(from)), f32x4.splat(floor)));
  v128.store(to, f32x4.pmax(f32x4.add(high, v128.load(from, 16)), f32x4.splat(floor)), 16);
}
