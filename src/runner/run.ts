import { join, resolve } from 'node:path';
import { Cache } from './cache.js';
import { emptyTally, type RunEvent, type Tally } from './events.js';
import type { Executor } from './executor.js';
import { forecast, type Forecast } from './forecast.js';
import { planOf, type Plan, type Task } from './plan.js';
import { publish } from './publish.js';
import { entryOf, schedule } from './scheduler.js';
import { loadSpec } from './spec.js';
import type { Catalog } from './stage.js';

export interface PipelineRequest {
  readonly file: string;
  readonly catalog: Catalog;
  /** NAME=VALUE texts that override params. */
  readonly settings?: readonly string[];
  readonly cacheFolder?: string;
  readonly artifactsFolder?: string;
}

export interface RunRequest extends PipelineRequest {
  readonly executor: Executor;
  readonly cores: number;
  readonly onEvent?: (event: RunEvent) => void;
  readonly signal?: AbortSignal;
}

export interface RunSummary {
  readonly artifacts: string;
  readonly stages: Readonly<Record<string, { readonly uses: string } & Tally>>;
}

export interface RunReport extends RunSummary {
  readonly notes: readonly { readonly task: string; readonly text: string }[];
  /** The files at the top of the artifacts folder. */
  readonly summaryFiles: readonly string[];
}

export async function runPipeline(request: RunRequest): Promise<RunReport> {
  const { executor, cores, signal, onEvent = (): void => {} } = request;
  const { plan, cache, artifacts } = await prepare(request);
  const history = cache.readHistory(plan.name);
  // Written first too, so that a cache that cannot be written stops the run before any work is lost to it.
  cache.writeHistory(plan.name, history);
  onEvent({ type: 'planned', plan });
  const stop = (): void => void executor.close();
  signal?.addEventListener('abort', stop);
  const results = await schedule(plan, { cache, history, executor, cores, onEvent, signal }).finally(() => {
    signal?.removeEventListener('abort', stop);
    return executor.close();
  });
  for (const [task, result] of results) if ('key' in result) history[task.id] = result.key;
  cache.writeHistory(plan.name, history);
  const notes = plan.stages.flatMap(({ tasks }) =>
    tasks.flatMap((task) => {
      const text = entryOf(results.get(task))?.note;
      return text === undefined ? [] : [{ task: task.id, text }];
    }),
  );
  return {
    artifacts,
    stages: tallies(plan, (task) => results.get(task)?.outcome ?? 'skipped'),
    notes,
    summaryFiles: signal?.aborted ? [] : publish(plan, results, cache, artifacts),
  };
}

/** The planner alone. `ran` counts the tasks that would run, at most. */
export async function dryRunPipeline(request: PipelineRequest): Promise<RunSummary & { forecasts: Forecast[] }> {
  const { plan, cache, artifacts } = await prepare(request);
  const forecasts = forecast(plan, cache);
  const toRun = new Set(forecasts.map(({ task }) => task));
  return { artifacts, stages: tallies(plan, (task) => (toRun.has(task) ? 'ran' : 'cached')), forecasts };
}

async function prepare(request: PipelineRequest): Promise<{ plan: Plan; cache: Cache; artifacts: string }> {
  const { file, catalog, settings = [], cacheFolder = 'cache', artifactsFolder } = request;
  const plan = await planOf(await loadSpec(file, settings, catalog), catalog);
  return {
    plan,
    cache: new Cache(resolve(cacheFolder)),
    artifacts: resolve(artifactsFolder ?? join('artifacts', plan.name)),
  };
}

function tallies(plan: Plan, outcomeOf: (task: Task) => keyof Tally): RunSummary['stages'] {
  const entries = plan.stages.map(({ stage, tasks }) => {
    const tally = emptyTally();
    for (const task of tasks) tally[outcomeOf(task)]++;
    return [stage.id, { uses: stage.definition.kind, ...tally }] as const;
  });
  return Object.fromEntries(entries);
}
