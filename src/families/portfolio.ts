import { ProblemBuilder } from '../problem/builder.js';
import type { Family } from './family.js';

/**
 * A mean-variance portfolio with buy-in thresholds: at most K assets are held, each between its threshold and its cap.
 * `variables` counts the assets, each of which has a binary and a continuous variable.
 */
export const portfolio: Family = {
  draw({ variables: assets, density, selected = 0.1 }, random) {
    const most = Math.max(1, Math.round(selected * assets));
    const between = (lowest: number, highest: number): number => random.between(100 * lowest, 100 * highest) / 100;
    const builder = new ProblemBuilder();
    const held = Array.from({ length: assets }, (_, asset) => builder.addBinary(`held${asset + 1}`));
    // Amounts are in units of one K-th of the budget, so any K assets with one unit each are feasible.
    const caps = held.map(() => between(1.5, 3));
    const amounts = caps.map((cap, asset) => builder.addContinuous(`amount${asset + 1}`, 0, cap));
    const coupling = new Float64Array(assets);
    amounts.forEach((amount, asset) => {
      builder.addLinear(amount, -random.between(1, 100));
      for (let other = 0; other < asset; other++) {
        if (random.next() >= density) continue;
        const covariance = between(-1, 2);
        builder.addProduct(amounts[other], amount, 2 * covariance);
        coupling[asset] += Math.abs(covariance);
        coupling[other] += Math.abs(covariance);
      }
      const addLink = (stem: string, lower: number, upper: number, limit: number): void => {
        const row = builder.addRow({ name: `${stem}${asset + 1}`, lower, upper }, [[amount, 1]]);
        builder.addCoefficient(row, held[asset], -limit);
      };
      addLink('cap', -Infinity, 0, caps[asset]);
      addLink('buyIn', 0, Infinity, between(0.5, 1));
    });
    // A dominant diagonal makes the covariance matrix positive definite.
    amounts.forEach((amount, asset) =>
      builder.addProduct(amount, amount, Math.ceil(coupling[asset]) + random.between(1, 50)),
    );
    const total = (variables: number[]): [number, number][] => variables.map((variable) => [variable, 1]);
    builder.addRow({ name: 'budget', lower: most, upper: most }, total(amounts));
    builder.addRow({ name: 'count', lower: -Infinity, upper: most }, total(held));
    return builder.build();
  },
};
