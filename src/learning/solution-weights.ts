import type { Random } from '../base/random.js';
import type { Solution } from '../problem/incumbents.js';

/** w(x⁺ | M) of Eq. 3: a softmax of −objective / scale, shifted so that it cannot overflow. */
export function solutionWeights(positives: readonly Solution[], energyScale: number): number[] {
  const best = Math.min(...positives.map(({ objective }) => objective));
  const energies = positives.map(({ objective }) => Math.exp((best - objective) / energyScale));
  const total = energies.reduce((sum, energy) => sum + energy, 0);
  return energies.map((energy) => energy / total);
}

/** By those weights. */
export function drawPositive(positives: readonly Solution[], energyScale: number, random: Random): Solution {
  const weights = solutionWeights(positives, energyScale);
  let left = random.next();
  for (const [k, weight] of weights.entries()) {
    left -= weight;
    if (left < 0) return positives[k];
  }
  return positives[0];
}
