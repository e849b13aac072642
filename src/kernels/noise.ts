import type { Random } from '../base/random.js';

/** The 4096 places at which a kernel may start to read, and room for the vectors that it reads from the last. */
export const NOISE_WORDS = 4096 + 8;

/** Fills a kernel's table with evenly spread quantiles of −ln(u), in a random order. */
export function fillNoise(table: Float32Array, random: Random): void {
  for (let k = 0; k < table.length; k++) {
    const other = random.below(k + 1);
    table[k] = table[other];
    table[other] = -Math.log((k + 0.5) / table.length);
  }
}
