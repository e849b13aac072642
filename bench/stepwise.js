// Stepwise diving at 1000 variables: its gaps beside its control's and Relax-Search's, and what its training costs.
// Each study takes about a quarter of an hour, and replaces its own rows in docs/results/stepwise.csv.
//   npm run bench:stepwise -- [cbqp] [cqkp] [qmkp] [wflop] [regions]
import { csvFormat, csvParse } from 'd3-dsv';
import { execa } from 'execa';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { artifactsOf, chosenStudies, inProject, STUDIES } from './studies.js';
import { executable } from './support.js';

const RESULTS = inProject('docs/results/stepwise.csv');
const readRows = (file) => (existsSync(file) ? csvParse(readFileSync(file, 'utf8')) : []);

async function run(study, ...flags) {
  const args = [executable, 'run', ...STUDIES[study], '--artifacts-dir', artifactsOf(study), '--json', ...flags];
  const { stdout, durationMs } = await execa(process.execPath, args, { cwd: inProject('.'), stderr: 'inherit' });
  return { stages: JSON.parse(stdout).stages, minutes: durationMs / 60_000 };
}

for (const study of chosenStudies()) {
  const { stages, minutes } = await run(study, '--until', 'model');
  const isFresh = Object.values(stages).every(({ cached }) => cached === 0);
  await run(study);
  const table = (name) => readRows(join(artifactsOf(study), name));
  const choices = [...table('settings/tasks.csv'), ...table('baseline-settings/tasks.csv')];
  const rows = table('summary.csv').map(({ group, method, ...figures }) => {
    const { steps, lookahead, fixRatio } = choices.find((choice) => choice.method === method) ?? {};
    // A run that found some of its work in the cache has not shown what training costs.
    const training = method === 'stepwise' && isFresh ? minutes.toFixed(1) : '';
    return { group, method, ...figures, steps, lookahead, fix_ratio: fixRatio, training_minutes: training };
  });
  const others = readRows(RESULTS).filter(({ group }) => !rows.some((row) => row.group === group));
  writeFileSync(RESULTS, `${csvFormat([...others, ...rows])}\n`);
  console.table(rows);
}
