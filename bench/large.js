// Large mixed models: the built-in search beside SCIP and HiGHS, one run at a time, with default settings.
//   MBQP_REFERENCE_DATA=FOLDER npm run bench:large -- [reference] [scaling] [limits] [unseen] [--alone]
// --alone leaves out the two rivals. It fails if a figure misses its target.
import { csvParse } from 'd3-dsv';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { chain, commitment, facility, lotSizing, maxCut, UNSEEN } from './large-models.js';
import { modelOn } from './mixed-models.js';
import { importSources } from './sources.js';
import { check, gap, objectiveBy, peakMegabytes, PRINT_PEAK, referenceData, scratch, solve } from './support.js';

const SECONDS = 20;
const RIVALS = ['scip', 'highs'];
/** Two threads have reached a value once they are this near it. */
const NEAR = 1e-3;

const sources = await importSources('problem/builder', 'formats/lp/writer', 'base/random');
const { values, positionals } = parseArgs({ options: { alone: { type: 'boolean' } }, allowPositionals: true });

function written(name, write) {
  const builder = new sources.ProblemBuilder();
  write(modelOn(builder), new sources.Random(name, 'bench'));
  const file = join(scratch, `${name}.lp`);
  writeFileSync(file, sources.formatLp(builder.build()));
  return file;
}

const nameOf = (file) => basename(file).replace(/\..*/, '');
const search = (file, seconds, threads = 1) =>
  solve(file, ['--time-limit', seconds, '--threads', threads], ['--import', PRINT_PEAK]);
const timeTo = ({ trace }, value, share) =>
  trace.find(({ objective }) => gap(objective, value) <= share)?.time ?? Infinity;
const shown = (objective) => (objective === undefined ? 'none' : objective.toPrecision(8));
const countOf = (rows, holds) => rows.filter(holds).length;

/** A rival is given even what it found after the limit. */
async function compare(file) {
  const ours = await search(file, SECONDS);
  const rivals = {};
  for (const solver of values.alone ? [] : RIVALS)
    rivals[solver] = (await solve(file, ['--time-limit', SECONDS, '--solver', solver])).objective ?? undefined;
  const [early, late] = [5, SECONDS].map((seconds) => objectiveBy(ours, seconds));
  const first = ours.trace[0]?.time ?? Infinity;
  const others = Object.entries(rivals).map(([solver, objective]) => `; ${solver} ${shown(objective)}`);
  console.log(
    `${nameOf(file)}: first after ${first.toFixed(2)} s; 5 s ${shown(early)}; 20 s ${shown(late)}; bound ${shown(ours.bound)}${others.join('')}`,
  );
  const isBehind = Object.values(rivals).some((objective) => objective !== undefined && gap(late, objective) > 1e-6);
  return { file, first, early, late, isBehind };
}

async function reference() {
  const folder = ['instances', 'large-mixed'];
  const rows = [];
  for (const { file, best_known } of csvParse(readFileSync(referenceData(...folder, 'best-known.csv'), 'utf8'))) {
    const row = await compare(referenceData(...folder, file));
    const twice = await search(row.file, SECONDS, 2);
    const [near, same] = [NEAR, 1e-9].map((share) => timeTo(twice, row.late, share));
    console.log(
      `  two threads: within 0.1% of that after ${near.toFixed(1)} s, at it after ${same.toFixed(1)} s; ${shown(twice.objective)} at the end`,
    );
    rows.push({ ...row, known: Number(best_known), near });
  }
  const long = await compare(written('chain', chain(50_000)));
  check('latest first solution', Math.max(...[...rows, long].map(({ first }) => first)), { atMost: 2 }, (time) =>
    time.toFixed(2),
  );
  check(
    'within 2% after 5 s',
    countOf(rows, ({ early, known }) => gap(early, known) <= 0.02),
    { atLeast: 5 },
  );
  check(
    'within 1% after 20 s',
    countOf(rows, ({ late, known }) => gap(late, known) <= 0.01),
    { atLeast: 6 },
  );
  check(
    'behind a rival',
    countOf([...rows, long], ({ isBehind }) => isBehind),
    { atMost: 0 },
  );
  check(
    'reached by two threads in 12 s',
    countOf(rows, ({ near }) => near <= 12),
    { atLeast: 5 },
  );
}

/** Each size is ten times the last. The time is that to 2% of the run's last value, and the memory is the peak of the process. */
async function scaling() {
  const KINDS = {
    'lot-sizing': [lotSizing(40), lotSizing(400), lotSizing(4000)],
    commitment: [commitment(50), commitment(500), commitment(5000)],
    facility: [facility(50, 120), facility(150, 400), facility(500, 1200)],
  };
  for (const [kind, models] of Object.entries(KINDS)) {
    let last;
    for (const [step, model] of models.entries()) {
      const name = `${kind}-${10 ** step}x`;
      const result = await search(written(name, model), [8, 20, 80][step]);
      const now = { seconds: timeTo(result, result.objective, 0.02), megabytes: peakMegabytes(result.stderr) };
      console.log(
        `${name}: 2% after ${now.seconds.toFixed(2)} s, ${now.megabytes} MB, ${shown(result.objective ?? undefined)}, bound ${shown(result.bound)}`,
      );
      const times = (ratio) => `${ratio.toFixed(1)} times`;
      if (last) check('  time', now.seconds / last.seconds, { atMost: 15 }, times);
      if (last) check('  memory', now.megabytes / last.megabytes, { atMost: 12 }, times);
      last = now;
    }
  }
}

async function limits() {
  for (const [name, model] of Object.entries({ 'max-cut': maxCut(1e6), 'long-chain': chain(300_000) })) {
    const { seconds } = await solve(written(name, model), ['--time-limit', 2]);
    check(`${name}, seconds under a limit of 2`, seconds, { atMost: 2.2 }, (time) => time.toFixed(2));
  }
}

async function unseen() {
  const rows = [];
  for (const [name, model] of Object.entries(UNSEEN)) rows.push(await compare(written(name, model)));
  check(
    'with a solution within 2 s',
    countOf(rows, ({ first }) => first <= 2),
    { atLeast: rows.length },
  );
  check(
    'behind a rival',
    countOf(rows, ({ isBehind }) => isBehind),
    { atMost: 0 },
  );
}

const PARTS = { reference, scaling, limits, unseen };
for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) await PARTS[part]();
