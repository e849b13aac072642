import { spins } from '#kernels';
import type { Random } from '../base/random.js';
import type { Lines } from './lines.js';
import { allocate } from './module.js';
import { noiseTable } from './noise.js';

export const REPLICAS = 8;

interface Exports {
  sweeps(layout: number, size: number, count: number, temperature: number, cooling: number, seed: number): void;
}

/** Anneals replicas of an Ising model. It can load any model that is no larger than the one it was made for. */
export class SpinKernel {
  private readonly exports: Exports;
  private readonly layout: number;
  private readonly at: Record<'couplings' | 'spins', number>;
  private readonly start: Int32Array;
  /** Each coupling is an address and a weight, so these two are views of one array. */
  private readonly neighbours: Int32Array;
  private readonly weights: Float32Array;
  private readonly spins: Int32Array;
  private size = 0;

  constructor(
    { start, index }: Lines,
    private readonly random: Random,
  ) {
    const { exports, layout, at, ints, floats } = allocate(spins, [], {
      start: start.length,
      couplings: 2 * index.length,
      spins: REPLICAS * start.length,
      noise: noiseTable(random),
    });
    this.exports = exports as Exports;
    this.layout = layout;
    this.at = at;
    this.start = ints('start');
    this.neighbours = ints('couplings');
    this.weights = floats('couplings');
    this.spins = ints('spins');
  }

  /** Every replica starts at `from`, or else at random. */
  load({ start, index, value }: Lines, from?: Int8Array): void {
    const { at, neighbours, weights, spins } = this;
    this.size = start.length - 1;
    for (let spin = 0; spin < start.length; spin++) this.start[spin] = at.couplings + 8 * start[spin];
    for (let entry = 0; entry < index.length; entry++) {
      neighbours[2 * entry] = at.spins + 4 * REPLICAS * index[entry];
      weights[2 * entry + 1] = value[entry];
    }
    for (let spin = 0, word = 0; spin < this.size; spin++) {
      const bits = from ? from[spin] >> 1 : this.random.below(2 ** REPLICAS);
      for (let replica = 0; replica < REPLICAS; replica++) spins[word++] = (bits >> replica) << 31;
    }
  }

  /** The temperature is multiplied by `cooling` after each sweep. */
  sweep(count: number, temperature: number, cooling = 1): void {
    this.exports.sweeps(this.layout, this.size, count, temperature, cooling, this.random.seed());
  }

  replicas(): Int8Array[] {
    const { spins, size } = this;
    return Array.from({ length: REPLICAS }, (_, replica) => {
      const values = new Int8Array(size);
      for (let spin = 0; spin < size; spin++) values[spin] = (spins[REPLICAS * spin + replica] >> 31) | 1;
      return values;
    });
  }
}
