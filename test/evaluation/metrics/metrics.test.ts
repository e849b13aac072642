import fc from 'fast-check';
import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { compare } from '../../../src/evaluation/metrics/comparison.js';
import { gapAt, primalGap, primalIntegral } from '../../../src/evaluation/metrics/primal.js';
import { evaluationPage } from '../../../src/evaluation/report/evaluation-page.js';
import { weightedBrierScore } from '../../../src/learning/brier.js';

const run = (method, instance, points, more = {}) => ({
  method,
  instance,
  sense: 'min',
  timeLimit: 10,
  status: points.length > 0 ? 'feasible' : 'unknown',
  trace: points.map(([time, objective]) => ({ time, objective })),
  ...more,
});
const attempt = (attempted, settings = {}) => ({
  group: 'g',
  instanceName: attempted.instance,
  settings,
  run: attempted,
});
const none = { runs: [], published: new Map() };

test.each([
  [-80, -100, 0.2],
  [125, 100, 0.2],
  [5, -5, 1],
  [0, 0, 0],
  [0, -3, 1],
  [undefined, 4, 1],
])('the primal gap of %s against %s is %s', (objective, reference, gap) =>
  expect(primalGap(objective, reference)).toBe(gap),
);

test('the primal integral is the area under the gap', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(15), { maxLength: 6 }), (times) => {
      const trace = times.toSorted((a, b) => a - b).map((time, k) => ({ time, objective: 20 * k - 10 * k * k - 30 }));
      const area = Array.from({ length: 10 }, (_, second) => gapAt(trace, -200, second + 0.5)).reduce((a, b) => a + b);
      expect(primalIntegral(trace, -200, 10)).toBeCloseTo(area, 9);
    }),
  );
});

test('the Brier score weighs each positive by its energy', () => {
  const positives = [
    { objective: -5 - Math.log(3), x: [1, 0, 7] },
    { objective: -5, x: [0, 0, 7] },
  ];
  const score = weightedBrierScore(Float32Array.of(Math.log(4), 0, 9), [0, 1], positives, 1);
  expect(score).toBeCloseTo(0.75 * (0.04 + 0.25) + 0.25 * (0.64 + 0.25), 6);
});

describe('a comparison', () => {
  test('has means, shared wins and feasibility rates, and ignores late solutions', () => {
    const runs = [
      run('a', 'p', [
        [2, -50],
        [6, -100],
      ]),
      run('b', 'p', [[11, -90]]),
      run('a', 'q', [[1, -10]]),
      run('b', 'q', [[1, -10]]),
    ];
    expect(
      compare(
        runs.map((one) => attempt(one)),
        none,
      ).summary,
    ).toEqual([
      {
        group: 'g',
        method: 'a',
        primal_gap: 0,
        primal_integral: (4 + 1) / 2,
        wins: 1.5,
        feasible_rate: 1,
        instances: 2,
      },
      {
        group: 'g',
        method: 'b',
        primal_gap: 0.5,
        primal_integral: (10 + 1) / 2,
        wins: 0.5,
        feasible_rate: 0.5,
        instances: 2,
      },
    ]);
  });

  test('measures against the best of all runs, references and published values, in their own sense', () => {
    const attempts = ['p', 'q', 'r'].map((instance) => attempt(run('a', instance, [[0, -80]], { sense: 'max' })));
    const { runs } = compare(attempts, {
      runs: [run('search', 'p', [[99, -100]])],
      published: new Map([
        ['q', 160],
        ['r', 10],
      ]),
    });
    expect(runs.map(({ reference, primal_gap }) => [reference, primal_gap])).toEqual([
      [100, 0.2],
      [160, 0.5],
      [80, 0],
    ]);
  });

  test('does not reward a short time limit with a short integral', () => {
    const attempts = [1, 10].map((timeLimit) =>
      attempt(run('a', 'p', [[0, -50 - 5 * timeLimit]], { timeLimit }), { timeLimit, seed: 0 }),
    );
    const rows = compare(attempts, none).summary.map(({ method, primal_integral }) => [method, primal_integral]);
    expect(rows).toEqual([
      ['a timeLimit=10', 0],
      ['a timeLimit=1', 4.5],
    ]);
  });

  test('refuses two runs that nothing tells apart', () => {
    expect(() => compare([attempt(run('a', 'p', [])), attempt(run('a', 'p', []))], none)).toThrow(/both called "a"/);
  });

  test("keeps users' names as text in the page", () => {
    const name = '</svg><script>alert(1)</script>&"';
    const evaluation = { ...compare([{ ...attempt(run(name, 'p', [[1, -1]])), group: name }], none), collection: [] };
    const { document } = parseHTML(evaluationPage(evaluation, { verdicts: [name], layouts: [] }, []).html);
    expect(document.querySelector('script')).toBeNull();
    expect(document.querySelector('td').textContent).toBe(name);
  });
});
