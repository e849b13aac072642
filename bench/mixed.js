// The built-in search beside SCIP on mixed models: 10 s each, one at a time, on one thread with default settings.
//   MBQP_REFERENCE_DATA=FOLDER npm run bench:mixed -- [mixed] [qplib] [further] [--alone]
// --alone leaves out SCIP. It fails if a figure is past its threshold, which allows for the spread of single runs.
import { csvParse } from 'd3-dsv';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { modelOn, MODELS } from './mixed-models.js';
import { importSources } from './sources.js';
import { check, gap, mean, objectiveBy, percent, referenceData, scratch, solve } from './support.js';

const SECONDS = 10;
/** `close` counts the instances within 0.5%. */
const THRESHOLDS = {
  mixed: { close: 9, meanGap: 0.002 },
  qplib: { close: 9, meanGap: 0.002 },
  further: { close: 15, meanGap: 0.005 },
};
const FURTHER_KNOWN = JSON.parse(readFileSync(new URL('mixed-best-known.json', import.meta.url), 'utf8'));

const sources = await importSources('problem/builder', 'formats/lp/writer', 'formats/problem-file', 'base/random');

function listed(...folder) {
  const rows = csvParse(readFileSync(referenceData('instances', ...folder, 'best-known.csv'), 'utf8'));
  return rows.map(({ file, best_known }) => ({
    file: referenceData('instances', ...folder, file),
    known: +best_known,
  }));
}

/** Their best known values are from 50 s of the search under another seed. The search was tuned on other draws. */
function written([name, write]) {
  const builder = new sources.ProblemBuilder();
  write(modelOn(builder), new sources.Random(name, 'bench'));
  const file = join(scratch, `${name}.lp`);
  writeFileSync(file, sources.formatLp(builder.build()));
  return { file, known: FURTHER_KNOWN[name] };
}

const isMixedQplib = ({ file }) => /QPLIB/.test(basename(file)) && sources.readProblem(file).isBinary.includes(0);
const SETS = {
  mixed: () => listed('mixed'),
  qplib: () => [...listed(), ...listed('hard')].filter(isMixedQplib),
  further: () => Object.entries(MODELS).map(written),
};

const { values, positionals } = parseArgs({ options: { alone: { type: 'boolean' } }, allowPositionals: true });
for (const set of positionals.length > 0 ? positionals : Object.keys(SETS)) {
  const rows = [];
  for (const { file, known } of SETS[set]()) {
    const ours = await solve(file, ['--time-limit', SECONDS]);
    // SCIP is given even what it found after the limit.
    const scip = values.alone ? undefined : await solve(file, ['--time-limit', SECONDS, '--solver', 'scip']);
    const search = objectiveBy(ours, SECONDS);
    rows.push({
      file: basename(file),
      first: ours.trace[0]?.time ?? Infinity,
      search: gap(search, known, ours.sense),
      scip: scip && gap(scip.objective ?? undefined, known, ours.sense),
    });
  }
  const count = (holds) => `${rows.filter(holds).length} of ${rows.length}`;
  console.table(
    rows.map((row) => ({
      ...row,
      first: row.first.toFixed(2),
      search: percent(row.search),
      scip: row.scip === undefined ? '' : percent(row.scip),
    })),
  );
  console.log(
    `${set}: feasible on ${count((row) => row.first <= SECONDS)}, within 1 s on ${count((row) => row.first <= 1)}`,
  );
  if (!values.alone) {
    console.log(`SCIP's mean gap ${percent(mean(rows.map((row) => row.scip)))}`);
    console.log(`no more than 0.1% behind SCIP on ${count((row) => row.search <= row.scip + 0.001)}`);
  }
  check('within 0.5%', rows.filter((row) => row.search <= 0.005).length, { atLeast: THRESHOLDS[set].close });
  check('mean gap', mean(rows.map((row) => row.search)), { atMost: THRESHOLDS[set].meanGap }, percent);
}
