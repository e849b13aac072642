import * as tf from '@tensorflow/tfjs';
import { attendBackward, attendForward, type KernelName } from '../../kernels/attention-kernel.js';
import { weightedSums } from '../../kernels/sums-kernel.js';
import { reversed, type Links } from '../graphs/graph.js';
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
  sumOver: (links, sources, nodes) => sum(links, sources, nodes, false),
  sumBothWays: (links, sources) => sum(links, sources, sources.shape[0], true),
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

function sum(links: Links, sources: tf.Tensor, nodes: number, isBothWays: boolean): tf.Tensor {
  const [sourceCount, width] = sources.shape;
  const along = (edges: Links, rows: tf.Tensor, count: number): tf.Tensor =>
    tf.tensor(weightedSums({ ...edges, width, isBothWays, nodes: count, sources: rows.dataSync<'float32'>() }), [
      count,
      width,
    ]);
  const op = tf.customGrad(() => ({
    value: along(links, sources, nodes),
    gradFunc: (dOut: tf.Tensor): tf.Tensor => along(reversed(links), dOut, sourceCount),
  }));
  return op(sources);
}
