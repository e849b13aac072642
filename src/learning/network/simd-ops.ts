import * as tf from '@tensorflow/tfjs';
import { attendBackward, attendForward, type KernelName } from '../../kernels/attention-kernel.js';
import { TERM_FEATURES } from '../graphs/features.js';
import type { Links } from '../graphs/graph-types.js';
import { EDGE_INPUTS, TERM_INPUTS, type GraphOps, type TermInputs } from './graph-ops.js';

/** The ops in our own SIMD kernels, as the WebAssembly back end of TensorFlow.js cannot differentiate a gather. */
export const simdOps: GraphOps = {
  overTerms(terms, heads, inputs) {
    const { skipWeights, ...changed } = withSparseHiddenLayer(inputs, terms.features.subarray(0, TERM_FEATURES.length));
    const all = { ...inputs, ...changed };
    return attend('terms', terms, heads, inputs.outwardTargets, [...TERM_INPUTS.map((name) => all[name]), skipWeights]);
  },
  overEdges(edges, heads, inputs) {
    const tensors = EDGE_INPUTS.map((name) => inputs[name]);
    return attend('edges', edges, heads, inputs.targets, tensors);
  },
};

/**
 * An equivalent embedding whose hidden layer is mostly zero, which the kernel exploits. A channel that is active for
 * one term is active for most. As ReLU(z) = ReLU(−z) + z, it can be negated, with a skip connection for z.
 */
function withSparseHiddenLayer(
  { hiddenWeights, hiddenBias, embeddingWeights, embeddingBias }: TermInputs,
  oneTerm: Float32Array,
): Partial<TermInputs> & { skipWeights: tf.Tensor } {
  const weights = hiddenWeights.dataSync<'float32'>();
  const isOn = hiddenBias
    .dataSync<'float32'>()
    .map((bias, channel, { length }) =>
      Number(oneTerm.reduce((sum, value, k) => sum + value * weights[k * length + channel], bias) > 0),
    );
  const signs = isOn.map((on) => 1 - 2 * on);
  const skipped = tf.mul(embeddingWeights, tf.expandDims(isOn, 1));
  return {
    hiddenWeights: tf.mul(hiddenWeights, signs),
    hiddenBias: tf.mul(hiddenBias, signs),
    embeddingBias: tf.add(embeddingBias, tf.reshape(tf.matMul(tf.expandDims(hiddenBias, 0), skipped), [-1])),
    skipWeights: tf.matMul(hiddenWeights, skipped),
  };
}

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
