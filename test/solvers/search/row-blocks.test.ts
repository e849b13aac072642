import { expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { ProblemBuilder } from '../../../src/problem/builder.js';
import { binaryFormOf } from '../../../src/problem/presolve/binary-form.js';
import { rowBlocks, rowBlocksOf } from '../../../src/solvers/search/binary/row-blocks.js';
import { alone, contextOf, range } from '../../support/search.js';

/**
 * In each period, a risk that only the empty portfolio and one hidden one of 8 assets are free of, less a return of 100
 * for each asset. The number held is counted by a slack in binary code.
 */
function hedging(periods, assets = 40) {
  const [random, builder] = [new Random('hedging'), new ProblemBuilder()];
  for (const period of range(periods)) {
    const held = range(assets).map((asset) => builder.addBinary(`x${period}_${asset}`));
    const hidden = random.shuffled(held.keys()).slice(0, 8);
    for (const variable of held) builder.addLinear(variable, -100);
    range(20).forEach(() => {
      const loads = held.map(() => 8 * random.between(-3, 3));
      const mean = hidden.reduce((sum, asset) => sum + loads[asset], 0) / 8;
      for (const asset of hidden) loads[asset] -= mean;
      for (const i of held.keys())
        for (const j of held.keys()) builder.addProduct(held[i], held[j], loads[i] * loads[j]);
    });
    const slack = [1, 2, 4, 8].map((weight) => [builder.addBinary(`s${period}_${weight}`), weight]);
    builder.addRow({ name: 'count', lower: 8, upper: 8 }, [...held.map((variable) => [variable, 1]), ...slack]);
  }
  return builder.build();
}

test('the blocks are the periods, and one alone is not searched', () => {
  expect(rowBlocksOf(hedging(3)).map(({ size }) => size)).toEqual([44, 44, 44]);
  expect([1, 3].map((periods) => rowBlocks.appliesTo(contextOf(hedging(periods))))).toEqual([false, true]);
});

test('the search of blocks leaves the empty portfolio for the hidden one in every period', async () => {
  const { problem } = binaryFormOf(hedging(6));
  const context = contextOf(problem, new Float64Array(problem.linear.length));
  const { objective } = await alone('row-blocks', context, 1, 1_500_000);
  expect(objective).toBe(-6 * 800);
});
