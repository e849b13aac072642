import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { train } from '../../dist/index.js';
import { formatLp } from '../../src/formats/lp/writer.js';
import { recipeOf } from '../../src/learning/training/recipe.js';
import { folderWith, mbqpJson } from '../support/environment.js';
import { dispatch, LOADS } from '../support/repeated.js';

const days = LOADS.slice(0, 5).map((load) => dispatch(load));
// A proof ends each solve, long before its limit.
const QUICK = { epochs: 1, collectionTime: 60 };

test("the library's model has the recipe of the command's", async () => {
  const cwd = folderWith(Object.fromEntries(days.map((day, k) => [`days/${k}.lp`, formatLp(day)])));
  await mbqpJson(['train', 'days', '--out', 'm.json', '--time-limit', '20'], { cwd });
  const { timeLimit, ...recipe } = recipeOf(JSON.parse(readFileSync(join(cwd, 'm.json'), 'utf8')));
  const model = await train(days, { graph: recipe.graph, collectionTime: 60 });
  expect(recipeOf(model)).toEqual(recipe);
  expect(model.memories[0].instances).toBe(days.length);
});

test.each([
  [{}, ['bipartite']],
  [{ validation: days.slice(3) }, ['bipartite']],
  [{ validation: days.slice(3), partlyFixed: true }, ['direct', 'mean-field']],
  [{ validation: days.slice(3), relaxationFeatures: true }, ['direct']],
  [{ validation: days.slice(3), graph: 'tripartite', loss: 'cl+wce', lambda: 2 }, ['tripartite']],
  [{ memory: 0, loss: 'cl' }, ['direct']],
])('the networks that are trained: %#', async (options, graphs) => {
  const seen = [];
  const model = await train(days.slice(0, 3), { ...QUICK, ...options, onEpoch: ({ graph }) => seen.push(graph) });
  expect(seen).toEqual(graphs);
  expect(graphs).toContain(model.architecture.graph);
});

test("fine-tuning keeps its model's recipe", async () => {
  const start = await train(days.slice(0, 2), { ...QUICK, graph: 'mean-field', learningRate: 0.001, memory: 0 });
  expect(recipeOf(await train(days.slice(2), { collectionTime: 60, startFrom: start }))).toEqual(recipeOf(start));
});
