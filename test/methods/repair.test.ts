import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../src/base/budget.js';
import { Random } from '../../src/base/random.js';
import * as FAMILIES from '../../src/families/registry.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { dive } from '../../src/methods/common/diving.js';
import { fixSurest } from '../../src/methods/common/ranking.js';
import { diveWithRepair, feasibleFixings } from '../../src/methods/repair.js';
import { binariesOf, inSense } from '../../src/problem/problem.js';
import { Domains } from '../../src/problem/rows/propagation.js';
import { loadSolver } from '../../src/solvers/registry.js';
import { allPoints, bruteForce, denseModels, familyInstance, meetsRows, problemOf } from '../support/problems.js';

const request = (iterations = 200) => ({ budget: new Budget({ iterations }), seed: 0 });
const [search, highs] = [await loadSolver('search'), await loadSolver('highs')];

test('propagation never rules out a feasible point', () => {
  fc.assert(
    fc.property(denseModels(7), (model) => {
      for (const x of allPoints(model.n)) {
        const domains = new Domains(problemOf(model));
        expect(domains.isConsistent && x.every((value, k) => domains.tryToFix(k, value))).toBe(meetsRows(model, x));
      }
    }),
    { numRuns: 30 },
  );
});

test('propagation passes through continuous variables, and a refused fixing leaves no trace', () => {
  const domains = new Domains(
    parseLp('min\n a + b\nst\n x - 3 a <= 0\n y - 3 b <= 0\n x + y >= 2\nbin\n a b\nend', 'a.lp'),
  );
  expect([domains.tryToFix(0, 0), domains.tryToFix(1, 0), domains.lower[1]]).toEqual([true, false, 1]);
});

test('guesses that only the rows together rule out are released', async () => {
  const problem = parseLp(
    'min\n g + h\nst\n a + b + c - 2 h >= 0\n a + b <= 1\n b + c <= 1\n a + c <= 1\nbin\n g h a b c\nend',
    'a.lp',
  );
  expect([
    ...(await feasibleFixings(
      problem,
      [
        [0, 1],
        [1, 1],
      ],
      request(),
    )),
  ]).toEqual([[0, 1]]);
});

test('with time to spare, repair widens to the proved optimum from any guess', async () => {
  await fc.assert(
    fc.asyncProperty(denseModels(9), fc.nat(), async (model, seed) => {
      const [problem, random] = [problemOf(model), new Random(seed)];
      const ranking = random.shuffled(model.c.keys()).map((k) => [k, random.below(2)]);
      const { status, incumbents } = await diveWithRepair(problem, ranking, 0.9, highs, request());
      const best = incumbents.at(-1);
      expect([status, best && inSense(model.sense, best.objective)]).toEqual([
        best ? 'optimal' : 'infeasible',
        bruteForce(model),
      ]);
    }),
    { numRuns: 30 },
  );
});

describe.each(Object.keys(FAMILIES))('on %s', (family) => {
  const problem = familyInstance(family, 50);

  test.each([0, 1])('repair is feasible at every fix ratio when every guess is %i', async (value) => {
    const ranking = binariesOf(problem).map((k) => [k, value]);
    for (const ratio of [0.5, 0.7, 0.9, 1]) {
      expect((await diveWithRepair(problem, ranking, ratio, search, request(20))).incumbents.length).toBeGreaterThan(0);
    }
    // In these, everything may be switched on at once.
    if (value === 1 && !['commitment', 'facility', 'lot-sizing', 'network-design'].includes(family))
      expect((await dive(problem, fixSurest(ranking, 0.9), search, request())).status).toBe('unknown');
  });
});
