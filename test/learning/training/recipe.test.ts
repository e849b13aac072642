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

test('an older file opens, and is written at the newest version', () => {
  const older = modelFormat.encode(model).replace('"version":5', '"version":2');
  expect(JSON.parse(older).version).toBe(2);
  expect(JSON.parse(modelFormat.encode(modelFormat.decode(older, 'm.json')))).toEqual({
    ...JSON.parse(older),
    version: 5,
  });
  const text = '{"format":"mbqp-settings","version":1,"ranked":[{"method":"dive","solver":"scip","fixRatio":0.5}]}\n';
  expect(settings.encode(settings.decode(text, 'a.json'))).toBe(text.replace('"version":1', '"version":2'));
});
