import { spins } from '#kernels';
import type { Random } from '../base/random.js';
import type { Lines } from './lines.js';
import { allocate, compile } from './module.js';
import { fillNoise, NOISE_WORDS } from './noise.js';

export const REPLICAS = 8;

interface Exports {
  sweeps(layout: number, size: number, count: number, temperature: number, cooling: number, seed: number): void;
}

let compiled: WebAssembly.Module | undefined;

/** Anneals replicas of one graph after another, none of which may be larger than the one that it was made for. */
export class SpinKernel {
  private readonly exports: Exports;
  private readonly at: Record<'start' | 'couplings' | 'spins' | 'layout', number>;
  private readonly ints: Int32Array;
  private readonly floats: Float32Array;
  private size = 0;

  constructor(
    { start, index }: Lines,
    private readonly random: Random,
  ) {
    compiled ??= compile(spins);
    const { exports, buffer, at, floats } = allocate(compiled, {
      start: start.length,
      couplings: 2 * index.length,
      spins: REPLICAS * start.length,
      noise: NOISE_WORDS,
      layout: 4,
    });
    this.exports = exports as Exports;
    this.at = at;
    this.ints = new Int32Array(buffer);
    this.floats = new Float32Array(buffer);
    this.ints.set([at.start, at.couplings, at.spins, at.noise], at.layout / 4);
    fillNoise(floats('noise'), random);
  }

  /** Every replica starts at `from`, or else at random. */
  load({ start, index, value }: Lines, from?: Int8Array): void {
    const { at, ints, floats } = this;
    this.size = start.length - 1;
    for (let spin = 0; spin < start.length; spin++) ints[at.start / 4 + spin] = at.couplings + 8 * start[spin];
    for (let entry = 0; entry < index.length; entry++) {
      const word = at.couplings / 4 + 2 * entry;
      ints[word] = at.spins + 4 * REPLICAS * index[entry];
      floats[word + 1] = value[entry];
    }
    for (let spin = 0, word = at.spins / 4; spin < this.size; spin++) {
      const bits = from ? from[spin] >> 1 : this.random.below(2 ** REPLICAS);
      for (let replica = 0; replica < REPLICAS; replica++) ints[word++] = (bits >> replica) << 31;
    }
  }

  /** The temperature is multiplied by `cooling` after each sweep. */
  sweep(count: number, temperature: number, cooling = 1): void {
    this.exports.sweeps(this.at.layout, this.size, count, temperature, cooling, this.random.seed());
  }

  replicas(): Int8Array[] {
    const { ints, size } = this;
    return Array.from({ length: REPLICAS }, (_, replica) => {
      const values = new Int8Array(size);
      const first = this.at.spins / 4 + replica;
      for (let spin = 0; spin < size; spin++) values[spin] = (ints[first + REPLICAS * spin] >> 31) | 1;
      return values;
    });
  }
}
