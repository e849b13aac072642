import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Bandit } from '../../src/base/bandit.js';

const TUNING = { factors: { gain: 1.5, tie: 1, loss: 0.75 }, range: [0.25, 4], rateBonus: 0 };

/** The effort that each arm gets in the second half of a long run, relative to the first arm's. */
function sharesOf(arms, tuning = TUNING) {
  const bandit = new Bandit(tuning);
  const spent = arms.map(() => 0);
  let best = 0;
  for (let pull = 0; pull < 8000; pull++) {
    const arm = bandit.next(arms);
    const { gain = 0, isTie = false, effort = 1 } = arm;
    bandit.reward(arm, { before: best, after: (best -= gain), reached: isTie ? best : undefined, effort });
    bandit.charge(arm, effort);
    if (pull >= 4000) spent[arms.indexOf(arm)] += effort;
  }
  return spent.map((each) => each / spent[0]);
}

test('arms with the same results get the same effort, however long their pulls are', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 8 }), { minLength: 2, maxLength: 5 }), (efforts) => {
      for (const share of sharesOf(efforts.map((effort) => ({ effort })))) expect(share).toBeCloseTo(1, 1);
    }),
    { numRuns: 20 },
  );
});

test('effort follows the results, to the ends of the range and no further', () => {
  expect(sharesOf([{ isTie: true }, { gain: 1 }, {}])).toEqual([1, expect.closeTo(4, 1), expect.closeTo(0.25, 2)]);
});

test('the bonus is in proportion to the gain for the effort', () => {
  const arms = [{ isTie: true }, { gain: 8 }, { gain: 8, effort: 4 }];
  const [, fast, slow] = sharesOf(arms, { ...TUNING, range: [1, 1], rateBonus: 8 });
  expect([fast, slow]).toEqual([expect.closeTo(9, 0), expect.closeTo(3, 1)]);
});
