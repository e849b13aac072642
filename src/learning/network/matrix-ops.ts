import type { Links, RowMap } from '../graphs/graph-types.js';

/** Added to a variance, so that standardising a constant channel does not divide by zero. */
export const MIN_VARIANCE = 1e-6;

/** The differentiable ops of the direct and mean-field networks. A matrix has a row for each node. */
export interface MatrixOps<Matrix> {
  constant(values: Float32Array, rows: number): Matrix;
  /** The dense layer of this name. */
  linear(name: string, input: Matrix): Matrix;
  rectified(name: string, input: Matrix): Matrix;
  /** Concatenates the parts' columns. */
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
  /** Applies `next` to the states `rounds` times. No other matrix that a round makes may be kept. */
  iterate(states: Matrix[], rounds: number, next: (states: Matrix[], round: number) => Matrix[]): Matrix[];
}

export function embed<Matrix>(nodes: string, features: Float32Array, count: number, ops: MatrixOps<Matrix>): Matrix {
  return ops.rectified(`${nodes}.embedding`, ops.rectified(`${nodes}.hidden`, ops.constant(features, count)));
}
