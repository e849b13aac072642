import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { ProblemBuilder } from '../../src/problem/builder.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { presolve } from '../../src/problem/presolve/presolve.js';
import { switchesOf } from '../../src/problem/presolve/switches.js';
import { Domains } from '../../src/problem/rows/propagation.js';
import { allPoints } from '../support/problems.js';
import { range } from '../support/search.js';

const lp = (text) => parseLp(text, 'a.lp');

/** The values that the rows force on binaries, by reading every row until nothing changes. Undefined at a dead end. */
function closureOf(rows, given) {
  const values = [...given];
  for (let isChanged = true; isChanged;) {
    isChanged = false;
    for (const { weights, side } of rows) {
      const room = weights.reduce((rest, weight, k) => rest - weight * (values[k] ?? Number(weight < 0)), side);
      if (room < 0) return undefined;
      weights.forEach((weight, k) => {
        if (values[k] !== undefined || Math.abs(weight) <= room) return;
        values[k] = Number(weight < 0);
        isChanged = true;
      });
    }
  }
  return values;
}

test('long rows imply what reading them every time would, through fixings and undoings', () => {
  let forced = 0;
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const [random, builder] = [new Random(seed), new ProblemBuilder()];
      const binaries = range(90).map((k) => builder.addBinary(`x${k}`));
      const rows = range(2).flatMap(() => {
        const weights = binaries.map(() => random.between(1, 9) * (random.below(2) || -1));
        const [lower, upper] = [-random.below(30), random.below(30)];
        builder.addRow({ name: 'r', lower, upper }, weights.entries());
        return [
          { weights, side: upper },
          { weights: weights.map((weight) => -weight), side: -lower },
        ];
      });
      const domains = new Domains(builder.build());
      const states = [];
      let values = binaries.map(() => undefined);
      for (let step = 0; step < 200; step++) {
        if (states.length > 0 && random.next() < 0.15) {
          const last = states.pop();
          domains.undoTo(last.mark);
          ({ values } = last);
        }
        const [variable] = random.shuffled(binaries.filter((k) => values[k] === undefined));
        if (variable === undefined) break;
        const [value, { mark }] = [random.below(2), domains];
        const next = closureOf(rows, values.with(variable, value));
        expect(domains.tryToFix(variable, value)).toBe(next !== undefined);
        if (!next) continue;
        states.push({ mark, values });
        forced += next.filter((each, k) => each !== values[k]).length - 1;
        values = next;
        expect(binaries.map((k) => (domains.isFixed(k) ? domains.lower[k] : undefined))).toEqual(values);
      }
    }),
    { numRuns: 20 },
  );
  expect(forced).toBeGreaterThan(20);
});

test('flows share the switch of the load that they add up to, unless one may be negative', () => {
  const model = (bounds) =>
    lp(`min\n z + load + u + v\nst\n u + v - load = 0\n load - 9 z <= 0\nbounds\n ${bounds}\nbin\n z\nend`);
  const switched = (problem) => problem.variableNames.filter((_, k) => switchesOf(problem)[k]?.binary === 0);
  expect(switched(model('u <= 5'))).toEqual(['load', 'u', 'v']);
  expect(switched(model('u >= -5'))).toEqual(['load']);
});

test.each([
  ['a - b = 0\n b + c = 1', 2],
  ['t - a = 0\n t - b = 0\n t - c = 0', 2],
  ['a - 2 b = -1', undefined],
  ['3 a + 3 b = 3\n 2 t - 4 c = 1', 3],
])('presolve merges the binaries that "%s" ties, and keeps the optimum', (ties, left) => {
  const problem = lp(
    `min\n 2 a - 3 b + c - d + 0.5 t + u + [ 4 a * b - 6 c * d + 2 u^2 ] / 2\nst\n ${ties}\n a + c + d <= 2\n u - d >= 0\nbounds\n t <= 4\nbin\n a b c d\nend`,
  );
  const optimumOf = (target, lift) => {
    const points = [...allPoints(4)].flatMap((z) =>
      [0, 0.5, 1, 2.5].flatMap((t) => [0, 1].map((u) => Float64Array.of(...z, t, u))),
    );
    return Math.min(
      ...points
        .map(lift)
        .filter((x) => isFeasible(target, x))
        .map((x) => objectiveAt(target, x)),
    );
  };
  const reduced = presolve(problem);
  expect(optimumOf(reduced.problem, reduced.project)).toBeCloseTo(
    optimumOf(problem, (x) => x),
    9,
  );
  expect(optimumOf(problem, (x) => reduced.lift(reduced.project(x)))).toBeCloseTo(
    optimumOf(problem, (x) => x),
    9,
  );
  if (left) expect(reduced.problem.isBinary.filter(Boolean).length).toBe(left);
});
