import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { Random } from '../../src/base/random.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { gradientAt, objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { withImpliedBounds } from '../../src/problem/rows/implied-bounds.js';
import { IncumbentLog } from '../../src/problem/incumbents.js';
import { inSense } from '../../src/problem/problem.js';
import { restrict } from '../../src/problem/restrict.js';
import { allPoints, denseModels, meetsRows, problemOf, valueAt } from '../support/problems.js';

describe('a problem', () => {
  test('has the objective and feasible points of its dense model', () => {
    fc.assert(
      fc.property(denseModels(6), (model) => {
        const problem = problemOf(model);
        for (const x of allPoints(model.n)) {
          expect(inSense(problem.sense, objectiveAt(problem, x))).toBe(valueAt(model, x));
          expect(isFeasible(problem, x)).toBe(meetsRows(model, x));
        }
      }),
    );
  });

  test('has the gradient that finite differences give', () => {
    fc.assert(
      fc.property(denseModels(6), fc.nat(), (model, seed) => {
        const [problem, random] = [problemOf(model), new Random(seed)];
        const x = problem.linear.map(() => random.next());
        gradientAt(problem, x).forEach((slope, k) => {
          const at = (step) => objectiveAt(problem, x.with(k, x[k] + step));
          expect(slope).toBeCloseTo(at(0.5) - at(-0.5), 8);
        });
      }),
    );
  });

  test('keeps objective and feasibility when variables are fixed', () => {
    fc.assert(
      fc.property(denseModels(7), fc.nat(), (model, seed) => {
        const [problem, random] = [problemOf(model), new Random(seed)];
        const fixings = new Map([...model.c.keys()].filter(() => random.below(2)).map((k) => [k, random.below(2)]));
        const restriction = restrict(problem, fixings);
        for (const x of allPoints(model.n)) {
          if ([...fixings].some(([k, value]) => x[k] !== value)) continue;
          const free = x.filter((_, k) => !fixings.has(k));
          expect(Boolean(restriction && isFeasible(restriction.subproblem, free))).toBe(meetsRows(model, x));
          if (!restriction) continue;
          expect(restriction.lift(free)).toEqual(x);
          expect(objectiveAt(restriction.subproblem, free)).toBeCloseTo(objectiveAt(problem, x), 9);
        }
      }),
    );
  });

  test('gets the bounds that a chain of rows implies', () => {
    const problem = parseLp(
      'min\n x + y + z\nst\n y - 2 x <= 1\n x - 3 b <= 0\n z - y >= -4\nbounds\n z free\nbin\n b\nend',
      'a.lp',
    );
    const { lower, upper } = withImpliedBounds(problem);
    expect([...upper]).toEqual([3, 7, Infinity, 1]);
    expect([...lower]).toEqual([0, 0, -4, 0]);
  });
});

test('the log keeps only feasible improvements, valued by itself', () => {
  const problem = parseLp('min\n - x - 2 y\nst\n x + y <= 1\nbin\n x y\nend', 'a.lp');
  const log = new IncumbentLog(problem, new Budget({}));
  const offers = [
    [1, 1],
    [0.9999999, 0],
    [0, 0],
    [1, 0],
    [0, 1],
    [NaN, 1],
  ];
  expect(offers.map((x) => log.offer(Float64Array.from(x)))).toEqual([false, true, false, false, true, false]);
  expect(log.outcome().incumbents.map(({ objective }) => objective)).toEqual([-1, -2]);
});

test('a budget counts charged time, and its portions end with it', () => {
  const budget = new Budget({ seconds: 1000, iterations: 5 });
  expect([budget.isSpent(4), budget.isSpent(5)]).toEqual([false, true]);
  budget.charge(900);
  expect(budget.portion({ seconds: 500 }).remaining()).toBeLessThanOrEqual(100);
  expect(budget.portion({ seconds: 5 }).elapsed()).toBeGreaterThanOrEqual(900);
  budget.charge(100);
  expect(budget.isSpent()).toBe(true);
});
