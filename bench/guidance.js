// What a model costs: a dive of 20 steps against one prediction by the paper's network, and the search with a model
// against the search alone. It uses the learning study's models, and trains them if the cache lacks them.
//   npm run bench:guidance -- [cbqp] [cqkp] [qmkp] [wflop]
import { join } from 'node:path';
import { importSources } from './sources.js';
import { ARTIFACTS, chosenParts, FAMILIES, runUntil } from './study.js';
import { generate, mean, solve } from './support.js';

const mbqp = await importSources(
  ...['base/budget', 'base/random', 'formats/problem-file', 'problem/restrict', 'methods/steps/dive'],
  ...['learning/model', 'learning/predictor', 'learning/network/weights', 'evaluation/metrics/primal'],
);
const [INSTANCES, SEEDS, SECONDS, REPEATS] = [3, [1, 2, 3], 4, 3];
const architecture = { graph: 'tripartite', width: 64, heads: 8, relaxationFeatures: false };
const paper = await mbqp.loadPredictor({ architecture, weights: mbqp.initialWeights(architecture, new mbqp.Random()) });

function secondsOf(work) {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

/** In turns, after one of each to compile the code. A copy of the problem shares nothing with an earlier call. */
function timings(problem, predictor) {
  const guide = ({ subproblem }) => predictor.logits(subproblem);
  const plan = { steps: 20, noise: 0, undos: 6 };
  const dive = () =>
    mbqp.diveInSteps(mbqp.unrestricted({ ...problem }), guide, plan, new mbqp.Random(), new mbqp.Budget({}));
  return Array.from({ length: 1 + REPEATS }, () => ({
    dive: secondsOf(dive),
    paper: secondsOf(() => paper.logits(problem)),
    own: secondsOf(() => predictor.logits({ ...problem })),
  })).slice(1);
}

/** Each solve is a process of its own, as a user's is. */
async function integrals(file, model) {
  const runs = { alone: [], guided: [] };
  for (const seed of SEEDS) {
    const flags = ['--time-limit', SECONDS, '--seed', seed];
    runs.alone.push(await solve(file, flags));
    runs.guided.push(await solve(file, [...flags, '--model', model]));
  }
  const best = Math.min(...[...runs.alone, ...runs.guided].map(({ objective }) => objective));
  const meanOver = (own) => mean(own.map(({ trace }) => mbqp.primalIntegral(trace, best, SECONDS)));
  return { alone: meanOver(runs.alone), guided: meanOver(runs.guided) };
}

const rows = [];
for (const family of chosenParts(FAMILIES)) {
  const task = `models/family=${family},seed=1`;
  await runUntil(task);
  const model = join(ARTIFACTS, task, 'model.json');
  const predictor = await mbqp.loadPredictor(mbqp.readModel(model), 'simd');
  const [times, searches] = [[], []];
  for (const file of await generate({ family, test: INSTANCES, seed: 2026 })) {
    times.push(...timings(mbqp.readProblem(file), predictor));
    searches.push(await integrals(file, model));
  }
  const over = (all, name) => Number(mean(all.map((each) => each[name])).toPrecision(3));
  rows.push({
    family,
    'dive, s': over(times, 'dive'),
    "paper's prediction, s": over(times, 'paper'),
    ratio: Number((over(times, 'dive') / over(times, 'paper')).toFixed(2)),
    'own prediction, s': over(times, 'own'),
    'integral alone': over(searches, 'alone'),
    'with the model': over(searches, 'guided'),
  });
}
console.table(rows);
