import type { Random } from '../base/random.js';

/** The 4096 offsets at which a kernel may start to read, and room for the two vectors that it reads from the last. */
const NOISE_WORDS = 4096 + 8;

/** A kernel's table for the Metropolis rule: evenly spaced quantiles of −ln(u), shuffled. */
export function noiseTable(random: Random): Float32Array {
  const table = new Float32Array(NOISE_WORDS);
  for (let k = 0; k < table.length; k++) {
    const other = random.below(k + 1);
    table[k] = table[other];
    table[other] = -Math.log((k + 0.5) / table.length);
  }
  return table;
}
