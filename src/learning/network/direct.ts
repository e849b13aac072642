import * as tf from '@tensorflow/tfjs';
import { reversed, type Graph, type Links } from '../graphs/graph.js';
import type { GraphOps } from './graph-ops.js';
import type { Layers } from './layers.js';
import { DIRECT_INPUTS } from './weights.js';

/** Keeps a channel that is the same for every variable from being blown up. */
const MIN_VARIANCE = 1e-6;

/**
 * Our network. Variables sum their neighbours' states by the products' coefficients, which is the objective's gradient
 * where a state is a guess. Every round has the same weights, so it learns one step of an iteration.
 */
export function directRounds(graph: Graph, rounds: number, layers: Layers, ops: GraphOps): tf.Tensor {
  const { variableCount, rowCount, terms, entries } = graph;
  const embedding = layers.embed('variables', graph.variableFeatures, variableCount);
  const rowEmbedding = entries.from.length > 0 ? layers.embed('rows', graph.rowFeatures, rowCount) : undefined;
  const toRows = asMeans(entries, rowCount);
  const toVariables = overTypicalSum(reversed(entries), variableCount);
  const zeros = tf.zeros(embedding.shape);
  let state = embedding;
  let rowState = rowEmbedding;
  for (let round = 0; round < rounds; round++) {
    if (rowEmbedding && rowState) {
      const activity = ops.sumOver(toRows, state, rowCount);
      rowState = towards(rowState, layers.linear('updateRows', sideBySide([rowEmbedding, rowState, activity])));
    }
    const neighbours = terms.from.length > 0 ? ops.sumBothWays(terms, state) : zeros;
    const inputs: Record<(typeof DIRECT_INPUTS)[number], tf.Tensor> = {
      embedding,
      state,
      neighbours,
      // In a large instance the sums all lie close together, and it is their spread that decides.
      standardNeighbours: standardised(neighbours),
      rows: rowState ? ops.sumOver(toVariables, rowState, variableCount) : zeros,
    };
    const hidden = layers.rectified('update.hidden', sideBySide(DIRECT_INPUTS.map((name) => inputs[name])));
    state = towards(state, layers.linear('update.output', hidden));
  }
  return state;
}

/** Half-way to a bounded target, so that no number of rounds can overflow. */
function towards(state: tf.Tensor, target: tf.Tensor): tf.Tensor {
  return tf.sub(tf.add(tf.mul(state, 0.5), tf.sigmoid(target)), 0.5);
}

function sideBySide(parts: tf.Tensor[]): tf.Tensor {
  return tf.concat(parts, 1);
}

function standardised(columns: tf.Tensor): tf.Tensor {
  const lines = tf.transpose(columns);
  const centred = tf.sub(lines, tf.mean(lines, 1, true));
  return tf.transpose(tf.mul(centred, tf.rsqrt(tf.add(tf.mean(tf.square(centred), 1, true), MIN_VARIANCE))));
}

/** Scales the links into each node so that their sizes add up to 1. */
function asMeans(links: Links, nodes: number): Links {
  const sums = absoluteSums(links, nodes);
  return { ...links, features: links.features.map((weight, link) => weight / sums[links.to[link]]) };
}

/** Scales all links alike, so that a node with more of them still gets more. */
function overTypicalSum(links: Links, nodes: number): Links {
  const typical = absoluteSums(links, nodes).reduce((total, sum) => total + sum, 0) / nodes;
  return { ...links, features: links.features.map((weight) => weight / typical) };
}

function absoluteSums({ features, to }: Links, nodes: number): Float64Array {
  const sums = new Float64Array(nodes);
  for (let link = 0; link < to.length; link++) sums[to[link]] += Math.abs(features[link]);
  return sums;
}
