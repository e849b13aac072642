// The built-in search beside SCIP on published instances: 10 s each, one thread, default settings.
//   MBQP_REFERENCE_DATA=FOLDER npm run bench:search -- [--alone]
// --alone leaves out SCIP. It fails if a figure is past its threshold, which allows for the spread of single runs.
import { csvParse } from 'd3-dsv';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { check, gap, mean, objectiveBy, onAllCores, percent, referenceData, SAME, solve } from './support.js';

const SECONDS = 10;
const THRESHOLDS = {
  qplib: { reached: 38, meanGap: 5e-4 },
  large: { reached: 10, meanGap: 1e-5 },
};

const { alone } = parseArgs({ options: { alone: { type: 'boolean' } } }).values;
const folder = referenceData('instances');
const table = (name) => csvParse(readFileSync(join(folder, name), 'utf8'));
const peers = new Map(table('peers.csv').map((row) => [row.file, row]));

const rows = await onAllCores(
  table('best-known.csv').map(({ file, sense, best_known }) => async () => {
    const run = (...flags) => solve(join(folder, file), ['--time-limit', SECONDS, ...flags]);
    const gapOf = (objective) => gap(objective, Number(best_known), sense);
    const listed = (peer) => gapOf(peers.get(file)[peer] === '' ? undefined : Number(peers.get(file)[peer]));
    const ours = await run();
    const scip = alone ? {} : await run('--solver', 'scip');
    console.error(file);
    return {
      file,
      isFeasible: objectiveBy(ours, SECONDS) !== undefined,
      search: gapOf(objectiveBy(ours, SECONDS)),
      after1s: gapOf(objectiveBy(ours, 1)),
      // SCIP is given even what it found after the limit.
      scip: gapOf(scip.objective ?? undefined),
      listedScip: listed('scip'),
      listedLsIqcqp: listed('ls_iqcqp'),
      overrun: ours.seconds - SECONDS,
    };
  }),
);

const GAPS = ['search', 'after1s', ...(alone ? [] : ['scip']), 'listedScip', 'listedLsIqcqp'];
console.table(
  rows.map((row) => ({ file: row.file, ...Object.fromEntries(GAPS.map((name) => [name, percent(row[name])])) })),
);
for (const [set, { reached, meanGap }] of Object.entries(THRESHOLDS)) {
  const own = rows.filter(({ file }) => file.startsWith(set));
  const count = (holds) => `${own.filter(holds).length} of ${own.length}`;
  const figures = GAPS.map((name) => [
    name,
    {
      'best known': count((row) => row[name] <= SAME),
      'within 0.1%': count((row) => row[name] <= 1e-3),
      'mean gap': percent(mean(own.map((row) => row[name]))),
    },
  ]);
  console.log(`\n${set}: feasible on ${count((row) => row.isFeasible)}`);
  console.log(
    `no worse than every peer on ${count((row) => row.search <= Math.min(row.scip, row.listedScip, row.listedLsIqcqp) + SAME)}`,
  );
  console.log(`longest overrun ${Math.max(...own.map(({ overrun }) => overrun)).toFixed(3)} s`);
  console.table(Object.fromEntries(figures));
  check('best known reached', own.filter((row) => row.search <= SAME).length, { atLeast: reached });
  check('mean gap', mean(own.map((row) => row.search)), { atMost: meanGap }, percent);
}
