import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compare } from '../../../src/evaluation/metrics/comparison.js';
import { pairingsOf } from '../../../src/evaluation/metrics/paired.js';
import { afterStart } from '../../../src/methods/clock.js';

const run = (method, instance, trace) => ({ method, instance, sense: 'min', timeLimit: 10, status: 'feasible', trace });
/** It reaches the optimum at `time`, which is then its primal integral. */
const attempt = (method, instance, settings, time) => ({
  group: 'g',
  instanceName: instance,
  settings,
  run: run(method, instance, [{ time, objective: -1 }]),
});
const compared = (attempts) => compare(attempts, { runs: [], published: new Map() });

test('a lucky seed wins nothing, and names no best setting', () => {
  const times = { 0.5: [1, 9], 0.9: [4, 4] };
  const { summary, sweep } = compared(
    [0.5, 0.9].flatMap((fixRatio) => times[fixRatio].map((time, seed) => attempt('m', 'a', { fixRatio, seed }, time))),
  );
  expect(summary).toMatchObject([
    { method: 'm fixRatio=0.9', primal_integral: 4, wins: 1, instances: 1 },
    { method: 'm fixRatio=0.5', primal_integral: 5, wins: 0, instances: 1 },
  ]);
  expect(sweep.filter(({ isBest }) => isBest)).toMatchObject([{ parameters: { fixRatio: 0.9 }, seeds: 2 }]);
});

test('repeating the same runs under more seeds changes no mean, win or interval', () => {
  const times = fc.array(fc.tuple(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 9 })), {
    minLength: 2,
    maxLength: 6,
  });
  fc.assert(
    fc.property(times, fc.constantFrom('seed', 'upstream-seed', 'vars.SEED'), (pairs, label) => {
      const [once, repeated] = [[0], [0, 1, 2, 3]].map((seeds) =>
        compared(
          pairs.flatMap(([ours, theirs], k) => [
            ...seeds.map((seed) => attempt('ours', `i${k}`, { [label]: seed }, ours)),
            attempt('theirs', `i${k}`, {}, theirs),
          ]),
        ),
      );
      expect(repeated.summary).toEqual(once.summary);
      expect(pairingsOf(repeated.runs, 'ours')).toEqual(pairingsOf(once.runs, 'ours'));
    }),
  );
});

test('a setting keeps its name on an instance where its rival is missing', () => {
  const { summary } = compared([
    attempt('m', 'a', { steps: 1 }, 5),
    attempt('m', 'a', { steps: 2 }, 1),
    attempt('m', 'b', { steps: 1 }, 5),
  ]);
  expect(summary).toMatchObject([
    { method: 'm steps=1', instances: 2, wins: 0 },
    { method: 'm steps=2', instances: 1, wins: 1 },
  ]);
});

test('labels stay apart and stay text, whatever they contain', () => {
  const cells = [
    ['a"|"b', 'c'],
    ['a', 'b"|"c'],
    ['__proto__', 'd => d.x'],
    ['007', '2024-01-01'],
    ['7', 'null'],
  ];
  const { summary } = compared(cells.map(([group, method], k) => ({ ...attempt(method, 'i', {}, k + 1), group })));
  const rows = summary.map((row) => [row.group, row.method, row.primal_integral]);
  expect(rows.sort()).toEqual(cells.map((cell, k) => [...cell, k + 1]).sort());
});

test('a run from a start does not have that solution at time 0', () => {
  const start = { ...run('first', 'a', [{ time: 3, objective: -1 }]), seconds: 4, best: [1] };
  const own = {
    ...run('second', 'a', [
      { time: 0, objective: -1 },
      { time: 1, objective: -2 },
    ]),
    seconds: 2,
    best: [2],
  };
  expect(afterStart(own, start)).toMatchObject({
    timeLimit: 14,
    trace: [
      { time: 3, objective: -1 },
      { time: 5, objective: -2 },
    ],
    best: [2],
  });
});
