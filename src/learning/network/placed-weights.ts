import type { Layer, Matrix, Tape } from '../../kernels/tape.js';
import type { Weights } from './weights.js';

/** A layer's outputs must be a multiple of this, so the head's single logit is padded. */
const CHANNEL_BLOCK = 8;

/** A network's weights in the memory of a tape. */
export class PlacedWeights {
  private readonly matrices = new Map<string, Matrix>();

  /** `width` is that of the weights that belong to no layer. */
  constructor(
    private readonly tape: Tape,
    private readonly weights: Weights,
    width: number,
  ) {
    for (const [name, values] of Object.entries(weights)) {
      const rows = values.length / (this.biasBeside(name)?.length ?? width);
      this.matrices.set(name, tape.parameter(this.isPadded(name) ? asFirstColumn(values) : values, rows));
    }
  }

  matrix(name: string): Matrix {
    return this.matrices.get(name) as Matrix;
  }

  layer(name: string): Layer {
    return { weights: this.matrix(`${name}.weights`), bias: this.matrix(`${name}.bias`) };
  }

  /** After the tape has run backward, for the weights that were used. */
  gradients(): Weights {
    const gradients: Record<string, Float32Array> = {};
    for (const [name, matrix] of this.matrices) {
      const gradient = this.tape.gradientOf(matrix);
      if (gradient) gradients[name] = this.isPadded(name) ? firstColumn(gradient) : gradient;
    }
    return gradients;
  }

  private biasBeside(name: string): Float32Array | undefined {
    return this.weights[`${name.slice(0, name.lastIndexOf('.'))}.bias`];
  }

  private isPadded(name: string): boolean {
    return this.biasBeside(name)?.length === 1;
  }
}

export function firstColumn(block: Float32Array): Float32Array {
  const column = new Float32Array(block.length / CHANNEL_BLOCK);
  for (let row = 0; row < column.length; row++) column[row] = block[row * CHANNEL_BLOCK];
  return column;
}

export function asFirstColumn(column: Float32Array): Float32Array {
  const block = new Float32Array(column.length * CHANNEL_BLOCK);
  for (let row = 0; row < column.length; row++) block[row * CHANNEL_BLOCK] = column[row];
  return block;
}
