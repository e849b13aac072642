import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Lns } from '../../src/solvers/lns.js';
import { range } from '../support/search.js';

const BINARIES = range(200);
const SIZING = { first: 12, least: 2, growth: 1.1, shrinkage: 0.8 };
const startingAt = (first) => (size) => range(size).map((k) => first + k);

/** The windows of the last 200 of 400 steps. */
async function windowsOf(parts, resultOf) {
  const windows = [];
  const subsolver = (window, effort) => (windows.push(window), resultOf(window, effort));
  const lns = new Lns(BINARIES, { choosers: [startingAt(0)], sizing: SIZING, subsolver, ...parts });
  for (let step = 0; step < 400; step++) await lns.step(0);
  return windows.slice(200);
}

test('windows settle at the largest size that the subsolver finishes', async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 5, max: 150 }), async (limit) => {
      for (const { length } of await windowsOf({}, (window) => ({ isSolved: window.length <= limit }))) {
        expect(length).toBeGreaterThanOrEqual(Math.floor(SIZING.shrinkage * limit));
        expect(length).toBeLessThanOrEqual(Math.ceil(SIZING.growth * (limit + 0.5)));
      }
    }),
    { numRuns: 20 },
  );
});

test('windows end between the least size and the whole problem', async () => {
  expect((await windowsOf({}, () => ({ isSolved: true }))).at(-1)).toBe(BINARIES);
  expect((await windowsOf({}, () => ({ isSolved: false }))).at(-1)).toHaveLength(SIZING.least);
});

test('each chooser has a size of its own, unless they share one', async () => {
  const lastSizes = async (isShared) => {
    const parts = { choosers: [startingAt(0), startingAt(1)], sizing: { ...SIZING, isShared } };
    const windows = await windowsOf(parts, (window) => ({ isSolved: window.length <= (window[0] ? 100 : 10) }));
    return [0, 1].map((first) => windows.findLast((window) => window[0] === first).length > 50);
  };
  expect([await lastSizes(false), await lastSizes(true)]).toEqual([
    [false, true],
    [false, false],
  ]);
});

test('a chooser whose windows improve gets most of the steps, and the other still gets some', async () => {
  const parts = { choosers: [startingAt(0), startingAt(1)] };
  const windows = await windowsOf(parts, (window) => ({ isSolved: false, objective: -window[0] }));
  const ofFruitless = windows.filter(([first]) => first === 0).length;
  expect([ofFruitless > 10, ofFruitless < 60]).toEqual([true, true]);
});
