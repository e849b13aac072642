import { createHash } from 'node:crypto';

/** A seeded source of random numbers (the sfc32 generator). Equal seed parts give equal streams on every machine. */
export class Random {
  private readonly state: Int32Array;

  constructor(...seedParts: readonly (string | number)[]) {
    const bytes = createHash('sha256').update(JSON.stringify(seedParts)).digest();
    this.state = Int32Array.from({ length: 4 }, (_, word) => bytes.readInt32LE(4 * word));
  }

  /** Uniform in [0, 1). */
  next(): number {
    const { state } = this;
    const result = (state[0] + state[1] + state[3]) | 0;
    state[3] += 1;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return (result >>> 0) / 2 ** 32;
  }

  /** Uniform in 0..count − 1. */
  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  /** Uniform over the integers lowest..highest. */
  between(lowest: number, highest: number): number {
    return lowest + this.below(highest - lowest + 1);
  }

  /** Uniform in the logarithm, over a range of positive numbers. */
  logUniform([lowest, highest]: readonly [number, number]): number {
    return lowest * (highest / lowest) ** this.next();
  }

  /** Standard normal, by Box and Muller's method. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  /** A seed for a part of the work that keeps its own source. */
  seed(): number {
    return this.below(2 ** 31);
  }

  shuffled<T>(items: Iterable<T>): T[] {
    const result = [...items];
    for (let last = result.length - 1; last > 0; last--) {
      const other = this.below(last + 1);
      [result[last], result[other]] = [result[other], result[last]];
    }
    return result;
  }
}
