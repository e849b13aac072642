import type { Links, RowMap } from '../graphs/graph-types.js';

/** Keeps a channel that is the same for every variable from being blown up. */
export const MIN_VARIANCE = 1e-6;

/** What the networks that sum are written in. A matrix has a row for each node, and every op is differentiable. */
export interface MatrixOps<Matrix> {
  constant(values: Float32Array, rows: number): Matrix;
  /** The dense layer of this name. */
  linear(name: string, input: Matrix): Matrix;
  rectified(name: string, input: Matrix): Matrix;
  /** Side by side. */
  join(parts: Matrix[]): Matrix;
  /** share · one + other + constant */
  blend(one: Matrix, share: number, other: Matrix, constant: number): Matrix;
  mapRows(input: Matrix, map: RowMap): Matrix;
  sigmoid(input: Matrix): Matrix;
  /** Gives each column mean 0 and variance 1. */
  standardise(input: Matrix): Matrix;
  /** For each of `nodes` nodes, the sum of the sources that link to it, each times its link's one feature. */
  sumOver(links: Links, nodes: number): (sources: Matrix) => Matrix;
  /** The same among the sources themselves, with each link counting in both directions. */
  sumBothWays(links: Links, nodes: number): (sources: Matrix) => Matrix;
  /** Replaces the states by the next ones, round after round. Nothing else that a round makes may be kept. */
  iterate(states: Matrix[], rounds: number, next: (states: Matrix[], round: number) => Matrix[]): Matrix[];
}

export function embed<Matrix>(
  nodes: string,
  features: Float32Array,
  count: number,
  ops: Pick<MatrixOps<Matrix>, 'constant' | 'rectified'>,
): Matrix {
  return ops.rectified(`${nodes}.embedding`, ops.rectified(`${nodes}.hidden`, ops.constant(features, count)));
}
