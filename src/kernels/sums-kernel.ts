import { Arena } from './arena.js';

export interface SumsCall {
  /** A weight for each link. */
  readonly features: Float32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly isBothWays: boolean;
  /** Rows of `width` values. */
  readonly sources: Float32Array;
  readonly width: number;
  readonly nodes: number;
}

/** A sparse matrix times a dense one. */
export function weightedSums({ features, from, to, isBothWays, sources, width, nodes }: SumsCall): Float32Array {
  const arena = new Arena();
  const out = arena.zeros(nodes * width);
  const addresses = [sources, features, from, to].map((array) => arena.place(array));
  arena.kernels.weightedSums(out, ...addresses, from.length, 4 * width, Number(isBothWays));
  return arena.read(out, nodes * width);
}
