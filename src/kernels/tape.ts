import { Arena } from './arena.js';

/** Rows of channels in the kernels' memory. */
export interface Matrix {
  readonly address: number;
  readonly rows: number;
  readonly columns: number;
  /** A constant depends on no parameter, and so needs no gradient. */
  readonly isConstant?: boolean;
  gradient?: number;
}

/** Weights of inputs by outputs, where the outputs are a multiple of 8, and a bias for each output. */
export interface Layer {
  readonly weights: Matrix;
  readonly bias: Matrix;
}

export interface WeightedLinks {
  readonly features: Float32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
}

/** The rows of a problem. Each entry is four words: its variable, its type, and as floats its weights inward and outward. */
export interface TypedRows {
  readonly start: Int32Array;
  readonly entries: Int32Array;
}

const BYTES = 4;
/** Matrix products take this many rows at a time, so each matrix is padded to a multiple of it. */
const ROW_BLOCK = 4;
/** The rows that `addUpdate` works on at a time. */
const UPDATE_TILE = 64;

/**
 * Runs ops on matrices that stay in the kernels' memory, and records how to differentiate them. Only one tape can be in
 * use at a time. Apart from the input of a dense layer, a matrix has a multiple of 8 columns.
 */
export class Tape {
  private readonly arena = new Arena();
  private readonly kernels = this.arena.kernels;
  private readonly backwardSteps: (() => void)[] = [];
  private readonly transposes = new Map<Matrix, number>();

  constructor(private readonly isRecording: boolean) {}

  /** A matrix whose gradient is wanted. */
  parameter(values: Float32Array, rows: number, columns: number = values.length / rows): Matrix {
    const matrix = this.allocate(rows, columns);
    this.arena.view(matrix.address, values.length).set(values);
    return matrix;
  }

  constant(values: Float32Array, rows: number, columns?: number): Matrix {
    return { ...this.parameter(values, rows, columns), isConstant: true };
  }

  zeroMatrix(rows: number, columns: number): Matrix {
    return { address: this.zeros(rows, columns), rows, columns, isConstant: true };
  }

  /** Valid only until the next op. */
  viewOf({ address, rows, columns }: Matrix): Float32Array {
    return this.arena.view(address, rows * columns);
  }

  valuesOf(matrix: Matrix): Float32Array {
    return this.viewOf(matrix).slice();
  }

  /** Without recording, frees all that `work` allocates. */
  borrow<Result>(work: () => Result): Result {
    return this.isRecording ? work() : this.arena.borrow(work);
  }

  /** It is not differentiated. */
  transposed(matrix: Matrix): Matrix {
    return { address: this.transposeOf(matrix), rows: matrix.columns, columns: matrix.rows, isConstant: true };
  }

  /** Undefined for a matrix that the result does not depend on. */
  gradientOf({ gradient, rows, columns }: Matrix): Float32Array | undefined {
    return gradient === undefined ? undefined : this.arena.read(gradient, rows * columns);
  }

  backward(result: Matrix, gradient: Float32Array): void {
    this.arena.view(this.gradientAt(result), gradient.length).set(gradient);
    for (const step of this.backwardSteps.toReversed()) step();
  }

  /** Applies `next` to the states `rounds` times. Without recording, every round reuses the same memory. */
  iterate(states: readonly Matrix[], rounds: number, next: (states: Matrix[], round: number) => Matrix[]): Matrix[] {
    let current = states.map((state) => (this.isRecording ? state : this.join([state])));
    for (let round = 0; round < rounds; round++) {
      if (this.isRecording) current = next(current, round);
      else this.arena.borrow(() => next(current, round).forEach((state, k) => this.copy(state, current[k], 0)));
    }
    return current;
  }

  dense(input: Matrix, { weights, bias }: Layer, isRectified: boolean): Matrix {
    const { kernels } = this;
    const out = this.allocate(input.rows, weights.columns);
    const rows = paddedRows(input.rows);
    const inner = widthOf(input);
    const width = widthOf(out);
    kernels.dense(out.address, input.address, weights.address, bias.address, rows, inner, width, Number(isRectified));
    return this.record(out, (dOut) => {
      if (isRectified) kernels.maskByOutput(dOut, out.address, sizeOf(out));
      this.denseBackward(input, { weights, bias }, dOut);
    });
  }

  /** Scales each row of the sum to a mean square of about 1. Without recording, the result overwrites `state`. */
  normaliseSum(state: Matrix, other: Matrix): Matrix {
    const out = this.isRecording ? this.allocate(state.rows, state.columns) : state;
    const scales = this.arena.reserve(out.rows);
    this.kernels.normaliseSum(out.address, scales, state.address, other.address, out.rows, widthOf(out));
    return this.record(out, (dOut) => {
      this.kernels.normaliseBackward(dOut, out.address, scales, out.rows, widthOf(out));
      for (const part of [state, other]) if (!part.isConstant) this.addToGradient(part, dOut, 1);
    });
  }

  /** The same for the state and a rectified dense layer on the state and the input, which have one shape. */
  addUpdate(state: Matrix, input: Matrix, { weights, bias }: Layer): Matrix {
    const { kernels, isRecording } = this;
    const { rows, columns } = state;
    const out = isRecording ? this.allocate(rows, columns) : state;
    const scales = this.arena.reserve(rows);
    const updates = this.allocate(isRecording ? rows : UPDATE_TILE, columns).address;
    const sources = [state.address, input.address, weights.address, bias.address];
    kernels.addUpdate(out.address, scales, updates, Number(isRecording), ...sources, rows, widthOf(out));
    return this.record(out, (dOut) => {
      kernels.normaliseBackward(dOut, out.address, scales, rows, widthOf(out));
      this.addToGradient(state, dOut, 1);
      kernels.maskByOutput(dOut, updates, sizeOf(out));
      const halfOf = (half: number): Matrix => {
        const offset = half * columns * widthOf(out);
        return {
          address: weights.address + offset,
          rows: columns,
          columns,
          gradient: this.gradientAt(weights) + offset,
        };
      };
      this.denseBackward(state, { weights: halfOf(0), bias }, dOut);
      this.denseBackward(input, { weights: halfOf(1), bias: this.zeroMatrix(1, columns) }, dOut);
    });
  }

  /**
   * Passes the variables' messages to the rows, and back. A row's state is the rectified sum of its embedding and its
   * messages. `factors` has a row for each type of entry inward, and then outward. Columns are a multiple of 16.
   */
  rowPassage({ start, entries }: TypedRows): (messages: Matrix, embeddings: Matrix, factors: Matrix) => Matrix {
    const rows = [this.arena.place(start), this.arena.place(entries), start.length - 1];
    return (messages, embeddings, factors) => {
      const out: Matrix = { ...this.zeroMatrix(messages.rows, messages.columns), isConstant: false };
      const inputs = [messages, embeddings, factors];
      const given = [...inputs.map(({ address }) => address), factors.rows / 2, ...rows, widthOf(out)];
      this.kernels.throughRows(out.address, ...given);
      return this.record(out, (dOut) =>
        this.kernels.throughRowsBackward(...inputs.map((input) => this.gradientAt(input)), dOut, ...given),
      );
    };
  }

  /** Concatenates the parts' columns. */
  join(parts: readonly Matrix[]): Matrix {
    const offsets = [0];
    parts.forEach((part, k) => offsets.push(offsets[k] + part.columns));
    const out = this.allocate(parts[0].rows, offsets[parts.length]);
    parts.forEach((part, k) => this.copy(part, out, offsets[k]));
    return this.record(out, (dOut) => {
      parts.forEach((part, k) => {
        if (part.isConstant) return;
        const width = widthOf(part);
        this.kernels.addColumns(this.gradientAt(part), width, dOut + BYTES * offsets[k], widthOf(out), out.rows, width);
      });
    });
  }

  /** share · one + other + constant */
  blend(one: Matrix, share: number, other: Matrix, constant: number): Matrix {
    const out = this.allocate(one.rows, one.columns);
    this.kernels.blend(out.address, one.address, share, other.address, 1, constant, sizeOf(out));
    return this.record(out, (dOut) => {
      this.addToGradient(one, dOut, share);
      this.addToGradient(other, dOut, 1);
    });
  }

  /** Row k becomes factors[k] · row + shifts[k]. */
  mapRows(input: Matrix, factors: Float32Array, shifts: Float32Array): Matrix {
    const { arena, kernels } = this;
    const out = this.allocate(input.rows, input.columns);
    const factorsAt = arena.place(factors);
    kernels.mapRows(out.address, input.address, factorsAt, arena.place(shifts), out.rows, widthOf(out));
    return this.record(out, (dOut) => {
      kernels.mapRows(dOut, dOut, factorsAt, arena.zeros(out.rows), out.rows, widthOf(out));
      this.addToGradient(input, dOut, 1);
    });
  }

  sigmoid(input: Matrix): Matrix {
    const out = this.allocate(input.rows, input.columns);
    this.kernels.sigmoid(out.address, input.address, sizeOf(out));
    return this.record(out, (dOut) =>
      this.kernels.sigmoidBackward(this.gradientAt(input), dOut, out.address, sizeOf(out)),
    );
  }

  standardise(input: Matrix, minVariance: number): Matrix {
    const out = this.allocate(input.rows, input.columns);
    const scales = this.arena.reserve(input.columns);
    this.kernels.standardise(out.address, scales, input.address, out.rows, widthOf(out), minVariance);
    return this.record(out, (dOut) =>
      this.kernels.standardiseBackward(this.gradientAt(input), dOut, out.address, scales, out.rows, widthOf(out)),
    );
  }

  /** A sparse matrix to multiply by. Its links are copied into the kernels' memory once. */
  summation(links: WeightedLinks, nodes: number, kernel: 'sumOver' | 'sumBothWays'): (sources: Matrix) => Matrix {
    const [weights, from, to] = [links.features, links.from, links.to].map((array) => this.arena.place(array));
    const sum = this.kernels[kernel];
    const count = links.from.length;
    return (sources) => {
      const out = { address: this.zeros(nodes, sources.columns), rows: nodes, columns: sources.columns };
      const width = widthOf(out);
      sum(out.address, sources.address, weights, from, to, count, width);
      return this.record(out, (dOut) => {
        // A symmetric matrix is its own transpose.
        if (kernel === 'sumBothWays') sum(this.gradientAt(sources), dOut, weights, from, to, count, width);
        else sum(this.gradientAt(sources), dOut, weights, to, from, count, width);
      });
    };
  }

  private denseBackward(input: Matrix, { weights, bias }: Layer, dOut: number): void {
    const { kernels } = this;
    const inner = widthOf(input);
    const width = widthOf(weights);
    const dWeights = this.gradientAt(weights);
    if (input.rows > 0)
      kernels.addLayerGradients(dWeights, this.gradientAt(bias), input.address, dOut, input.rows, inner, width);
    if (!input.isConstant)
      kernels.addProduct(this.gradientAt(input), dOut, this.transposeOf(weights), paddedRows(input.rows), width, inner);
  }

  private record(out: Matrix, backward: (dOut: number) => void): Matrix {
    if (this.isRecording)
      this.backwardSteps.push(() => {
        if (out.gradient !== undefined) backward(out.gradient);
      });
    return out;
  }

  private allocate(rows: number, columns: number): Matrix {
    return { address: this.arena.reserve(paddedRows(rows) * columns), rows, columns };
  }

  private zeros(rows: number, columns: number): number {
    return this.arena.zeros(paddedRows(rows) * columns);
  }

  private copy(part: Matrix, into: Matrix, column: number): void {
    const width = widthOf(part);
    this.kernels.copyColumns(into.address + BYTES * column, widthOf(into), part.address, width, part.rows, width);
  }

  private gradientAt(matrix: Matrix): number {
    return (matrix.gradient ??= this.zeros(matrix.rows, matrix.columns));
  }

  private addToGradient(matrix: Matrix, dOut: number, share: number): void {
    const gradient = this.gradientAt(matrix);
    this.kernels.blend(gradient, dOut, share, gradient, 1, 0, sizeOf(matrix));
  }

  private transposeOf(weights: Matrix): number {
    let address = this.transposes.get(weights);
    if (address === undefined) {
      address = this.arena.reserve(weights.rows * weights.columns);
      this.kernels.transpose(address, weights.address, weights.rows, widthOf(weights));
      this.transposes.set(weights, address);
    }
    return address;
  }
}

function paddedRows(rows: number): number {
  return ROW_BLOCK * Math.ceil(rows / ROW_BLOCK);
}

function widthOf({ columns }: Matrix): number {
  return BYTES * columns;
}

function sizeOf(matrix: Matrix): number {
  return matrix.rows * widthOf(matrix);
}
