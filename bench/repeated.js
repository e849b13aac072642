// One model with changing data: a model from `mbqp train` beside the search and SCIP, each in a warm solver.
// Times run from the call to the caller's callback, and for SCIP to the time stamp of the solution. A run that never
// comes within 1% counts as its whole time limit in the saving that repays the training.
//   MBQP_REFERENCE_DATA=FOLDER npm run bench:repeated -- [obstacles] [commitment] [power]
import { csvParse } from 'd3-dsv';
import { execa } from 'execa';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stringify } from 'yaml';
import { openSolver, readModel, readProblem, runPipeline, solve, writeProblem } from '../dist/index.js';
import { powerDays } from './power-days.js';
import { executable, gap, generate, mean, median, onAllCores, percent, scratch } from './support.js';

const [PAST, UNSEEN] = [300, 20];
const [SECONDS, BUDGET] = [10, 600];
const NEAR = 0.01;

/** Each gives a writer for every past instance, and then for every unseen one. */
const FAMILIES = {
  obstacles: () => generated({ family: 'obstacles', variables: 600 }),
  commitment: () => generated({ family: 'commitment', variables: 1440 }),
  power() {
    const days = powerDays().map((problemOf) => (file) => writeProblem(file, problemOf()));
    const later = Array.from(
      { length: UNSEEN },
      (_, k) => days[PAST + Math.floor((k * (days.length - PAST)) / UNSEEN)],
    );
    return [...days.slice(0, PAST), ...later];
  },
};

async function generated(options) {
  const sources = await generate({ ...options, test: PAST + UNSEEN });
  return sources.map((source) => (file) => copyFileSync(source, file));
}

async function written(name) {
  const cwd = join(scratch, name);
  for (const folder of ['past', 'unseen']) mkdirSync(join(cwd, folder), { recursive: true });
  const files = (await FAMILIES[name]()).map((write, k) => {
    const file = join(cwd, k < PAST ? 'past' : 'unseen', `${String(k).padStart(3, '0')}.lp`);
    write(file);
    return file;
  });
  return { cwd, past: files.slice(0, PAST), unseen: files.slice(PAST) };
}

async function train(cwd) {
  const flags = ['--out', 'model.json', '--time-budget', BUDGET, '--time-limit', SECONDS, '--json'].map(String);
  const { stdout, durationMs } = await execa(process.execPath, [executable, 'train', 'past', ...flags], { cwd });
  return { ...JSON.parse(stdout), seconds: durationMs / 1000 };
}

/**
 * Times run from the call to the caller's callback. SCIP shows its solutions only when it ends, so it is given the times
 * that it states for them, and all that it finds after the limit.
 */
async function traceOf(solver, problem, isScip) {
  const heard = [];
  const calledAt = performance.now();
  const { trace } = await solver.solve(problem, {
    onIncumbent: ({ objective }) => heard.push({ time: (performance.now() - calledAt) / 1000, objective }),
  });
  return isScip ? trace : heard.filter(({ time }) => time <= SECONDS);
}

/** One solve at a time, the three ways in turn on each instance. Each first solves a past instance, off the clock. */
async function race({ cwd, past, unseen }) {
  const ways = { model: { model: readModel(join(cwd, 'model.json')) }, search: {}, scip: { solver: 'scip' } };
  const solvers = {};
  for (const [way, options] of Object.entries(ways)) {
    solvers[way] = await openSolver({ ...options, timeLimit: SECONDS });
    await solvers[way].solve(readProblem(past[0]), { timeLimit: 2 });
  }
  const problems = unseen.map(readProblem);
  // These count only towards the best known values.
  const others = await onAllCores(problems.map((problem) => () => solve(problem, { timeLimit: SECONDS, seed: 1 })));
  const rows = [];
  for (const [k, problem] of problems.entries()) {
    const traces = {};
    for (const way of Object.keys(ways)) traces[way] = await traceOf(solvers[way], problem, way === 'scip');
    const finals = Object.values(traces).map((trace) => trace.at(-1)?.objective ?? Infinity);
    const best = Math.min(others[k].objective ?? Infinity, ...finals);
    const scoreOf = (trace) => ({
      near: trace.find(({ objective }) => gap(objective, best) <= NEAR)?.time ?? Infinity,
      final: trace.at(-1)?.objective,
      gap: gap(trace.at(-1)?.objective, best),
    });
    rows.push(Object.fromEntries(Object.entries(traces).map(([way, trace]) => [way, scoreOf(trace)])));
  }
  await Promise.all(Object.values(solvers).map((solver) => solver.close()));
  return rows;
}

function report(rows, trainingSeconds) {
  const ways = ['model', 'search', 'scip'];
  const cells = (row) => ways.map((way) => [way, `${row[way].near.toFixed(3)} s, ${percent(row[way].gap)}`]);
  console.table(rows.map((row) => Object.fromEntries(cells(row))));
  const nearOf = (way) => rows.map((row) => row[way].near);
  for (const way of ways) {
    const saving = mean(rows.map((row) => Math.min(SECONDS, row[way].near) - Math.min(SECONDS, row.model.near)));
    const solves = saving > 0 ? Math.ceil((availableParallelism() * trainingSeconds) / saving) : 'no number of';
    console.log(
      `${way}: median ${median(nearOf(way)).toFixed(4)} s to 1%, there on ${nearOf(way).filter(Number.isFinite).length},`,
      `feasible on ${rows.filter((row) => row[way].final !== undefined).length}, mean gap ${percent(mean(rows.map((row) => row[way].gap)))}`,
      way === 'model'
        ? ''
        : `; ${(median(nearOf(way)) / median(nearOf('model'))).toFixed(1)} times the model's; training pays after ${solves} solves`,
    );
  }
  const behind = rows.map(({ model, search }) => gap(model.final, search.final ?? model.final));
  console.log(`the model ends at most ${percent(Math.max(...behind))} behind the search`);
}

/** The network alone on the validation files, with and without the neighbours' vote. Much is in the training's cache. */
async function compareVotes({ cwd }, { files, trialTime, collectionTime, trainingTime }) {
  const base = fileURLToPath(new URL('../pipelines/train.yaml', import.meta.url));
  const used = csvIn(cwd, 'model.artifacts/instances/tasks.csv').map(({ instance }) =>
    join(cwd, 'past', `${instance}.lp`),
  );
  const shares = { train: files.train / used.length, validation: files.validation / used.length };
  for (const voteFeatures of [true, false]) {
    const stages = {
      candidates: { with: { voteFeatures } },
      trials: { matrix: { strategy: ['stepwise'] } },
      learned: null,
      unlearned: null,
      results: null,
    };
    writeFileSync(join(cwd, 'votes.yaml'), stringify({ extends: base, stages }));
    const { artifacts, failures } = await runPipeline(join(cwd, 'votes.yaml'), {
      params: { files: used, ...shares, timeLimit: trialTime, collectionTime, trainingTime },
      cacheDir: join(cwd, 'cache'),
      artifactsDir: join(cwd, 'votes'),
    });
    if (failures.length > 0) throw new Error(failures[0].message);
    const brier = Math.min(...csvIn(artifacts, 'selected/scores.csv').map((row) => row.brier));
    console.log(`${voteFeatures ? 'with' : 'without'} votes: Brier score ${brier.toFixed(1)}`);
    console.table(csvIn(artifacts, 'models/scores.csv'), ['method', 'primalIntegral', 'primalGap']);
  }
}

function csvIn(...path) {
  return csvParse(readFileSync(join(...path), 'utf8'));
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(FAMILIES)) {
  const instances = await written(name);
  const training = await train(instances.cwd);
  console.log(`\n${name}:`, training);
  console.table(csvIn(instances.cwd, 'model.artifacts/models/scores.csv'), ['method', 'primalIntegral', 'primalGap']);
  report(await race(instances), training.seconds);
  await compareVotes(instances, training);
}
