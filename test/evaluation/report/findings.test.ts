import fc from 'fast-check';
import { parseHTML } from 'linkedom';
import { expect, test } from 'vitest';
import { compare } from '../../../src/evaluation/metrics/comparison.js';
import { evaluationPage } from '../../../src/evaluation/report/evaluation-page.js';
import { paletteOf } from '../../../src/evaluation/report/charts/palette.js';
import { drawDots } from '../../../src/evaluation/report/charts/row-charts.js';

/** Runs that end at once with these gaps to the value -100, one for each instance. */
function runsOf(method, gaps, { group = 'g', isLearned = false, settings = {} } = {}) {
  return gaps.map((gap, k) => {
    const trace = gap === null ? [] : [{ time: 0, objective: -100 * (1 - gap) }];
    const run = { method, instance: `${group}${k}`, sense: 'min', timeLimit: 1, status: 'feasible', trace, isLearned };
    return { group, instanceName: `${group}${k}`, settings, run };
  });
}

function pageOf(...attempts) {
  const evaluation = { ...compare(attempts.flat(), { runs: [], published: new Map() }), collection: [] };
  const { document } = parseHTML(evaluationPage(evaluation, { verdicts: [], layouts: [] }, []).html);
  const texts = (selector) => [...document.querySelectorAll(selector)].map(({ textContent }) => textContent);
  return { texts, findings: texts('.opening p'), picture: texts('.opening svg text') };
}

const BEST = [0, 0, 0, 0];

test('on one group, the opening names the best method, and sets the best model against the others', () => {
  const { findings, picture } = pageOf(
    runsOf('search', BEST),
    runsOf('model', [0.1, 0.11, 0.09, 0.1], { isLearned: true }),
    runsOf('level', [0.05, 0.15, 0.05, 0.16]),
    runsOf('poor', [0.8, 0.8, 0.9, null]),
  );
  expect(findings).toEqual([
    'On 4 instances of g, search has the lowest mean primal integral, and ends at a mean gap of 0%.',
    'model ends at a mean gap of 10%; its primal integral is significantly lower than that of poor, significantly higher than that of search, and not significantly different from that of level.',
    '1 of 16 runs found no solution, which counts as a gap of 100% (poor).',
  ]);
  expect(picture[0]).toBe('Final primal gap on g');
});

test('on several groups it counts, and long tables are folded', () => {
  const groups = [...'abcdefgh'].flatMap((group, k) => [
    runsOf('one', k < 6 ? BEST : [0.2, 0.21, 0.2, 0.19], { group }),
    runsOf('two', k < 6 ? [0.3, 0.31, 0.3, 0.29] : BEST, { group }),
  ]);
  const { findings, picture, texts } = pageOf(...groups);
  expect(findings).toEqual([
    'one has the lowest mean primal integral in 6 of 8 groups, and ends at a mean gap of 5%.',
    'In 8 paired comparisons, its primal integral is significantly lower in 6 and higher in 2 (against two).',
    'Every run found a solution.',
  ]);
  expect(picture.filter((text) => text === '30%')).toHaveLength(6);
  expect(texts('details:has(table) summary')).toEqual(['Show the table (16 rows)']);
});

test.each([
  [[runsOf('a', [0]), runsOf('b', [0.5])], 1, 'One instance is too few'],
  [[runsOf('a', BEST)], 0, 'a ran alone'],
  [[runsOf('a', [null, null]), runsOf('b', [null, null])], 0, 'No method found a solution.'],
])('it claims no more than the runs show (%#)', (attempts, place, text) => {
  expect(pageOf(...attempts).findings[place]).toContain(text);
});

test("a matrix opens with a model's heat map, even if a baseline is better", () => {
  const attempts = ['east', 'west'].flatMap((group) =>
    ['east', 'west'].flatMap((trainedOn) => {
      const gaps = group === trainedOn ? [0.1, 0.1, 0.1] : [0.29, 0.3, 0.31];
      const where = { group, settings: { trainedOn } };
      return [runsOf('model', gaps, { ...where, isLearned: true }), runsOf('control', [0, 0, 0], where)];
    }),
  );
  const { findings, picture } = pageOf(...attempts);
  expect(findings[0]).toBe(
    "With another region's model, the mean gap of model is 0.200 higher than with the region's own; the loss is significant in 2 of 2 regions.",
  );
  expect([picture[0], picture.slice(-4).sort()]).toEqual([
    'Final primal gap of model',
    ['0.100', '0.100', '0.300', '0.300'],
  ]);
});

test('methods differ in colour or dashes, and ours look the same in any company', () => {
  const names = fc.oneof(fc.constantFrom('search', 'stepwise', 'wce', 'solver'), fc.string({ minLength: 1 }));
  const of = (methods) => paletteOf(methods.map((method) => ({ name: method, method })));
  fc.assert(
    fc.property(fc.uniqueArray(names, { maxLength: 30, size: 'max' }), (methods) => {
      const palette = of(['cl+wce', ...methods]);
      expect(new Set([...palette.values()].map((stroke) => JSON.stringify(stroke))).size).toBe(palette.size);
      expect(palette.get('cl+wce')).toEqual(of(['cl+wce']).get('cl+wce'));
    }),
  );
});

test('a dot chart holds every dot between the names and the values, and draws no interval wider than it is', () => {
  fc.assert(
    fc.property(fc.array(fc.double({ min: -1e4, max: 1e4, noNaN: true }), { minLength: 1 }), (means) => {
      const rows = means.map((mean) => ({ name: 'a', colour: 'red', estimate: { mean, low: mean, high: mean } }));
      const { document } = parseHTML(drawDots({ title: '', subtitle: '', rows }));
      const places = [...document.querySelectorAll('circle')].map((dot) => Number(dot.getAttribute('cx')));
      expect(places.filter((x) => x > 35 && x < 425)).toHaveLength(means.length);
      for (const bar of document.querySelectorAll('line[stroke=red]'))
        expect(bar.getAttribute('x1')).toBe(bar.getAttribute('x2'));
    }),
    { numRuns: 20, examples: [[[0, 0]]] },
  );
});
