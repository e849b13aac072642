import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { groupBy } from '../../base/group.js';
import { requestOf, runRequestOf, type RunFlags } from '../../library/pipeline-request.js';
import type { Tally } from '../../runner/execute/events.js';
import { dryRunPipeline, runPipeline, type RunReport } from '../../runner/run.js';
import { EXIT } from '../exit-codes.js';
import type { JsonFlag } from '../flags.js';
import { interruptions } from '../interruptions.js';
import { describeForecast, forecastAsJson } from './forecast.js';
import { Progress, shortPath } from './progress.js';

export async function runCommand(file: string, flags: RunFlags & JsonFlag & { dryRun?: boolean }): Promise<number> {
  if (flags.dryRun) {
    const forecast = await dryRunPipeline(requestOf(file, flags));
    console.log(flags.json ? JSON.stringify(forecastAsJson(forecast)) : describeForecast(forecast));
    return EXIT.done;
  }
  // Node 20 optimises the runner's bookkeeping so eagerly that compiling takes a tenth of a run of short tasks.
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=2000000');
  const progress = new Progress();
  const request = await runRequestOf(file, flags, (text) => progress.say(text));
  const { stop: signal } = interruptions();
  const report = await runPipeline({ ...request, onEvent: progress.onEvent, signal }).finally(() => progress.finish());
  const { artifacts, stages, run } = report;
  if (flags.json) console.log(JSON.stringify({ artifacts, stages, run }));
  if (signal.aborted) {
    console.error('Stopped. The tasks that finished are cached, and the next run goes on from them.');
    return EXIT.interrupted;
  }
  if (!flags.json) console.log(describeRun(report));
  return Object.values(stages).some(({ failed }) => failed > 0) ? EXIT.failed : EXIT.done;
}

function describeRun({ artifacts, stages, run, notes, summaryFiles }: RunReport): string {
  const total = (outcome: keyof Tally): string =>
    `${Object.values(stages).reduce((sum, stage) => sum + (stage[outcome] ?? 0), 0)} ${outcome}`;
  const folder = shortPath(artifacts);
  const pruned = Object.values(stages).some((stage) => stage.pruned) ? `, ${total('pruned')} by halving` : '';
  return [
    '',
    ...describeNotes(notes),
    run === undefined ? 'The cache cannot be written, so this run is not recorded.' : `Recorded as run ${run}.`,
    `Tasks: ${total('ran')}, ${total('cached')}, ${total('failed')}, ${total('skipped')}${pruned}. Their files are in ${folder}`,
    ...new Set(summaryFiles.map((name) => `  ${join(folder, name.replace(/^(tables|plots)\/.*/, '$1/'))}`)),
  ].join('\n');
}

/** A line that several tasks of a stage have to say is said once. */
function describeNotes(notes: RunReport['notes']): string[] {
  const stageOf = (task: string): string => task.split('/')[0];
  return groupBy(notes, ({ task, text }) => `${stageOf(task)}/${text}`).map((equal) => {
    const [{ task, text }] = equal;
    const speaker = equal.length > 1 ? `${stageOf(task)} (${equal.length} tasks)` : task;
    return text.includes('\n') ? `\n${text}\n` : `${speaker}: ${text}`;
  });
}
