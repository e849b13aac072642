import { pivots } from '#kernels';
import { mostPagesFor, pagesOf } from '../base/address-space.js';
import { instantiate } from './module.js';

/** `above` means that the minimum exceeds the cutoff, and `unfinished` that the method gave up. */
export const ENDINGS = ['minimum', 'above', 'infeasible', 'unfinished', 'paused'] as const;
const ARRAYS = ['start', 'index', 'value', 'cost', 'lower', 'upper', 'values', 'rayColumns', 'rayChanges'] as const;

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

/** Over twice what a solve was seen to need for each pair and entry, with its factors. */
const BYTES_EACH = 1500;

let compiled: WebAssembly.Module | undefined;
/** A new instance costs more than most small solves, so the last one that was given back is kept. */
let spare: { exports: Exports; mostPages: number } | undefined;

/** The state of the dual active-set method on one system, in WebAssembly. */
export class ActiveSetKernel {
  /** The primals, and then the duals. Any call may replace the array. */
  values!: Float64Array;
  objective = 0;
  work = 0;
  private readonly exports: Exports;
  private readonly at: Record<(typeof ARRAYS)[number], number>;
  private readonly pairs: number;
  private readonly mostPages: number;

  constructor(system: KernelSystem) {
    compiled ??= new WebAssembly.Module(Buffer.from(pivots, 'base64'));
    const bytes = BYTES_EACH * (system.lower.length + system.index.length);
    const reused = spare && spare.mostPages >= pagesOf(bytes) ? spare : undefined;
    this.mostPages = reused?.mostPages ?? mostPagesFor(bytes);
    const exports = reused?.exports ?? instantiate<Exports>(compiled, { initial: 1, maximum: this.mostPages });
    spare = undefined;
    this.exports = exports;
    this.pairs = system.lower.length;
    exports.create(system.cost.length, this.pairs, system.index.length);
    const list = exports.addresses();
    const { buffer } = exports.memory;
    const addresses = new Uint32Array(buffer, list, ARRAYS.length);
    this.at = Object.fromEntries(ARRAYS.map((name, k) => [name, addresses[k]])) as typeof this.at;
    for (const name of ['start', 'index'] as const) new Int32Array(buffer, this.at[name]).set(system[name]);
    for (const name of ['value', 'cost', 'lower', 'upper'] as const)
      new Float64Array(buffer, this.at[name]).set(system[name]);
    exports.restart();
    this.readBack();
  }

  /** After `infeasible`: how the columns change as the objective rises without end. */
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

  /** Nothing may be asked of it afterwards. */
  giveBack(): void {
    spare = { exports: this.exports, mostPages: this.mostPages };
  }

  private readBack(): void {
    const { memory, value, work } = this.exports;
    // A memory that has grown leaves its old views empty.
    if (!this.values?.length) this.values = new Float64Array(memory.buffer, this.at.values, 2 * this.pairs);
    this.objective = value.value;
    this.work = work.value;
  }
}
