import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pairingsOf } from '../../../src/evaluation/metrics/paired.js';
import { estimateOf, pValueOf } from '../../../src/evaluation/metrics/student.js';

test.each([
  [2, 12.7062],
  [3, 4.3027],
  [5, 2.7764],
  [10, 2.2622],
  [101, 1.984],
])('the interval of %i values has the tabulated t', (count, t) => {
  const values = Array.from({ length: count }, (_, k) => k);
  const { mean, high } = estimateOf(values);
  expect((high - mean) / Math.sqrt((count + 1) / 12)).toBeCloseTo(t, 3);
});

test.each([
  [1, 63.657, 0.01],
  [4, 1.533, 0.2],
  [10, 4.587, 0.001],
  [30, 2.457, 0.02],
  [120, 1.658, 0.1],
])('with %i degrees of freedom, t = %f has the tabulated p = %f', (freedom, t, p) => {
  // 0, 1, …, n − 1 has a standard error of √((n + 1) / 12).
  const mean = t * Math.sqrt((freedom + 2) / 12);
  const values = Array.from({ length: freedom + 1 }, (_, k) => k - freedom / 2 + mean);
  expect(pValueOf(values) / p).toBeCloseTo(1, 2);
});

test('equal differences have a p of 0, or of 1 if they are 0', () => {
  expect([pValueOf([2, 2, 2]), pValueOf([0, 0, 0]), pValueOf([-1, 1])]).toEqual([0, 1, 1]);
});

test("Student's sleep data give the published paired test", () => {
  const sleep = {
    first: [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2],
    second: [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4],
  };
  const runs = Object.entries(sleep).flatMap(([method, hours]) =>
    hours.map((value, k) => ({
      group: 'g',
      method,
      instance: `patient${k}`,
      primal_gap: 0,
      primal_integral: value,
      win: 0,
    })),
  );
  const [pairing] = pairingsOf([...runs.slice(0, 10), ...runs.slice(10).reverse()], 'first');
  expect(pairing).toMatchObject({ rival: 'second', lower: 9, equal: 1, higher: 0 });
  expect(pairing.integral.low).toBeCloseTo(-2.4598858, 6);
  expect(pairing.integral.high).toBeCloseTo(-0.7001142, 6);
  expect(pairing.pValue).toBeCloseTo(0.002833, 6);
});

test('an interval leaves out zero exactly when p is under 0.05', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -5, max: 20 }), { minLength: 2, maxLength: 12 }), (values) => {
      const { low, high } = estimateOf(values);
      expect(low > 0 || high < 0).toBe(pValueOf(values) < 0.05);
    }),
  );
});

test('one value has no interval, and an interval stays in its range', () => {
  expect([estimateOf([3]), pValueOf([3])]).toEqual([{ mean: 3, low: null, high: null }, null]);
  expect(estimateOf([0, 1], [0, 1])).toEqual({ mean: 0.5, low: 0, high: 1 });
});
