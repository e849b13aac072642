import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';
import { catalog } from '../../stages/catalog.js';
import type { Forecast } from '../runner/forecast.js';
import { dryRunPipeline, runPipeline, type PipelineRequest, type RunReport, type RunSummary } from '../runner/run.js';
import { ThreadExecutor } from '../runner/thread-executor.js';
import { EXIT } from './exit-codes.js';
import { Progress } from './progress.js';

export interface RunFlags {
  readonly set?: readonly string[];
  readonly jobs: number;
  readonly dryRun?: boolean;
  readonly cacheDir: string;
  readonly artifactsDir?: string;
  readonly json?: boolean;
}

export async function runCommand(file: string, flags: RunFlags, workerScript: URL): Promise<number> {
  const request = {
    file,
    catalog,
    settings: flags.set,
    cacheFolder: flags.cacheDir,
    artifactsFolder: flags.artifactsDir,
  };
  if (flags.dryRun) return dryRun(request, flags);
  if (flags.jobs > availableParallelism()) {
    console.error(
      `--jobs ${flags.jobs} is more than the ${availableParallelism()} cores here, so timed tasks will compete.`,
    );
  }
  const interruption = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => interruption.abort());
  const progress = new Progress();
  const executor = new ThreadExecutor(workerScript);
  const report = await runPipeline({
    ...request,
    executor,
    cores: flags.jobs,
    onEvent: progress.onEvent,
    signal: interruption.signal,
  }).finally(() => progress.finish());
  const { artifacts, stages } = report;
  if (flags.json) console.log(JSON.stringify({ artifacts, stages }));
  if (interruption.signal.aborted) {
    console.error('Stopped. The tasks that finished are cached, and the next run goes on from them.');
    return EXIT.interrupted;
  }
  if (!flags.json) console.log(describeRun(report));
  return Object.values(stages).some(({ failed }) => failed > 0) ? EXIT.failed : EXIT.done;
}

async function dryRun(request: PipelineRequest, flags: RunFlags): Promise<number> {
  const { artifacts, stages, forecasts } = await dryRunPipeline(request);
  const tasks = forecasts.map(({ task, isCertain, reason }) => ({ id: task.id, certain: isCertain, reason }));
  console.log(
    flags.json ? JSON.stringify({ artifacts, stages, dryRun: true, tasks }) : describeForecast(stages, forecasts),
  );
  return EXIT.done;
}

function describeRun({ artifacts, stages, notes, summaryFiles }: RunReport): string {
  const total = (outcome: 'ran' | 'cached' | 'failed' | 'skipped'): string =>
    `${Object.values(stages).reduce((sum, stage) => sum + stage[outcome], 0)} ${outcome}`;
  const nearby = relative('.', artifacts) || '.';
  const folder = nearby.startsWith('..') ? artifacts : nearby;
  return [
    '',
    ...describeNotes(notes),
    `Tasks: ${total('ran')}, ${total('cached')}, ${total('failed')}, ${total('skipped')}. Their files are in ${folder}`,
    ...summaryFiles.map((name) => `  ${join(folder, name)}`),
  ].join('\n');
}

/** A line that several tasks of a stage have to say is said once. */
function describeNotes(notes: RunReport['notes']): string[] {
  const speakers = new Map<string, { text: string; tasks: string[] }>();
  for (const { task, text } of notes) {
    const key = `${task.split('/')[0]}/${text}`;
    if (!speakers.get(key)?.tasks.push(task)) speakers.set(key, { text, tasks: [task] });
  }
  return [...speakers.values()].map(({ text, tasks }) => {
    const speaker = tasks.length > 1 ? `${tasks[0].split('/')[0]} (${tasks.length} tasks)` : tasks[0];
    return text.includes('\n') ? `\n${text}\n` : `${speaker}: ${text}`;
  });
}

function describeForecast(stages: RunSummary['stages'], forecasts: readonly Forecast[]): string {
  const lines = Object.entries(stages).flatMap(([id, { uses, ran, cached }]) => {
    const byReason = new Map<string, { example: string; count: number }>();
    for (const { task, isCertain, reason } of forecasts.filter(({ task }) => task.stage.id === id)) {
      const text = isCertain ? `would run: ${reason}` : `may run, ${reason}`;
      byReason.set(text, { example: task.id, count: (byReason.get(text)?.count ?? 0) + 1 });
    }
    const reasons = [...byReason].map(
      ([text, { example, count }]) => `  ${count} ${text}${count === 1 ? ` (${example})` : ''}`,
    );
    return [`${id} (${uses}): ${cached} of ${ran + cached} cached`, ...reasons];
  });
  const certain = forecasts.filter(({ isCertain }) => isCertain).length;
  return [...lines, '', `Tasks: ${certain} would run, and ${forecasts.length - certain} more may.`].join('\n');
}
