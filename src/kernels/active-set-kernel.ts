import { pivots } from '#kernels';
import { addressesAt, borrow, copyBytes } from './module.js';

/** `above` means that the minimum exceeds the cutoff, and `unfinished` that the method gave up. */
const ENDINGS = ['minimum', 'above', 'infeasible', 'unfinished', 'paused'] as const;
const INPUTS = ['start', 'index', 'value', 'cost', 'lower', 'upper'] as const;
const ARRAYS = [...INPUTS, 'values', 'rayColumns', 'rayChanges'] as const;

/** A KKT system by columns, with the costs of its variables and the bounds of its pairs. */
export interface KernelSystem {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

interface Exports {
  readonly memory: WebAssembly.Memory;
  readonly value: { readonly value: number };
  readonly work: { readonly value: number };
  readonly rayLength: { readonly value: number };
  create(variables: number, pairs: number, entries: number): void;
  addresses(): number;
  restart(): void;
  refine(): void;
  setBounds(pair: number, lower: number, upper: number): void;
  widenReach(factor: number): void;
  solve(cutoff: number, lastWork: number): number;
}

/** For each pair and matrix entry: over twice the most that a solve was measured to need, with its LU factors. */
const BYTES_PER_ENTRY = 1500;

/** The state of the dual active-set method on one system, in WebAssembly. */
export class ActiveSetKernel {
  /** The primals, and then the duals. Any call may replace the array. */
  values!: Float64Array;
  objective = 0;
  work = 0;
  /** This object must not be used afterwards. */
  readonly giveBack: () => void;
  private readonly exports: Exports;
  private readonly at: Record<(typeof ARRAYS)[number], number>;
  private readonly pairs: number;

  constructor(system: KernelSystem) {
    const bytes = BYTES_PER_ENTRY * (system.lower.length + system.index.length);
    const { exports, giveBack } = borrow<Exports>(pivots, bytes);
    this.giveBack = giveBack;
    this.exports = exports;
    this.pairs = system.lower.length;
    exports.create(system.cost.length, this.pairs, system.index.length);
    this.at = addressesAt(exports.memory, exports.addresses(), ARRAYS);
    for (const name of INPUTS) copyBytes(system[name], exports.memory.buffer, this.at[name]);
    exports.restart();
    this.readBack();
  }

  /** After `infeasible`: the ray along which the dual objective is unbounded. */
  ray(): { columns: Int32Array; changes: Float64Array } {
    const { memory, rayLength } = this.exports;
    return {
      columns: new Int32Array(memory.buffer, this.at.rayColumns, rayLength.value),
      changes: new Float64Array(memory.buffer, this.at.rayChanges, rayLength.value),
    };
  }

  setBounds(pair: number, lower: number, upper: number): void {
    this.exports.setBounds(pair, lower, upper);
  }

  setCosts(costs: Float64Array): void {
    new Float64Array(this.exports.memory.buffer, this.at.cost).set(costs);
    this.refine();
  }

  widenReach(factor: number): void {
    this.exports.widenReach(factor);
  }

  /** Pauses once `work` has passed `lastWork`. */
  solve(cutoff: number, lastWork: number): (typeof ENDINGS)[number] {
    const ending = ENDINGS[this.exports.solve(cutoff, lastWork)];
    this.readBack();
    return ending;
  }

  refine(): void {
    this.exports.refine();
    this.readBack();
  }

  private readBack(): void {
    const { memory, value, work } = this.exports;
    // Growing a memory empties its old views.
    if (!this.values?.length) this.values = new Float64Array(memory.buffer, this.at.values, 2 * this.pairs);
    this.objective = value.value;
    this.work = work.value;
  }
}
