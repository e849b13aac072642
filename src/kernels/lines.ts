/** A sparse matrix: line k holds the entries start[k] to start[k + 1] − 1. */
export interface Lines {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/** Writes the entries into a matrix whose lines are `width` long. */
export function scatterLines({ start, index, value }: Lines, width: number, matrix: Float32Array | Float64Array): void {
  for (let line = 0; line + 1 < start.length; line++)
    for (let entry = start[line]; entry < start[line + 1]; entry++) matrix[line * width + index[entry]] = value[entry];
}
