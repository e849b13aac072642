// The built-in search on hard published instances, read from their own files: 10 s on one thread, 5 s on two, and on the
// graphs 10 s of D-Wave's annealing. One run at a time.
//   MBQP_REFERENCE_DATA=FOLDER npm run bench:hard -- [--seed 0] [--alone]
// --alone leaves out D-Wave. It fails if a figure is past its threshold, which allows for the spread of single runs.
import { csvParse } from 'd3-dsv';
import { execa } from 'execa';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { pythonWith } from './peers.js';
import { importSources } from './sources.js';
import { check, gap, mean, objectiveBy, percent, referenceData, SAME, solve } from './support.js';

const SECONDS = 10;
const THRESHOLDS = { reached: 16, meanGap: 4e-4 };

const { seed, alone } = parseArgs({
  options: { seed: { type: 'string', default: '0' }, alone: { type: 'boolean' } },
}).values;
const pathOf = (file) => referenceData('instances/hard', file);
const python = alone ? undefined : await pythonWith('dwave.samplers', ['dwave-samplers']);
const peer = fileURLToPath(new URL('annealing.py', import.meta.url));
const { Budget, Random, readProblem, sizeOf, SpinAnnealer, spinGraphOf, REPLICAS } = await importSources(
  'base/budget',
  'base/random',
  'formats/problem-file',
  'kernels/spin-kernel',
  'solvers/search/spins/annealer',
  'solvers/search/spins/graph',
);

/** The flips that a whole cooling offers each second, in all replicas, on the graph as it is. */
function movesPerSecond(file) {
  const graph = spinGraphOf(readProblem(pathOf(file), { format: 'maxcut' }));
  const annealer = new SpinAnnealer(graph, new Random(0), new Budget({}));
  const sweeps = Math.round(5e8 / graph.index.length);
  const clock = new Budget({});
  annealer.cool(graph, { sweeps });
  return (REPLICAS * sweeps * sizeOf(graph)) / clock.elapsed();
}

const runs = [];
const graphs = [];
for (const { file, format, sense, best_known } of csvParse(readFileSync(pathOf('best-known.csv'), 'utf8'))) {
  const best = Number(best_known);
  const run = async (threads) => {
    const seconds = SECONDS / threads;
    const flags = ['--format', format, '--time-limit', seconds, '--threads', threads, '--seed', seed];
    const result = await solve(pathOf(file), flags);
    const objective = objectiveBy(result, seconds);
    return { objective, gap: gap(objective, best, sense), overrun: result.seconds - seconds };
  };
  const [one, two] = [await run(1), await run(2)];
  runs.push({ file, best, one, two });
  console.error(file);
  if (alone || format !== 'maxcut') continue;
  const theirs = JSON.parse((await execa(python, [peer, pathOf(file), String(SECONDS), seed])).stdout);
  graphs.push({ file, best, ours: one, theirs: { ...theirs, gap: gap(theirs.cut, best, sense) } });
}

console.table(
  runs.map(({ file, best, one, two }) => ({
    file,
    'best known': best,
    'one thread': one.objective,
    gap: percent(one.gap),
    'two threads': two.objective,
    'their gap': percent(two.gap),
  })),
);
for (const [name, results] of [
  ['one thread', runs.map(({ one }) => one)],
  ['two threads', runs.map(({ two }) => two)],
]) {
  const gaps = results.map((result) => result.gap);
  const overrun = Math.max(...results.map((result) => result.overrun));
  console.log(`\n${name}: longest overrun ${overrun.toFixed(3)} s`);
  check('best known reached', gaps.filter((value) => value <= SAME).length, { atLeast: THRESHOLDS.reached });
  check('mean gap', mean(gaps), { atMost: THRESHOLDS.meanGap }, percent);
}
if (alone) process.exit();
console.table(
  graphs.map(({ file, best, ours, theirs }) => ({
    file,
    'best known': best,
    search: ours.objective,
    'D-Wave': theirs.cut,
    'its seconds': theirs.seconds.toFixed(1),
    'million moves a second': Math.round(movesPerSecond(file) / 1e6),
    "D-Wave's": Math.round(theirs.movesPerSecond / 1e6),
  })),
);
const meanGapOf = (side) => percent(mean(graphs.map((graph) => graph[side].gap)));
console.log(`mean gap on the graphs: ${meanGapOf('ours')}, and D-Wave's ${meanGapOf('theirs')}`);
