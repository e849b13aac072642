import type { Random } from '../../base/random.js';
import { probabilityOf } from '../probability.js';

// One step of a bipartite network's dive, the same in training. It reads no rows, so it costs little beside the network.

/** The share of the free binaries to fix with so many steps to go. The last steps are small, as theirs are the hard choices. */
export function shareToFix(stepsLeft: number): number {
  return 1 - (1 - 1 / stepsLeft) ** 2;
}

/**
 * Takes a share of the expected ones and of the expected zeros, by the highest and the lowest scores. Ranked together by
 * confidence, the many zeros of a sparse solution would all go first.
 */
export function splitByScore(
  free: readonly number[],
  logits: Float32Array,
  share: number,
  noise: number,
  random: Random,
): Record<'picked' | 'rest', number[]> {
  if (share >= 1) return { picked: [...free], rest: [] };
  const scores = new Float32Array(free.length);
  let expectedOnes = 0;
  for (let k = 0; k < free.length; k++) {
    expectedOnes += probabilityOf(logits[free[k]]);
    scores[k] = logits[free[k]] + (noise > 0 ? noise * random.normal() : 0);
  }
  // Rounded at random, so that a share of a few is not always none.
  const ones = Math.min(free.length, Math.floor(share * expectedOnes + random.next()));
  const zeros = Math.min(free.length - ones, Math.floor(share * (free.length - expectedOnes) + random.next()));
  const sorted = scores.toSorted();
  const lowestOne = sorted[free.length - ones] ?? Infinity;
  const highestZero = sorted[zeros - 1] ?? -Infinity;
  // Symmetric binaries have equal scores, and only as many of those are taken as the counts leave room for.
  let tiedOnes = sorted.lastIndexOf(lowestOne) + 1 - (free.length - ones);
  let tiedZeros = zeros - sorted.indexOf(highestZero);
  const picked: number[] = [];
  const rest: number[] = [];
  for (let k = 0; k < free.length; k++) {
    const isHigh = scores[k] > lowestOne || (scores[k] === lowestOne && tiedOnes-- > 0);
    const isPicked = isHigh || scores[k] < highestZero || (scores[k] === highestZero && tiedZeros-- > 0);
    (isPicked ? picked : rest).push(free[k]);
  }
  return { picked, rest };
}
