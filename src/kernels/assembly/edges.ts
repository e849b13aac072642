import {
  addEdge,
  addEdgeBackward,
  Call,
  clearSoftmax,
  normalise,
  prepareBackward,
  setShape,
  softmaxSize,
} from './attention';
import { addRows } from './matrix';

/** The addresses of the op's inputs, or of their gradients, in the order of `EdgeInputs`. */
@unmanaged
class Inputs {
  messages: usize;
  targets: usize;
  edgeWeights: usize;
  attention: usize;
}

/** One round of attention over a list of edges, each with one feature. */
export function edgesForward(call: Call<Inputs>): void {
  const width = call.width;
  setShape(width, call.heads);
  clearSoftmax(call.softmax, call.out, call.nodes);
  for (let edge: usize = 0; edge < call.links; edge++) {
    const node = load<usize>(call.to + edge * 4);
    const message = call.inputs.messages + load<usize>(call.from + edge * 4) * width;
    mixTarget(call, edge, node);
    addEdge(message, call.scratch, call.inputs.attention, call.softmax + node * softmaxSize(), call.out + node * width);
  }
  normalise(call.softmax, call.out, call.nodes);
}

export function edgesBackward(call: Call<Inputs>, dOut: usize, gradients: Inputs): void {
  const width = call.width;
  const dMixed = call.scratch + width;
  setShape(width, call.heads);
  prepareBackward(call.softmax, call.out, dOut, call.nodes);
  for (let edge: usize = 0; edge < call.links; edge++) {
    const node = load<usize>(call.to + edge * 4);
    const source = load<usize>(call.from + edge * 4) * width;
    mixTarget(call, edge, node);
    memory.fill(dMixed, 0, width);
    addEdgeBackward(
      call.inputs.messages + source,
      call.scratch,
      call.inputs.attention,
      call.softmax + node * softmaxSize(),
      dOut + node * width,
      gradients.messages + source,
      dMixed,
      gradients.attention,
    );
    addRows(gradients.targets + node * width, dMixed, 1, width);
    addScaled(gradients.edgeWeights, gradients.edgeWeights, dMixed, call.features + edge * 4, width);
  }
}

/** Leaves W_r x_i + W_e e in the scratch row. */
function mixTarget(call: Call<Inputs>, edge: usize, node: usize): void {
  const target = call.inputs.targets + node * call.width;
  addScaled(call.scratch, target, call.inputs.edgeWeights, call.features + edge * 4, call.width);
}

function addScaled(out: usize, base: usize, row: usize, factorAt: usize, width: usize): void {
  const factor = v128.load32_splat(factorAt);
  for (let at: usize = 0; at < width; at += 16) {
    v128.store(out + at, f32x4.add(v128.load(base + at), f32x4.mul(factor, v128.load(row + at))));
  }
}
