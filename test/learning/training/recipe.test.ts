import { expect, test } from 'vitest';
import { modelFormat } from '../../../src/learning/model.js';
import { recipeOf, settingsOf } from '../../../src/learning/training/recipe.js';
import { settings } from '../../../stages/common/artifacts.js';
import { modelRemembering } from '../../support/repeated.js';

const model = modelRemembering([]);
const trained = { settings: { partlyFixed: true, epochs: 7, patience: 2, timeLimit: 30, learningRate: 0.02 } };

test('the limits of a recipe hold unless the epochs are given', () => {
  const recipe = recipeOf({ ...model, origin: trained });
  expect(settingsOf({}, recipe)).toMatchObject({ loss: 'wce', graph: 'mean-field', width: 8, ...trained.settings });
  expect(settingsOf({ epochs: 50 }, recipe)).toMatchObject({ epochs: 50, patience: undefined, timeLimit: undefined });
  expect(settingsOf({ timeLimit: null }, recipe)).toMatchObject({ epochs: 7, patience: 2, timeLimit: undefined });
});

test('a model that an earlier release passed through has the recipe of its parent', () => {
  const origin = { settings: { partlyFixed: false, epochs: 0, learningRate: 1e-5 }, parent: trained };
  expect(recipeOf({ ...model, origin })).toMatchObject(trained.settings);
});

test("only a solver's own settings need the later versions, and the earlier ones open", () => {
  const text = '{"format":"mbqp-settings","version":1,"ranked":[{"method":"dive","solver":"scip","fixRatio":0.5}]}\n';
  const { ranked } = settings.decode(text, 'a.json');
  expect(settings.encode({ ranked })).toBe(text);
  const versionsWith = (own) =>
    [
      settings.encode({ ranked: [{ ...ranked[0], ...own }] }),
      modelFormat.encode({ ...model, uses: { scip: { strategy: 'dive', ...own } } }),
    ].map((stored) => JSON.parse(stored).version);
  expect([{}, { formulation: 'linear' }, { parameters: { 'limits/gap': 0 } }].map(versionsWith)).toEqual([
    [1, 2],
    [2, 4],
    [2, 4],
  ]);
});
