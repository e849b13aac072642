import type { Tensor } from '@tensorflow/tfjs';
import type { Links } from '../graphs/graph-types.js';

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

export type SumOver = (links: Links, sources: Tensor, nodes: number) => Tensor;

/** The differentiable ops that pass messages over the graph. No list of links may be empty. */
export interface GraphOps {
  /**
   * Attention. The score of an edge j→i is attention · LeakyReLU(message_j + target_i + edgeWeights · feature), and
   * channel c belongs to head c mod heads. Gives the weighted mean of the messages that reach a node, or else zero.
   */
  overEdges(edges: Links, heads: number, inputs: EdgeInputs): Tensor;
  /** Embeds the terms, and runs that attention from the variables to the terms and back. */
  overTerms(terms: Links, heads: number, inputs: TermInputs): Tensor;
  /**
   * For each of `nodes` nodes, the sum of the sources that link to it, each times its link's one feature. Without it,
   * the direct and mean-field networks run entirely in our kernels.
   */
  readonly sumOver?: SumOver;
}
