// One model with changing data: a model from `mbqp train` beside the search and SCIP, each in a warm solver.
//   MBQP_REFERENCE_DATA=FOLDER npm run bench:repeated -- [obstacles] [commitment] [power]
import { autoType, csvParse } from 'd3-dsv';
import { execa } from 'execa';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stringify } from 'yaml';
import { openSolver, readModel, readProblem, runPipeline, solve, writeProblem } from '../dist/index.js';
import { powerDays } from './power-days.js';
import { executable, gap, generate, mean, onAllCores, percent, scratch } from './support.js';

const [PAST, UNSEEN] = [300, 20];
const [SECONDS, BUDGET] = [10, 900];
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
    rows.push(
      Object.fromEntries(
        Object.entries({ ...traces, other: others[k].trace }).map(([way, trace]) => [way, scoreOf(trace)]),
      ),
    );
  }
  await Promise.all(Object.values(solvers).map((solver) => solver.close()));
  return rows;
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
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
  for (const way of ['model', 'other']) {
    const behind = rows.map((row) => gap(row[way].final, row.search.final ?? row[way].final));
    const who = way === 'model' ? 'the model' : 'the search under another seed';
    console.log(
      `${who} ends at most ${percent(Math.max(...behind))} behind the search, over 0.1% on ${behind.filter((each) => each > 0.001).length}`,
    );
  }
}

/** The network alone, with and without the neighbours' vote, on the files and in the cache of the training. */
async function compareVotes({ cwd }, { files, trialTime, collectionTime, trainingTime }) {
  const stages = {
    candidates: {
      with: { voteFeatures: null },
      matrix: { graph: ['direct', 'mean-field'], voteFeatures: [false, true] },
    },
    selected: { per: ['voteFeatures'] },
    trials: null,
    'plain-trials': null,
    models: null,
    learned: {
      uses: 'infer',
      inputs: { instance: { from: 'instances', split: 'test' }, model: 'selected' },
      with: { strategy: 'stepwise', timeLimit: trialTime },
    },
    results: { uses: 'evaluate', inputs: { runs: ['learned', 'unlearned'] } },
  };
  const base = fileURLToPath(new URL('../pipelines/train.yaml', import.meta.url));
  writeFileSync(join(cwd, 'votes.yaml'), stringify({ extends: base, stages }));
  const shares = { train: 1 - (2 * files.test) / files.found, validation: files.test / files.found };
  const { artifacts, failures } = await runPipeline(join(cwd, 'votes.yaml'), {
    params: { files: join(cwd, 'past'), ...shares, timeLimit: trialTime, collectionTime, trainingTime },
    cacheDir: join(cwd, 'cache'),
    artifactsDir: join(cwd, 'votes'),
  });
  if (failures.length > 0) throw new Error(failures[0].message);
  const table = (name, columns) =>
    console.table(csvParse(readFileSync(join(artifacts, name), 'utf8'), autoType), columns);
  table('selected/tasks.csv', ['voteFeatures', 'graph', 'brier']);
  table('summary.csv', ['method', 'primal_integral', 'primal_gap']);
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(FAMILIES)) {
  const instances = await written(name);
  const training = await train(instances.cwd);
  console.log(`\n${name}:`, training);
  report(await race(instances), training.seconds);
  await compareVotes(instances, training);
}
