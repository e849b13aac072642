import type { Architecture } from '../architecture.js';
import type { Graph } from '../graphs/graph-types.js';
import { directRounds } from './direct.js';
import type { MatrixOps } from './matrix-ops.js';
import { meanFieldRounds } from './mean-field.js';

/** The networks without attention, which sum over their links. */
export type SummingArchitecture = Extract<Architecture, { graph: 'direct' | 'mean-field' }>;

export function summingRounds<Matrix>(
  { graph: kind, rounds, width }: SummingArchitecture,
  graph: Graph,
  ops: MatrixOps<Matrix>,
): Matrix {
  return kind === 'direct' ? directRounds(graph, rounds, width, ops) : meanFieldRounds(graph, rounds, ops);
}

/** The last layers of every network. The first column holds the logits. */
export function headOf<Matrix>(variables: Matrix, { prior }: Graph, ops: MatrixOps<Matrix>): Matrix {
  const output = ops.linear('head.output', ops.rectified('head.hidden', variables));
  return prior ? ops.mapRows(output, prior) : output;
}
