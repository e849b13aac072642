import * as tf from '@tensorflow/tfjs';

/** GATv2 over a list of edges in stock ops: `messages` and `targets` have a row for each edge. */
function attend(messages, targets, attention, to, nodes, heads) {
  const byHead = (rows) => tf.reshape(rows, [to.length, attention.size / heads, heads]);
  const scores = tf.sum(byHead(tf.mul(tf.leakyRelu(tf.add(messages, targets), 0.2), attention)), 1);
  // Sums by a one-hot product, which every back end can differentiate.
  const incidence = tf.tensor2d(Array.from(to, (node) => Array.from({ length: nodes }, (_, k) => Number(k === node))));
  const exponentials = tf.exp(scores);
  const weights = tf.div(exponentials, tf.matMul(incidence, tf.matMul(incidence, exponentials, true)));
  return tf.matMul(incidence, tf.reshape(tf.mul(byHead(messages), tf.expandDims(weights, 1)), messages.shape), true);
}

const rowsOf = (matrix, indices) =>
  tf.matMul(
    tf.cast(tf.oneHot(tf.tensor1d([...indices], 'int32'), matrix.shape[0] + 1), 'float32'),
    tf.pad(matrix, [
      [0, 1],
      [0, 0],
    ]),
  );
const dense = (input, weights, bias) => tf.add(tf.matMul(input, weights), bias);

/** The attention of the network as the paper states it, with every Q node kept. */
export const stockAttention = {
  overEdges({ features, from, to }, heads, { messages, targets, edgeWeights, attention }) {
    const onEdges = tf.add(rowsOf(targets, to), tf.mul(tf.tensor2d(features, [to.length, 1]), edgeWeights));
    return attend(rowsOf(messages, from), onEdges, attention, to, targets.shape[0], heads);
  },

  overTerms({ features, from, to }, heads, inputs) {
    const count = from.length;
    const variables = [...from, ...to];
    const terms = [...from.keys(), ...from.keys()];
    const hidden = tf.relu(dense(tf.tensor2d(features, [count, 4]), inputs.hiddenWeights, inputs.hiddenBias));
    const embedded = tf.relu(dense(hidden, inputs.embeddingWeights, inputs.embeddingBias));
    const targets = rowsOf(dense(embedded, inputs.inwardTargetWeights, inputs.inwardTargetBias), terms);
    const received = attend(
      rowsOf(inputs.inwardMessages, variables),
      targets,
      inputs.inwardAttention,
      terms,
      count,
      heads,
    );
    const messages = dense(
      tf.relu(tf.add(embedded, received)),
      inputs.outwardMessageWeights,
      inputs.outwardMessageBias,
    );
    const nodes = inputs.outwardTargets.shape[0];
    return attend(
      rowsOf(messages, terms),
      rowsOf(inputs.outwardTargets, variables),
      inputs.outwardAttention,
      variables,
      nodes,
      heads,
    );
  },
};
