// Trains on small instances with `mbqp train`, and solves unseen ones of that size and of ten times it: with the model,
// with the search alone, and with the same network untrained. Each solve has one thread, and two run at a time.
//   npm run bench:small-to-large -- [--folder KEPT] [--train-only] [lot-sizing] [facility] [network-design] [commitment]
// The kinds `spikes` and `two-echelons`, which were kept out of all tuning, run only if they are named.
// A folder that is kept spares the training of a model that it holds.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { openSolver, readModel, readProblem, writeProblem } from '../dist/index.js';
import { UNSEEN_BY_SIZE } from './large-models.js';
import { modelOn, range } from './mixed-models.js';
import { importSources } from './sources.js';
import { check, gap, mean, median, onAllCores, percent, scratch, solve, trainOn } from './support.js';

const sources = await importSources(
  'families/family',
  'families/registry',
  'base/random',
  'problem/builder',
  'evaluation/metrics/primal',
  'learning/network/weights',
);

/** The variables of a training instance, on average, the seconds for a large one, and those of `mbqp train`. */
const FAMILIES = {
  'lot-sizing': { variables: 1440, seconds: 15, budget: 450 },
  facility: { variables: 6000, seconds: 4, budget: 300 },
  'network-design': { variables: 1440, seconds: 20, budget: 300 },
  commitment: { variables: 1440, seconds: 3, budget: 200 },
};
const KINDS = { ...FAMILIES, spikes: { seconds: 3, budget: 100 }, 'two-echelons': { seconds: 5, budget: 120 } };
const TRAINING = { files: 120, sizes: [0.7, 1.3] };
const [UNSEEN, GROWTH, SHORT_SECONDS, NEAR] = [10, 10, 2, 0.02];
/** The speed-ups at the large size, best first; the share of the search's primal integral; and the loss at the limit. */
const TARGETS = { speedUps: [10, 10, 2], integralShares: [0.5, 0.5], loss: 0.002 };

const { values: flags, positionals } = parseArgs({
  options: { folder: { type: 'string', default: scratch }, 'train-only': { type: 'boolean' } },
  allowPositionals: true,
});

function drawn(name, split, size, index) {
  if (name in FAMILIES) {
    const variables = Math.round(size * FAMILIES[name].variables);
    return sources.drawInstance(name, sources[name], { variables, seed: 1, split, index, fleet: 'own' });
  }
  const builder = new sources.ProblemBuilder();
  UNSEEN_BY_SIZE[name](size)(modelOn(builder), new sources.Random(name, split, index));
  return builder.build();
}

function written(name, split, sizes) {
  const folder = join(flags.folder, name, split);
  mkdirSync(folder, { recursive: true });
  return sizes.map((size, index) => {
    const file = join(folder, `${index}.lp`);
    if (!existsSync(file)) writeProblem(file, drawn(name, split, size, index));
    return file;
  });
}

async function trained(name) {
  const { files, sizes } = TRAINING;
  const cwd = join(flags.folder, name);
  const past = written(
    name,
    'past',
    range(files).map((k) => sizes[0] + ((sizes[1] - sizes[0]) * k) / files),
  );
  const file = join(cwd, 'model.json');
  if (!existsSync(file)) console.log(name, await trainOn(cwd, KINDS[name].budget, SHORT_SECONDS));
  return { file, rehearsal: past[0] };
}

/** The traces of each way on each file. Each core has its own warm solvers, which first solve a training file. */
async function race(ways, files, timeLimit, rehearsal) {
  const cores = availableParallelism();
  const traces = files.map(() => ({}));
  const onCore = async (core) => {
    for (const [way, options] of Object.entries(ways)) {
      const solver = await openSolver({ ...options, timeLimit });
      await solver.solve(readProblem(rehearsal), { timeLimit: 1 });
      for (let k = core; k < files.length; k += cores)
        traces[k][way] = (await solver.solve(readProblem(files[k]))).trace;
      await solver.close();
    }
  };
  await Promise.all(range(cores).map(onCore));
  return traces;
}

function scoresOf(traces, timeLimit) {
  const all = traces.map((ofWays) => {
    const best = Math.min(...Object.values(ofWays).map((trace) => trace.at(-1)?.objective ?? Infinity));
    const finalOf = (way) => ofWays[way].findLast(({ time }) => time <= timeLimit)?.objective;
    const scoreOf = (way) => ({
      near: Math.min(timeLimit, ofWays[way].find(({ objective }) => gap(objective, best) <= NEAR)?.time ?? Infinity),
      first: gap(ofWays[way][0]?.objective, best),
      integral: sources.primalIntegral(ofWays[way], best, timeLimit),
      loss: (finalOf(way) ?? Infinity) / finalOf('search') - 1,
    });
    return Object.fromEntries(Object.keys(ofWays).map((way) => [way, scoreOf(way)]));
  });
  const summaryOf = (way) => {
    const of = (score) => all.map((scores) => scores[way][score]);
    const reached = of('near').filter((time) => time < timeLimit).length;
    return {
      near: median(of('near')),
      reached,
      first: median(of('first')),
      integral: mean(of('integral')),
      loss: mean(of('loss')),
    };
  };
  return Object.fromEntries(Object.keys(all[0]).map((way) => [way, summaryOf(way)]));
}

function show(title, scores) {
  const cells = ({ near, reached, first, integral, loss }) => ({
    'median s to 2%': near.toFixed(3),
    reached,
    'first gap': percent(first),
    'primal integral': integral.toFixed(4),
    'end against search': percent(loss),
  });
  console.log(title);
  console.table(Object.fromEntries(Object.entries(scores).map(([way, own]) => [way, cells(own)])));
}

/** A new process has compiled nothing yet. Its runs stop early, so their times are set against the warm runs' values. */
async function fromCommand(files, modelFile, traces, seconds) {
  const timesOf = (way, more) =>
    onAllCores(
      files.map((file, k) => async () => {
        const best = Math.min(...Object.values(traces[k]).map((trace) => trace.at(-1).objective));
        const warm = traces[k][way].find(({ objective }) => gap(objective, best) <= NEAR)?.time ?? seconds;
        const limit = Math.min(seconds, 1.5 * warm + 1.5);
        const { trace } = await solve(file, ['--time-limit', limit, ...more]);
        return trace.find(({ objective }) => gap(objective, best) <= NEAR)?.time ?? seconds;
      }),
    );
  const [model, search] = [median(await timesOf('model', ['--model', modelFile])), median(await timesOf('search', []))];
  console.log(`by the command: ${model.toFixed(3)} s with the model, ${search.toFixed(3)} s without`);
}

const results = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(FAMILIES)) {
  const { file, rehearsal } = await trained(name);
  if (flags['train-only']) continue;
  const model = readModel(file);
  const weights = sources.initialWeights(model.architecture, new sources.Random('control'));
  const ways = { model: { model }, search: {}, untrained: { model: { ...model, weights }, strategy: 'hints' } };
  const { seconds } = KINDS[name];
  const [smallFiles, largeFiles] = [1, GROWTH].map((size) =>
    written(name, `test-${size}`, new Array(UNSEEN).fill(size)),
  );
  const small = scoresOf(await race(ways, smallFiles, SHORT_SECONDS, rehearsal), SHORT_SECONDS);
  show(`${name} at the training size`, small);
  const traces = await race(ways, largeFiles, seconds, rehearsal);
  writeFileSync(join(flags.folder, name, 'traces.json'), JSON.stringify(traces));
  const large = scoresOf(traces, seconds);
  show(`${name} at ${GROWTH} times that`, large);
  if (large.search.near > 2 * large.model.near) await fromCommand(largeFiles, file, traces, seconds);
  results.push({ speedUp: large.search.near / large.model.near, share: small.model.integral / small.search.integral });
  check(
    `${name}: mean loss at the limit`,
    Math.max(small.model.loss, large.model.loss),
    { atMost: TARGETS.loss },
    percent,
  );
}

if (positionals.length === 0 && !flags['train-only']) {
  const rounded = (value) => value.toFixed(2);
  const speedUps = results.map(({ speedUp }) => speedUp).sort((a, b) => b - a);
  const shares = results.map(({ share }) => share).sort((a, b) => a - b);
  TARGETS.speedUps.forEach((atLeast, k) => check(`speed-up of family ${k + 1}`, speedUps[k], { atLeast }, rounded));
  TARGETS.integralShares.forEach((atMost, k) =>
    check(`primal integral of family ${k + 1}`, shares[k], { atMost }, rounded),
  );
}
