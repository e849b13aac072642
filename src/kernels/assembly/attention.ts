// GATv2 on one edge. Channel c belongs to head c mod H, so the four lanes of a vector are four heads:
// a head's score is a sum down one lane, and its softmax needs no shuffle. `group` is the offset of four heads.

const LEAK: f32 = 0.2;

/** The arguments of an op over terms or edges, in the order in which attention-kernel.ts lays them out. */
@unmanaged
export class Call<Inputs> {
  width: usize;
  heads: usize;
  nodes: usize;
  links: usize;
  inputs: Inputs;
  out: usize;
  softmax: usize;
  scratch: usize;
  features: usize;
  from: usize;
  to: usize;
}

let width: usize = 0;
let heads: usize = 0;
/** The size of one value for each head. One or two heads are repeated to fill a vector. */
export let perHead: usize = 0;

export function setShape(rowSize: usize, headCount: usize): void {
  width = rowSize;
  heads = headCount;
  perHead = max<usize>(headCount, 4) * 4;
}

/** attention · LeakyReLU(message + target), for each head. */
export function score(message: usize, target: usize, attention: usize, group: usize): v128 {
  let sum = f32x4.splat(0);
  for (let at = group; at < width; at += perHead) {
    const mixed = f32x4.add(v128.load(message + at), v128.load(target + at));
    const leaky = f32x4.pmax(mixed, f32x4.mul(mixed, f32x4.splat(LEAK)));
    sum = f32x4.relaxed_madd(leaky, v128.load(attention + at), sum);
  }
  return sumWithinHeads(sum);
}

export function dotByHead(one: usize, other: usize, group: usize): v128 {
  let sum = f32x4.splat(0);
  for (let at = group; at < width; at += perHead) {
    sum = f32x4.relaxed_madd(v128.load(one + at), v128.load(other + at), sum);
  }
  return sumWithinHeads(sum);
}

/** e^x for x ≤ 0, to single precision: 2^n times a series on the remainder. */
function exp(x: v128): v128 {
  const clamped = f32x4.pmax(x, f32x4.splat(-60));
  const n = f32x4.nearest(f32x4.mul(clamped, f32x4.splat(Mathf.LOG2E)));
  const rest = f32x4.sub(clamped, f32x4.mul(n, f32x4.splat(Mathf.LN2)));
  let series = f32x4.add(f32x4.splat(1.0 / 120), f32x4.mul(rest, f32x4.splat(1.0 / 720)));
  series = f32x4.add(f32x4.splat(1.0 / 24), f32x4.mul(rest, series));
  series = f32x4.add(f32x4.splat(1.0 / 6), f32x4.mul(rest, series));
  series = f32x4.add(f32x4.splat(0.5), f32x4.mul(rest, series));
  series = f32x4.add(f32x4.splat(1), f32x4.mul(rest, series));
  series = f32x4.add(f32x4.splat(1), f32x4.mul(rest, series));
  // Adding 2^23 leaves the biased exponent in the low bits.
  return f32x4.mul(series, i32x4.shl(f32x4.add(n, f32x4.splat(8388608 + 127)), 23));
}

/** 1 / (1 + e^−x), in a form that cannot overflow. */
export function logistic(x: v128): v128 {
  const one = f32x4.splat(1);
  const ratio = exp(f32x4.neg(f32x4.abs(x)));
  return f32x4.div(v128.bitselect(one, ratio, f32x4.gt(x, f32x4.splat(0))), f32x4.add(one, ratio));
}

// A node's softmax is three values for each head: its largest score, its sum of exponentials, and, in the backward
// pass, the dot product of its output with that output's gradient.

export function softmaxSize(): usize {
  return 3 * perHead;
}

export function clearSoftmax(softmax: usize, out: usize, nodes: usize): void {
  memory.fill(out, 0, nodes * width);
  memory.fill(softmax, 0, nodes * softmaxSize());
  for (let node: usize = 0; node < nodes; node++) {
    for (let group: usize = 0; group < perHead; group += 16) {
      v128.store(softmax + node * softmaxSize() + group, f32x4.splat(-f32.MAX_VALUE));
    }
  }
}

/** Adds an edge to a node's online softmax and weighted sum. */
export function addEdge(message: usize, target: usize, attention: usize, softmax: usize, out: usize): void {
  const one = f32x4.splat(1);
  for (let group: usize = 0; group < perHead; group += 16) {
    const current = score(message, target, attention, group);
    const largest = v128.load(softmax + group);
    const isLargest = f32x4.gt(current, largest);
    const ratio = exp(f32x4.neg(f32x4.abs(f32x4.sub(current, largest))));
    const kept = v128.bitselect(ratio, one, isLargest);
    const added = v128.bitselect(one, ratio, isLargest);
    v128.store(softmax + group, f32x4.pmax(largest, current));
    v128.store(softmax + perHead + group, f32x4.add(f32x4.mul(v128.load(softmax + perHead + group), kept), added));
    for (let at = group; at < width; at += perHead) {
      v128.store(out + at, f32x4.add(f32x4.mul(v128.load(out + at), kept), f32x4.mul(v128.load(message + at), added)));
    }
  }
}

/** Turns the weighted sums into means. A sum of exponentials is at least 1, or 0 for a node with no edge. */
export function normalise(softmax: usize, out: usize, nodes: usize): void {
  for (let node: usize = 0; node < nodes; node++) {
    for (let group: usize = 0; group < perHead; group += 16) {
      const total = f32x4.pmax(v128.load(softmax + node * softmaxSize() + perHead + group), f32x4.splat(1));
      for (let at = out + node * width + group; at < out + (node + 1) * width; at += perHead) {
        v128.store(at, f32x4.div(v128.load(at), total));
      }
    }
  }
}

export function prepareBackward(softmax: usize, out: usize, dOut: usize, nodes: usize): void {
  for (let node: usize = 0; node < nodes; node++) {
    for (let group: usize = 0; group < perHead; group += 16) {
      const mean = dotByHead(out + node * width, dOut + node * width, group);
      v128.store(softmax + node * softmaxSize() + 2 * perHead + group, mean);
    }
  }
}

/** The backward pass of `addEdge`, which recomputes the edge's weight from the finished softmax. */
export function addEdgeBackward(
  message: usize,
  target: usize,
  attention: usize,
  softmax: usize,
  dOut: usize,
  dMessage: usize,
  dTarget: usize,
  dAttention: usize,
): void {
  for (let group: usize = 0; group < perHead; group += 16) {
    const shifted = f32x4.sub(score(message, target, attention, group), v128.load(softmax + group));
    const weight = f32x4.div(exp(shifted), v128.load(softmax + perHead + group));
    const dScore = f32x4.mul(
      weight,
      f32x4.sub(dotByHead(message, dOut, group), v128.load(softmax + 2 * perHead + group)),
    );
    addEdgeGradients(message, target, attention, group, weight, dScore, dOut, dMessage, dTarget, dAttention);
  }
}

export function addEdgeGradients(
  message: usize,
  target: usize,
  attention: usize,
  group: usize,
  weight: v128,
  dScore: v128,
  dOut: usize,
  dMessage: usize,
  dTarget: usize,
  dAttention: usize,
): void {
  const dLeakedScore = f32x4.mul(dScore, f32x4.splat(LEAK));
  for (let at = group; at < width; at += perHead) {
    const mixed = f32x4.add(v128.load(message + at), v128.load(target + at));
    const slope = v128.bitselect(dScore, dLeakedScore, f32x4.gt(mixed, f32x4.splat(0)));
    const dMixed = f32x4.mul(slope, v128.load(attention + at));
    const dBoth = f32x4.relaxed_madd(weight, v128.load(dOut + at), dMixed);
    v128.store(dMessage + at, f32x4.add(v128.load(dMessage + at), dBoth));
    v128.store(dTarget + at, f32x4.add(v128.load(dTarget + at), dMixed));
    v128.store(dAttention + at, f32x4.relaxed_madd(slope, mixed, v128.load(dAttention + at)));
  }
}

function sumWithinHeads(lanes: v128): v128 {
  if (heads >= 4) return lanes;
  const pairs = f32x4.add(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return heads === 2 ? pairs : f32x4.add(pairs, f32x4.shuffle(pairs, pairs, 1, 0, 3, 2));
}
