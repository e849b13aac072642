// One model with changing data: a model from `mbqp train` beside the search, each in a warm solver, one solve at a time.
// Times run from the call to the caller's callback.
//   MBQP_REFERENCE_DATA=FOLDER npm run bench:repeated -- [--folder KEPT] [obstacles] [commitment] [power]
// A folder that is kept spares the training of a model that it holds.
import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { openSolver, readModel, readProblem, writeProblem } from '../dist/index.js';
import { CHANGES, changingDay } from './changing-days.js';
import { range } from './mixed-models.js';
import { powerDays } from './power-days.js';
import { check, gap, generate, mean, median, percent, scratch, trainOn } from './support.js';

const [UNSEEN, SECONDS, NEAR] = [16, 1.5, 0.01];
/** How many times sooner the model is to be within 1%, and how far behind it may end on average. */
const TARGETS = { speedUp: 10, loss: 0.002 };

const writerOf = (problemOf) => (file) => writeProblem(file, problemOf());

/** Each gives the budget of `mbqp train`, and a writer for every past and every unseen instance. */
const FAMILIES = {
  async obstacles() {
    const files = await generate({ family: 'obstacles', variables: 600, test: 200 + UNSEEN });
    const writers = files.map((source) => (file) => copyFileSync(source, file));
    return { budget: 120, past: writers.slice(UNSEEN), unseen: writers.slice(0, UNSEEN) };
  },
  commitment: () => ({
    budget: 150,
    past: range(120).map((day) => writerOf(() => changingDay(day))),
    unseen: range(UNSEEN).map((k) => writerOf(() => changingDay(120 + k, CHANGES[k % CHANGES.length]))),
  }),
  power() {
    const days = powerDays().map(writerOf);
    const later = range(UNSEEN).map((k) => days[300 + Math.floor((k * (days.length - 300)) / UNSEEN)]);
    return { budget: 300, past: days.slice(0, 300), unseen: later };
  },
};

const { values: flags, positionals } = parseArgs({
  options: { folder: { type: 'string', default: scratch } },
  allowPositionals: true,
});

function written(folder, writers) {
  mkdirSync(folder, { recursive: true });
  return writers.map((write, k) => {
    const file = join(folder, `${k}.lp`);
    if (!existsSync(file)) write(file);
    return file;
  });
}

async function traceOf(solver, problem) {
  const heard = [];
  const calledAt = performance.now();
  await solver.solve(problem, {
    onIncumbent: ({ objective }) => heard.push({ time: (performance.now() - calledAt) / 1000, objective }),
  });
  return heard.filter(({ time }) => time <= SECONDS);
}

/** The two ways in turn on each instance. Each first solves a past instance, off the clock. */
async function race(model, rehearsal, unseen) {
  const solvers = {};
  for (const [way, options] of Object.entries({ model: { model }, search: {} })) {
    solvers[way] = await openSolver({ ...options, timeLimit: SECONDS });
    await solvers[way].solve(readProblem(rehearsal));
  }
  const rows = [];
  for (const problem of unseen.map((file) => readProblem(file))) {
    const traces = [await traceOf(solvers.model, problem), await traceOf(solvers.search, problem)];
    const [ours, theirs] = traces.map((trace) => trace.at(-1)?.objective ?? Infinity);
    const nearIn = (trace) =>
      trace.find(({ objective }) => gap(objective, Math.min(ours, theirs)) <= NEAR)?.time ?? SECONDS;
    rows.push({ model: nearIn(traces[0]), search: nearIn(traces[1]), loss: ours / theirs - 1 });
  }
  await Promise.all(Object.values(solvers).map((solver) => solver.close()));
  return rows;
}

function speedUpOf(label, rows) {
  const [model, search] = ['model', 'search'].map((way) => median(rows.map((row) => row[way])));
  console.log(`${label}: a median of ${model.toFixed(4)} s to 1% with the model, ${search.toFixed(4)} s without`);
  return search / model;
}

for (const name of positionals.length > 0 ? positionals : Object.keys(FAMILIES)) {
  const cwd = join(flags.folder, name);
  const { budget, ...writers } = await FAMILIES[name]();
  const [past, unseen] = ['past', 'unseen'].map((folder) => written(join(cwd, folder), writers[folder]));
  if (!existsSync(join(cwd, 'model.json'))) console.log(name, await trainOn(cwd, budget, SECONDS));
  const rows = await race(readModel(join(cwd, 'model.json')), past[0], unseen);
  console.table(rows.map(({ model, search, loss }) => [model.toFixed(4), search.toFixed(4), percent(loss)]));
  const withChange = (place) => rows.filter((_, k) => k % CHANGES.length === place);
  if (name === 'commitment') CHANGES.forEach((change, place) => speedUpOf(change, withChange(place)));
  check(`${name}: speed-up`, speedUpOf(name, rows), { atLeast: TARGETS.speedUp }, (ratio) => ratio.toFixed(1));
  check(`${name}: mean loss at the limit`, mean(rows.map(({ loss }) => loss)), { atMost: TARGETS.loss }, percent);
}
