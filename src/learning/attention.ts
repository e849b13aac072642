import type { Tensor } from '@tensorflow/tfjs';
import type { Links } from './graph.js';

/** What the Q embedding and rounds 1 and 2 read. Those that end in Messages or Targets have a row for each variable. */
export const TERM_INPUTS = [
  'hiddenWeights',
  'hiddenBias',
  'embeddingWeights',
  'embeddingBias',
  'inwardMessages',
  'inwardTargetWeights',
  'inwardTargetBias',
  'inwardAttention',
  'outwardMessageWeights',
  'outwardMessageBias',
  'outwardTargets',
  'outwardAttention',
] as const;
export const EDGE_INPUTS = ['messages', 'targets', 'edgeWeights', 'attention'] as const;

export type TermInputs = Record<(typeof TERM_INPUTS)[number], Tensor>;
export type EdgeInputs = Record<(typeof EDGE_INPUTS)[number], Tensor>;

/**
 * The parts of the network that walk the graph, each differentiable. The score of an edge j→i is
 * attention · LeakyReLU(message_j + target_i + edgeWeights · feature), and channel c belongs to head c mod heads.
 * Each gives the weighted mean of the messages that reach a node, or zero where none does.
 */
export interface Attention {
  overTerms(terms: Links, heads: number, inputs: TermInputs): Tensor;
  overEdges(edges: Links, heads: number, inputs: EdgeInputs): Tensor;
}
