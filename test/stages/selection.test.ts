import { expect, test } from 'vitest';
import { selectFixRatio } from '../../stages/select-fix-ratio.js';
import { selectSettings } from '../../stages/select-settings.js';

/** A run of 10 s that finds `objective` at `time`, or nothing. */
function trial(fixRatio, time, objective, instance = 'a') {
  const trace = time === undefined ? [] : [{ time, objective }];
  const settings = { method: 'dive', solver: 'highs', fixRatio };
  return { labels: {}, load: () => ({ method: 'dive', instance, timeLimit: 10, fixRatio, settings, trace }) };
}

function select(stage, trials) {
  const files = {};
  const context = { missing: [], report() {}, note() {}, attach() {}, publish: (name, text) => (files[name] = text) };
  const choice = stage.run({ trials }, { by: 'primalIntegral' }, context);
  return { choice, scores: files['scores.csv'].trim().split('\n') };
}

test('both kinds choose by primal integral, not by final gap', () => {
  const trials = [trial(0.5, 9, -100), trial(0.7, 1, -50), trial(0.9)];
  expect(select(selectFixRatio, trials)).toEqual({
    choice: { value: 0.7 },
    scores: ['fixRatio,primalIntegral,primalGap', '0.7,5.5,0.5', '0.5,9,0', '0.9,10,1'],
  });
  expect(select(selectSettings, trials).choice.ranked.map(({ fixRatio }) => fixRatio)).toEqual([0.7, 0.5, 0.9]);
});

test('of equal fix ratios the lowest wins', () => {
  expect(select(selectFixRatio, [trial(0.9, 1, -5), trial(0.5, 1, -5)]).choice).toEqual({ value: 0.5 });
});

test.each([selectFixRatio, selectSettings])('$kind refuses trials on different instances', (stage) => {
  expect(() => select(stage, [trial(0.5, 1, -5), trial(0.9, 1, -5, 'b')])).toThrow(/fixRatio=0.9.* on other instances/);
});
