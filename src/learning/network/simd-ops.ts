import * as tf from '@tensorflow/tfjs';
import { attendBackward, attendForward, type KernelName } from '../../kernels/attention-kernel.js';
import type { Links } from '../graphs/graph-types.js';
import { EDGE_INPUTS, TERM_INPUTS, type GraphOps } from './graph-ops.js';

/** The ops in our own WebAssembly SIMD kernels. */
export const simdOps: GraphOps = {
  overTerms: (terms, heads, inputs) =>
    attend(
      'terms',
      terms,
      heads,
      inputs.outwardTargets,
      TERM_INPUTS.map((name) => inputs[name]),
    ),
  overEdges: (edges, heads, inputs) =>
    attend(
      'edges',
      edges,
      heads,
      inputs.targets,
      EDGE_INPUTS.map((name) => inputs[name]),
    ),
};

function attend(
  kernel: KernelName,
  { features, from, to }: Links,
  heads: number,
  targets: tf.Tensor,
  tensors: tf.Tensor[],
): tf.Tensor {
  const [nodes, width] = targets.shape;
  const inputs = tensors.map((tensor) => tensor.dataSync<'float32'>());
  const call = { kernel, width, heads, nodes, inputs, links: [features, from, to] as const };
  const op = tf.customGrad(() => {
    const result = attendForward(call);
    return {
      value: tf.tensor(result.out, targets.shape),
      gradFunc: (dOut: tf.Tensor): tf.Tensor[] =>
        attendBackward(call, result, dOut.dataSync<'float32'>()).map((values, k) =>
          tf.tensor(values, tensors[k].shape),
        ),
    };
  });
  return op(...tensors);
}
