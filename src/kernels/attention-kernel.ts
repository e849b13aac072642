import { Arena } from './arena.js';

/** Which of the kernels to run: the fused rounds over the quadratic terms, or one round over a list of edges. */
export type KernelName = 'terms' | 'edges';

export interface AttentionCall {
  readonly kernel: KernelName;
  readonly width: number;
  readonly heads: number;
  /** The number of nodes that receive messages. */
  readonly nodes: number;
  /** The features of the terms or edges, then their two ends. */
  readonly links: readonly [Float32Array, Int32Array, Int32Array];
  /** In the order of the kernel's `Inputs` class. */
  readonly inputs: readonly Float32Array[];
}

export interface AttentionResult {
  readonly out: Float32Array;
  /** What the backward pass needs besides the call: a few numbers for each node. */
  readonly softmax: Float32Array;
}

const SCRATCH_ROWS = 17 * 32;

export function attendForward(call: AttentionCall): AttentionResult {
  const arena = new Arena();
  const outLength = call.nodes * call.width;
  const softmaxLength = call.nodes * 3 * Math.max(call.heads, 4);
  const out = arena.zeros(outLength);
  const softmax = arena.zeros(softmaxLength);
  arena.kernels[`${call.kernel}Forward`](placeCall(arena, call, out, softmax));
  return { out: arena.read(out, outLength), softmax: arena.read(softmax, softmaxLength) };
}

/** The gradient of each input. */
export function attendBackward(call: AttentionCall, result: AttentionResult, dOut: Float32Array): Float32Array[] {
  const arena = new Arena();
  const gradients = call.inputs.map(({ length }) => arena.zeros(length));
  const placed = placeCall(arena, call, arena.place(result.out), arena.place(result.softmax));
  arena.kernels[`${call.kernel}Backward`](placed, arena.place(dOut), arena.place(Int32Array.from(gradients)));
  return gradients.map((address, k) => arena.read(address, call.inputs[k].length));
}

/** Lays out the kernel's `Call` class. */
function placeCall(
  arena: Arena,
  { width, heads, nodes, links, inputs }: AttentionCall,
  out: number,
  softmax: number,
): number {
  const inputTable = arena.place(Int32Array.from(inputs, (input) => arena.place(input)));
  const scratch = arena.zeros((SCRATCH_ROWS + 9 * width) * width);
  const linkTable = links.map((array) => arena.place(array));
  return arena.place(
    Int32Array.of(4 * width, heads, nodes, links[1].length, inputTable, out, softmax, scratch, ...linkTable),
  );
}
