import * as tf from '@tensorflow/tfjs';
import { reversed, type Graph, type Links } from '../graphs/graph-types.js';
import type { GraphOps } from './graph-ops.js';
import { embed } from './matrix-ops.js';
import { tensorOps, type Tensors } from './tensor-ops.js';
import type { ROUNDS } from './weights.js';

/** The four rounds of graph attention of Figure 1 (C). Returns the variables' last embeddings. */
export function tripartiteRounds(graph: Graph, heads: number, weights: Tensors, ops: GraphOps): tf.Tensor {
  const layers = tensorOps(weights, ops);
  const round = (name: (typeof ROUNDS)[number], edges: Links, sources: tf.Tensor, targets: tf.Tensor): tf.Tensor => {
    const received = ops.overEdges(edges, heads, {
      messages: layers.linear(`${name}.message`, sources),
      targets: layers.linear(`${name}.target`, targets),
      edgeWeights: weights[`${name}.edge`],
      attention: weights[`${name}.attention`],
    });
    return tf.relu(tf.add(targets, received));
  };

  let variables = embed('variables', graph.variableFeatures, graph.variableCount, layers);
  if (graph.terms.from.length > 0) {
    const fromTerms = ops.overTerms(graph.terms, heads, {
      hiddenWeights: weights['terms.hidden.weights'],
      hiddenBias: weights['terms.hidden.bias'],
      embeddingWeights: weights['terms.embedding.weights'],
      embeddingBias: weights['terms.embedding.bias'],
      inwardMessages: layers.linear('variablesToTerms.message', variables),
      inwardTargetWeights: weights['variablesToTerms.target.weights'],
      inwardTargetBias: weights['variablesToTerms.target.bias'],
      inwardAttention: weights['variablesToTerms.attention'],
      outwardMessageWeights: weights['termsToVariables.message.weights'],
      outwardMessageBias: weights['termsToVariables.message.bias'],
      outwardTargets: layers.linear('termsToVariables.target', variables),
      outwardAttention: weights['termsToVariables.attention'],
    });
    variables = tf.relu(tf.add(variables, fromTerms));
  }
  const { entries } = graph;
  if (entries.from.length === 0) return variables;
  const rows = round('variablesToRows', entries, variables, embed('rows', graph.rowFeatures, graph.rowCount, layers));
  return round('rowsToVariables', reversed(entries), rows, variables);
}
