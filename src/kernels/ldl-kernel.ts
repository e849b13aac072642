import { interior } from '#kernels';
import { addressesAt, borrow, copyBytes, type Loan } from './module.js';

const INPUTS = ['start', 'index', 'value'] as const;
const PATTERN = ['order', 'firstColumn', 'firstRow', 'firstValue', 'rows'] as const;
const ARRAYS = [...INPUTS, 'diagonal', 'vector', ...PATTERN, 'panels', 'inverses'] as const;

/** Both triangles of a symmetric matrix, without its diagonal. */
export interface SymmetricMatrix {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/** A column of L, with its unit entry first, and its entry of D. */
export interface LdlColumn {
  readonly pivot: number;
  readonly lines: number[];
  readonly values: number[];
}

export interface LdlExports {
  readonly memory: WebAssembly.Memory;
  readonly work: { readonly value: number };
  readonly supernodes: { readonly value: number };
  create(lines: number, entries: number): void;
  factorAddresses(): number;
  analyse(maxWork: number): number;
  factorise(smallest: number): number;
  solve(): void;
}

/** For each line and entry of the matrix, with the fill and the vectors of an interior point. */
const BYTES_PER_ENTRY = 1000;

/** The factors L·D·L' of a sparse symmetric matrix whose diagonal changes, in a fixed order and without pivoting. */
export class Ldl {
  readonly exports: LdlExports;
  /** This object must not be used afterwards. */
  readonly giveBack: () => void;
  private readonly at: Record<(typeof ARRAYS)[number], number>;

  private constructor(
    readonly size: number,
    /** Of one factorisation. */
    readonly multiplications: number,
    { exports, giveBack }: Loan<LdlExports>,
  ) {
    this.exports = exports;
    this.giveBack = giveBack;
    this.at = addressesAt(exports.memory, exports.factorAddresses(), ARRAYS);
  }

  /** Orders the matrix for little fill. Undefined if a factorisation would take more multiplications than allowed. */
  static of(matrix: SymmetricMatrix, maxMultiplications: number): Ldl | undefined {
    const size = matrix.start.length - 1;
    const loan = borrow<LdlExports>(interior, BYTES_PER_ENTRY * (size + matrix.index.length));
    const { exports } = loan;
    exports.create(size, matrix.index.length);
    const at = addressesAt(exports.memory, exports.factorAddresses(), INPUTS);
    for (const name of INPUTS) copyBytes(matrix[name], exports.memory.buffer, at[name]);
    const multiplications = exports.analyse(maxMultiplications);
    if (multiplications >= 0) return new Ldl(size, multiplications, loan);
    loan.giveBack();
    return undefined;
  }

  /** Of L, as it is stored. */
  get entries(): number {
    return this.pattern().firstValue[this.exports.supernodes.value];
  }

  /** The most entries below the diagonal in a column of L. */
  get longestColumn(): number {
    const { firstColumn, firstRow } = this.pattern();
    let longest = 0;
    for (let node = 0; node < this.exports.supernodes.value; node++) {
      const width = firstColumn[node + 1] - firstColumn[node];
      longest = Math.max(longest, width - 1 + firstRow[node + 1] - firstRow[node]);
    }
    return longest;
  }

  /** The matrix keeps its pattern. */
  setValues(values: Float64Array): void {
    this.doubles('value').set(values);
  }

  /** A column is dropped unless its pivot has the sign of its diagonal entry, and exceeds `smallest`. Gives how many were. */
  factorise(diagonal: Float64Array, smallest = 0): number {
    this.doubles('diagonal').set(diagonal);
    return this.exports.factorise(smallest);
  }

  solve(rightSide: Float64Array): Float64Array {
    this.doubles('vector').set(rightSide);
    this.exports.solve();
    return this.doubles('vector').slice(0, this.size);
  }

  /** Those that were not dropped. */
  *columns(): Generator<LdlColumn> {
    const { order, firstColumn, firstRow, firstValue, rows } = this.pattern();
    const panels = this.doubles('panels');
    const inverses = this.doubles('inverses');
    for (let node = 0; node < this.exports.supernodes.value; node++) {
      const own = order.subarray(firstColumn[node], firstColumn[node + 1]);
      const lines = [...own, ...rows.subarray(firstRow[node], firstRow[node + 1]).map((place) => order[place])];
      const stride = (firstValue[node + 1] - firstValue[node]) / lines.length;
      for (let column = 0; column < own.length; column++) {
        const pivot = 1 / inverses[firstColumn[node] + column];
        if (!Number.isFinite(pivot)) continue;
        const below = lines.slice(column);
        const values = below.map((_, k) => (k === 0 ? 1 : panels[firstValue[node] + (column + k) * stride + column]));
        yield { pivot, lines: below, values };
      }
    }
  }

  /** The views run to the end of the memory. */
  private pattern(): Record<(typeof PATTERN)[number], Int32Array> {
    const views = PATTERN.map((name) => [name, new Int32Array(this.exports.memory.buffer, this.at[name])]);
    return Object.fromEntries(views) as Record<(typeof PATTERN)[number], Int32Array>;
  }

  private doubles(name: (typeof ARRAYS)[number]): Float64Array {
    return new Float64Array(this.exports.memory.buffer, this.at[name]);
  }
}
