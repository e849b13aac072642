import type { Ldl, LdlExports } from './ldl-kernel.js';
import { addressesAt, copyBytes } from './module.js';

const INPUTS = ['cost', 'curvature', 'lower', 'upper', 'entryPairs', 'weights'] as const;
const ARRAYS = [...INPUTS, 'unknowns', 'ratios'] as const;

/** What an interior point needs beside the matrix. The variables come first, and then the rows. */
export interface PathSystem {
  readonly cost: Float64Array;
  /** The diagonal of the objective's Hessian. */
  readonly curvature: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The terms weight · y²/z. For each, the entries (y, z) and (z, y) that the matrix has for it. */
  readonly entryPairs: Int32Array;
  readonly weights: Float64Array;
}

interface Exports extends LdlExports {
  readonly primalError: { readonly value: number };
  createPath(variables: number, perspectives: number): void;
  pathAddresses(): number;
  begin(): void;
  resume(): void;
  measure(): number;
  advance(): void;
}

/** The state of the interior-point method, in the memory of its factors. */
export class InteriorKernel {
  private readonly exports: Exports;
  private readonly at: Record<(typeof ARRAYS)[number], number>;

  constructor(
    factors: Ldl,
    private readonly system: PathSystem,
  ) {
    const exports = factors.exports as Exports;
    this.exports = exports;
    exports.createPath(system.cost.length, system.weights.length);
    this.at = addressesAt(exports.memory, exports.pathAddresses(), ARRAYS);
    for (const name of INPUTS) copyBytes(system[name], exports.memory.buffer, this.at[name]);
  }

  get work(): number {
    return this.exports.work.value;
  }

  /** The largest violation of a row or a bound, when it was last measured. */
  get primalError(): number {
    return this.exports.primalError.value;
  }

  /** The variables, and then the rows' prices negated. */
  get unknowns(): Float64Array {
    return new Float64Array(this.exports.memory.buffer, this.at.unknowns, this.system.lower.length);
  }

  /** For each term weight · y²/z, the estimate of y/z. */
  get ratios(): Float64Array {
    return new Float64Array(this.exports.memory.buffer, this.at.ratios, this.system.weights.length);
  }

  /** With `isWarm`, it starts near the present point. */
  begin(cost: Float64Array, isWarm: boolean): void {
    copyBytes(cost, this.exports.memory.buffer, this.at.cost);
    if (isWarm) this.exports.resume();
    else this.exports.begin();
  }

  /** The largest relative error of the present point, which is infinite once the prices have diverged. */
  measure(): number {
    return this.exports.measure();
  }

  /** One step from the point that was last measured. */
  advance(): void {
    this.exports.advance();
  }
}
