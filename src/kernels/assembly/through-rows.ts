// Messages from variables to rows and back, in one pass. A row's state is the rectified sum of its embedding and its
// messages, so it is never stored. `width` is a multiple of 64 bytes, which are kept in registers.

/** A coefficient of a row. Each type has a learned factor for each channel, in each direction. */
@unmanaged
class Entry {
  variable: u32;
  type: u32;
  inward: f32;
  outward: f32;
}

const ENTRY: usize = 16;

/** `factors` has a row for each type inward, and then one for each type outward. */
export function throughRows(
  out: usize,
  messages: usize,
  embeddings: usize,
  factors: usize,
  types: usize,
  starts: usize,
  entries: usize,
  rows: usize,
  width: usize,
): void {
  const zero = f32x4.splat(0);
  for (let column: usize = 0; column < width; column += 64) {
    for (let row: usize = 0; row < rows; row++) {
      const first = entries + ENTRY * load<u32>(starts + 4 * row);
      const end = entries + ENTRY * load<u32>(starts + 4 * row, 4);
      const embedding = embeddings + row * width + column;
      let s0 = v128.load(embedding);
      let s1 = v128.load(embedding, 16);
      let s2 = v128.load(embedding, 32);
      let s3 = v128.load(embedding, 48);
      for (let at = first; at < end; at += ENTRY) {
        const entry = changetype<Entry>(at);
        const weight = f32x4.splat(entry.inward);
        const message = messages + entry.variable * width + column;
        const factor = factors + entry.type * width + column;
        s0 = f32x4.relaxed_madd(weight, f32x4.mul(v128.load(message), v128.load(factor)), s0);
        s1 = f32x4.relaxed_madd(weight, f32x4.mul(v128.load(message, 16), v128.load(factor, 16)), s1);
        s2 = f32x4.relaxed_madd(weight, f32x4.mul(v128.load(message, 32), v128.load(factor, 32)), s2);
        s3 = f32x4.relaxed_madd(weight, f32x4.mul(v128.load(message, 48), v128.load(factor, 48)), s3);
      }
      s0 = f32x4.pmax(s0, zero);
      s1 = f32x4.pmax(s1, zero);
      s2 = f32x4.pmax(s2, zero);
      s3 = f32x4.pmax(s3, zero);
      for (let at = first; at < end; at += ENTRY) {
        const entry = changetype<Entry>(at);
        const weight = f32x4.splat(entry.outward);
        const sum = out + entry.variable * width + column;
        const factor = factors + (types + entry.type) * width + column;
        addProductTo(sum, weight, f32x4.mul(s0, v128.load(factor)));
        addProductTo(sum + 16, weight, f32x4.mul(s1, v128.load(factor, 16)));
        addProductTo(sum + 32, weight, f32x4.mul(s2, v128.load(factor, 32)));
        addProductTo(sum + 48, weight, f32x4.mul(s3, v128.load(factor, 48)));
      }
    }
  }
}

export function throughRowsBackward(
  dMessages: usize,
  dEmbeddings: usize,
  dFactors: usize,
  dOut: usize,
  messages: usize,
  embeddings: usize,
  factors: usize,
  types: usize,
  starts: usize,
  entries: usize,
  rows: usize,
  width: usize,
): void {
  const zero = f32x4.splat(0);
  for (let row: usize = 0; row < rows; row++) {
    const first = entries + ENTRY * load<u32>(starts + 4 * row);
    const end = entries + ENTRY * load<u32>(starts + 4 * row, 4);
    for (let column: usize = 0; column < width; column += 32) {
      const own = row * width + column;
      let low = v128.load(embeddings + own);
      let high = v128.load(embeddings + own, 16);
      for (let at = first; at < end; at += ENTRY) {
        const entry = changetype<Entry>(at);
        const weight = f32x4.splat(entry.inward);
        const message = messages + entry.variable * width + column;
        const factor = factors + entry.type * width + column;
        low = f32x4.relaxed_madd(weight, f32x4.mul(v128.load(message), v128.load(factor)), low);
        high = f32x4.relaxed_madd(weight, f32x4.mul(v128.load(message, 16), v128.load(factor, 16)), high);
      }
      low = f32x4.pmax(low, zero);
      high = f32x4.pmax(high, zero);
      let dLow = zero;
      let dHigh = zero;
      for (let at = first; at < end; at += ENTRY) {
        const entry = changetype<Entry>(at);
        const sum = dOut + entry.variable * width + column;
        const factor = (types + entry.type) * width + column;
        const lowSlope = f32x4.mul(f32x4.splat(entry.outward), v128.load(sum));
        const highSlope = f32x4.mul(f32x4.splat(entry.outward), v128.load(sum, 16));
        dLow = f32x4.relaxed_madd(lowSlope, v128.load(factors + factor), dLow);
        dHigh = f32x4.relaxed_madd(highSlope, v128.load(factors + factor, 16), dHigh);
        addProductTo(dFactors + factor, lowSlope, low);
        addProductTo(dFactors + factor + 16, highSlope, high);
      }
      dLow = v128.and(dLow, f32x4.gt(low, zero));
      dHigh = v128.and(dHigh, f32x4.gt(high, zero));
      addProductTo(dEmbeddings + own, dLow, f32x4.splat(1));
      addProductTo(dEmbeddings + own + 16, dHigh, f32x4.splat(1));
      for (let at = first; at < end; at += ENTRY) {
        const entry = changetype<Entry>(at);
        const message = entry.variable * width + column;
        const factor = entry.type * width + column;
        const lowSlope = f32x4.mul(f32x4.splat(entry.inward), dLow);
        const highSlope = f32x4.mul(f32x4.splat(entry.inward), dHigh);
        addProductTo(dMessages + message, lowSlope, v128.load(factors + factor));
        addProductTo(dMessages + message + 16, highSlope, v128.load(factors + factor, 16));
        addProductTo(dFactors + factor, lowSlope, v128.load(messages + message));
        addProductTo(dFactors + factor + 16, highSlope, v128.load(messages + message, 16));
      }
    }
  }
}

function addProductTo(address: usize, one: v128, other: v128): void {
  v128.store(address, f32x4.relaxed_madd(one, other, v128.load(address)));
}
