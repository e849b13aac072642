import * as tf from '@tensorflow/tfjs';
import { joined } from '../../base/joined.js';
import { TERM_FEATURES } from '../graphs/features.js';
import type { Links } from '../graphs/graph-types.js';
import type { GraphOps } from './graph-ops.js';

const LEAK = 0.2;

/** The ops as the paper states them, with every Q node kept, in stock tfjs ops. The back end needs segment sums. */
export const stockOps: GraphOps = {
  overTerms({ features, from, to }, heads, inputs) {
    const count = from.length;
    const variables = joined(from, to);
    const terms = variables.map((_, edge) => edge % count);
    const table = tf.tensor(features, [count, TERM_FEATURES.length]);
    const hidden = tf.relu(dense(table, inputs.hiddenWeights, inputs.hiddenBias));
    const embedded = tf.relu(dense(hidden, inputs.embeddingWeights, inputs.embeddingBias));
    const targets = gather(dense(embedded, inputs.inwardTargetWeights, inputs.inwardTargetBias), terms);
    const inward = { to: terms, nodes: count, heads, attention: inputs.inwardAttention };
    const updated = tf.relu(tf.add(embedded, attend(gather(inputs.inwardMessages, variables), targets, inward)));
    const messages = dense(updated, inputs.outwardMessageWeights, inputs.outwardMessageBias);
    const outward = { to: variables, nodes: inputs.outwardTargets.shape[0], heads, attention: inputs.outwardAttention };
    return attend(gather(messages, terms), gather(inputs.outwardTargets, variables), outward);
  },

  overEdges({ features, from, to }, heads, { messages, targets, edgeWeights, attention }) {
    const onEdges = tf.add(gather(targets, to), tf.mul(tf.tensor(features, [to.length, 1]), edgeWeights));
    return attend(gather(messages, from), onEdges, { to, nodes: targets.shape[0], heads, attention });
  },

  sumOver,
};

function sumOver({ features, from, to }: Links, sources: tf.Tensor, nodes: number): tf.Tensor {
  return segmentSum(tf.mul(gather(sources, from), tf.tensor(features, [to.length, 1])), to, nodes);
}

interface Round {
  readonly to: Int32Array;
  readonly nodes: number;
  readonly heads: number;
  readonly attention: tf.Tensor;
}

/** GATv2, where `messages` and `targets` have a row for each edge. */
function attend(messages: tf.Tensor, targets: tf.Tensor, { to, nodes, heads, attention }: Round): tf.Tensor {
  const byHead = (rows: tf.Tensor): tf.Tensor => tf.reshape(rows, [to.length, -1, heads]);
  const leaky = tf.leakyRelu(tf.add(messages, targets), LEAK);
  const scores = tf.sum(byHead(tf.mul(leaky, attention)), 1);
  const exponentials = tf.exp(tf.sub(scores, segmentMax(scores, to, nodes)));
  const weights = tf.div(exponentials, gather(segmentSum(exponentials, to, nodes), to));
  return segmentSum(tf.reshape(tf.mul(byHead(messages), tf.expandDims(weights, 1)), messages.shape), to, nodes);
}

/** For each edge, the largest score into its node, as a constant. tfjs has no segment maximum. */
function segmentMax(scores: tf.Tensor, to: Int32Array, nodes: number): tf.Tensor {
  const [, heads] = scores.shape;
  const values = scores.dataSync<'float32'>();
  const slotOf = (at: number): number => to[Math.floor(at / heads)] * heads + (at % heads);
  const largest = new Float32Array(nodes * heads).fill(-Infinity);
  for (let at = 0; at < values.length; at++) largest[slotOf(at)] = Math.max(largest[slotOf(at)], values[at]);
  const maxima = values.map((_, at) => largest[slotOf(at)]);
  return tf.tensor(maxima, scores.shape);
}

// A gather and a segment sum are each other's gradients. The stock gradients take several more passes.

function gather(matrix: tf.Tensor, indices: Int32Array): tf.Tensor {
  return tf.customGrad(() => ({
    value: tf.gather(matrix, tf.tensor1d(indices, 'int32')),
    gradFunc: (dOut: tf.Tensor): tf.Tensor =>
      tf.unsortedSegmentSum(dOut, tf.tensor1d(indices, 'int32'), matrix.shape[0]),
  }))(matrix);
}

function segmentSum(rows: tf.Tensor, indices: Int32Array, nodes: number): tf.Tensor {
  return tf.customGrad(() => ({
    value: tf.unsortedSegmentSum(rows, tf.tensor1d(indices, 'int32'), nodes),
    gradFunc: (dOut: tf.Tensor): tf.Tensor => tf.gather(dOut, tf.tensor1d(indices, 'int32')),
  }))(rows);
}

function dense(input: tf.Tensor, weights: tf.Tensor, bias: tf.Tensor): tf.Tensor {
  return tf.add(tf.matMul(input, weights), bias);
}
