// The study of pipelines/desk/learning.yaml, one part at a time. Each replaces its own rows in docs/results/.
//   npm run bench:learning -- [cbqp] [cqkp] [qmkp] [wflop] [regions]
// bench/learning-targets.js then judges the rows.
import { csvFormat } from 'd3-dsv';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ARTIFACTS, chosenParts, readRows, resultFile, runUntil } from './study.js';

function replaceRows(name, key, rows) {
  const others = readRows(resultFile(name)).filter((old) => !rows.some((row) => row[key] === old[key]));
  writeFileSync(resultFile(name), `${csvFormat([...others, ...rows])}\n`);
}

/** What each method was given, and the core time of drawing, collecting and training for one of its models. */
function settingsOf(part) {
  const tasksOf = (stage) => readRows(join(ARTIFACTS, stage, 'tasks.csv')).filter(({ family }) => family === part);
  const secondsOf = (tasks) => tasks.reduce((sum, { taskSeconds }) => sum + Number(taskSeconds), 0);
  const data = (...stages) =>
    secondsOf(
      [part === 'regions' ? part : 'families', ...stages].flatMap(tasksOf).filter(({ split }) => split !== 'test'),
    );
  const trainingOf = ({ method, loss }) => {
    if (method === 'stepwise') return data('solutions') + secondsOf(tasksOf('models')) / tasksOf('models').length;
    return (
      loss && data('relaxations', 'samples') + secondsOf(tasksOf('paper-models').filter((task) => task.loss === loss))
    );
  };
  return ['settings', 'paper-settings', 'baseline-settings'].flatMap(tasksOf).map((choice) => ({
    part,
    method: choice.loss ?? choice.method,
    steps: choice.steps,
    lookahead: choice.lookahead,
    fix_ratio: choice.fixRatio,
    training_core_seconds: trainingOf(choice)?.toFixed(0),
  }));
}

for (const part of chosenParts()) {
  const minutes = await runUntil(`part-reports/family=${part}`);
  const table = (stage, name) => readRows(join(ARTIFACTS, stage, `family=${part}`, name));
  replaceRows('learning', 'group', table('parts', 'summary.csv'));
  replaceRows('learning-runs', 'group', table('parts', 'runs.csv'));
  replaceRows('learning-paired', 'group', table('part-reports', 'tables/paired.csv'));
  replaceRows('learning-settings', 'part', settingsOf(part));
  console.table([...table('parts', 'summary.csv')]);
  console.log(`${part} took ${minutes.toFixed(1)} minutes`);
}
