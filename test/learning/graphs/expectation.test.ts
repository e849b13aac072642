import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLp } from '../../../src/formats/lp/reader.js';
import { balance } from '../../../src/learning/graphs/balance.js';
import { expectationOf, isHopeless } from '../../../src/learning/graphs/expectation.js';
import { activityAt, objectiveAt } from '../../../src/problem/evaluate.js';
import { allPoints, bruteForce, denseModels, familyInstance, problemOf } from '../../support/problems.js';
import { STRUCTURED } from '../../support/structured.js';

test.each([
  ['cbqp', 0.23],
  ['wflop', 0.08],
])('on %s every even chance is the share to be chosen', (family, share) => {
  for (const chance of expectationOf(familyInstance(family, 100)).even.chances) expect(chance).toBeCloseTo(share, 3);
});

test('under one knapsack the logits fall in proportion to the weights, and fill it', () => {
  const problem = familyInstance('qmkp', 80, 0, { knapsacks: 1 });
  const { logits, chances, prices } = expectationOf(problem).even;
  logits.forEach((logit, k) => expect(logit).toBeCloseTo(-prices[0] * problem.rows.value[k], 9));
  expect(activityAt(problem, 0, chances) / problem.rows.upper[0]).toBeCloseTo(1, 3);
});

test.each(['cqkp', 'qmkp'])('on %s even chances meet all rows, whatever is preferred', (family) => {
  const problem = familyInstance(family, 200);
  for (const shift of [-30, 0, 30]) {
    const { chances } = balance(
      problem.rows,
      problem.linear.map((_, k) => shift + 2 * Math.sin(k)),
    );
    problem.rows.upper.forEach((upper, row) => {
      expect(activityAt(problem, row, chances)).toBeLessThan(1.02 * upper);
      expect(activityAt(problem, row, chances)).toBeGreaterThan(0.98 * problem.rows.lower[row]);
    });
  }
});

test('the expected cost and its spread are those over all points', () => {
  fc.assert(
    fc.property(denseModels(6), (model) => {
      const problem = problemOf(model);
      const { even, costs, spreads } = expectationOf(problem);
      const chanceOf = (x) => x.reduce((all, bit, k) => all * (bit ? even.chances[k] : 1 - even.chances[k]), 1);
      for (let k = 0; k < model.n; k++) {
        const cost = (x) => objectiveAt(problem, x.with(k, 1)) - objectiveAt(problem, x.with(k, 0));
        const mean = (of) => [...allPoints(model.n)].reduce((sum, x) => sum + chanceOf(x) * of(x), 0);
        expect(costs[k]).toBeCloseTo(mean(cost), 6);
        expect(spreads[k] ** 2).toBeCloseTo(
          mean((x) => (cost(x) - costs[k]) ** 2),
          5,
        );
      }
    }),
  );
});

test('a problem with a solution is never hopeless', () => {
  fc.assert(
    fc.property(denseModels(8), (model) => {
      fc.pre(bruteForce(model) !== undefined);
      expect(isHopeless(expectationOf(problemOf(model)))).toBe(false);
    }),
    { numRuns: 300 },
  );
});

test('rows that can each be met, but not together, are hopeless', () => {
  const text = 'min\n a\nst\n a + b + c + d + e = 3\n 4 a + 4 b + 4 c + 4 d + 5 e <= 10\nbin\n a b c d e\nend';
  expect(isHopeless(expectationOf(parseLp(text, 'a.lp')))).toBe(true);
});

test('variables without bounds have finite costs, and prove nothing', () => {
  const text = 'min\n y - z + [ y * a ]\nst\n y - z + a >= 900\n y + w = 3\nbounds\n z free\n w free\nbin\n a\nend';
  for (const problem of [parseLp(text, 'a.lp'), STRUCTURED.facilities().problem]) {
    const expectation = expectationOf(problem);
    expect([...expectation.pricedCosts, expectation.scale].every(Number.isFinite)).toBe(true);
    expect(isHopeless(expectation)).toBe(false);
  }
});
