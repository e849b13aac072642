// Times `npm start` from an empty cache and again from a full one, and reports the gaps, for each seed given.
//   npm run bench:quickstart -- [SEED]...
import { csvParse } from 'd3-dsv';
import { execa } from 'execa';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './support.js';

const seeds = process.argv.length > 2 ? process.argv.slice(2) : ['1'];
const rows = [];
for (const seed of seeds) {
  const folder = join(scratch, seed);
  const flags = [
    '--set',
    `seed=${seed}`,
    '--cache-dir',
    join(folder, 'cache'),
    '--artifacts-dir',
    folder,
    '--jobs',
    '2',
  ];
  const start = async () => Number(((await execa('npm', ['start', '--', ...flags])).durationMs / 1000).toFixed(2));
  const seconds = { first: await start(), second: await start() };
  const summary = csvParse(readFileSync(join(folder, 'summary.csv'), 'utf8'));
  const gaps = summary.map(({ method, primal_gap }) => [method, Number(Number(primal_gap).toFixed(4))]);
  rows.push({ seed, ...seconds, ...Object.fromEntries(gaps) });
}
console.table(rows);
