/** A sparse matrix in CSR or CSC form: line k holds the entries start[k] to start[k + 1] − 1. */
export interface Lines {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/** The density from which a matrix is stored dense. SIMD adds a dense line four entries at a time, without indices. */
export const DENSE_FROM = 0.08;
export const LARGEST_DENSE = 4096;

/** Writes the entries into a matrix whose lines are `width` long. */
export function scatterLines({ start, index, value }: Lines, width: number, matrix: Float32Array | Float64Array): void {
  for (let line = 0; line + 1 < start.length; line++)
    for (let entry = start[line]; entry < start[line + 1]; entry++) matrix[line * width + index[entry]] = value[entry];
}
