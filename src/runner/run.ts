import { join, resolve } from 'node:path';
import { setMaxListeners } from 'node:events';
import { digest } from '../base/files/digest.js';
import { Cache } from './cache/cache.js';
import { Claims } from './cache/claims.js';
import { Lease } from './cache/lease.js';
import { DamagedObject } from './cache/objects.js';
import { emptyTally, entryOf, type Results, type RunEvent, type Tally, type TaskResult } from './execute/events.js';
import type { Executor } from './execute/executor.js';
import { schedule, type Resources } from './execute/scheduler.js';
import { Estimates } from './plan/estimates.js';
import { forecast, type Forecast } from './plan/forecast.js';
import { planOf } from './plan/plan.js';
import { planUpTo, tasksNamed } from './plan/targets.js';
import type { Plan, Task } from './plan/task.js';
import { publish, publishFailure } from './publish/publish.js';
import { loadSpec } from './spec/spec.js';
import type { Catalog } from './stage.js';

export interface PipelineRequest {
  readonly file: string;
  readonly catalog: Catalog;
  /** NAME=VALUE texts that override params. */
  readonly settings?: readonly string[];
  readonly cacheFolder?: string;
  readonly artifactsFolder?: string;
  /** Stages or tasks: those up to which to run, and those to run even if they are cached. */
  readonly until?: readonly string[];
  readonly force?: readonly string[];
}

export interface RunRequest
  extends PipelineRequest, Partial<Pick<Resources, 'gpus' | 'retries' | 'keepsGoing' | 'onEvent' | 'signal'>> {
  readonly executor: Executor;
  readonly cores: number;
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

/** Each pass mends at least one layer of damage, so only a disk that keeps spoiling files comes to this many. */
const MAX_PASSES = 30;

export async function runPipeline(request: RunRequest): Promise<RunReport> {
  const { executor, signal, retries = 0, keepsGoing = true, settings = [], until = [] } = request;
  const { plan, forced, artifacts } = await prepare(request);
  const cache = new Cache(resolve(request.cacheFolder ?? 'cache'));
  const lease = new Lease(cache, {
    pipeline: plan.name,
    variant: digest(JSON.stringify([artifacts, settings.toSorted(), until])),
  });
  const history = cache.readHistory(plan.name);
  const onEvent = (event: RunEvent): void => {
    if (event.type === 'finished' && 'failure' in event.result)
      publishFailure(event.task, event.result.failure, artifacts);
    request.onEvent?.(event);
  };
  const stop = (): void => {
    void executor.close();
  };
  if (signal) setMaxListeners(0, signal);
  signal?.addEventListener('abort', stop);
  let isComplete = false;
  try {
    const claims = new Claims(cache, lease.id);
    const estimates = new Estimates(cache, history);
    const resources = { ...request, cache, lease, claims, estimates, forced, retries, keepsGoing, onEvent };
    const { results, summaryFiles } = await runAndPublish(plan, resources, artifacts);
    const changed = [...results].filter(([task, result]) => 'key' in result && history.get(task.id) !== result.key);
    for (const [task, result] of changed) if ('key' in result) history.set(task.id, result.key);
    if (changed.length > 0) cache.writeHistory(plan.name, history);
    isComplete = [...results.values()].every(entryOf);
    const stages = tallies(plan, (task) => results.get(task)?.outcome ?? 'skipped');
    return { artifacts, stages, notes: notesOf(plan, results), summaryFiles };
  } finally {
    signal?.removeEventListener('abort', stop);
    await executor.close();
    lease.end(isComplete);
  }
}

/** A damaged object is removed when it is read, so the next pass misses its task and runs it. */
async function runAndPublish(
  plan: Plan,
  resources: Resources,
  artifacts: string,
): Promise<{ results: Results; summaryFiles: string[] }> {
  const results = new Map<Task, TaskResult>();
  for (let pass = 1; ; pass++) {
    resources.onEvent({ type: 'planned', plan, artifacts });
    for (const [task, result] of await schedule(plan, resources)) {
      const hasRun = result.outcome === 'cached' && results.get(task)?.outcome === 'ran';
      results.set(task, hasRun ? { ...result, outcome: 'ran' } : result);
    }
    if (resources.signal?.aborted) return { results, summaryFiles: [] };
    const isLast = pass === MAX_PASSES;
    if (!isLast && [...results.values()].some((result) => 'failure' in result && result.failure.cause === 'damage'))
      continue;
    try {
      return { results, summaryFiles: publish(plan, results, resources.cache, artifacts) };
    } catch (error) {
      if (isLast || !(error instanceof DamagedObject)) throw error;
    }
  }
}

/** The planner alone. `ran` counts the tasks that would run, at most. */
export async function dryRunPipeline(
  request: PipelineRequest,
): Promise<RunSummary & { plan: Plan; forecasts: Forecast[] }> {
  const { plan, forced, artifacts } = await prepare(request);
  const forecasts = forecast(plan, new Cache(resolve(request.cacheFolder ?? 'cache'), { isReadOnly: true }), forced);
  const toRun = new Set(forecasts.map(({ task }) => task));
  return { artifacts, stages: tallies(plan, (task) => (toRun.has(task) ? 'ran' : 'cached')), plan, forecasts };
}

export function artifactsFolderOf(pipeline: string, given?: string): string {
  return resolve(given ?? join('artifacts', pipeline));
}

async function prepare(request: PipelineRequest): Promise<{ plan: Plan; forced: Set<Task>; artifacts: string }> {
  const { file, catalog, settings = [], until = [], force = [] } = request;
  const plan = await planOf(await loadSpec(file, settings, catalog), catalog);
  return {
    plan: planUpTo(plan, until),
    forced: new Set(force.flatMap((name) => tasksNamed(plan, name))),
    artifacts: artifactsFolderOf(plan.name, request.artifactsFolder),
  };
}

function notesOf({ stages }: Plan, results: Results): RunReport['notes'] {
  return stages.flatMap(({ tasks }) =>
    tasks.flatMap((task) => {
      const text = entryOf(results.get(task))?.note;
      return text === undefined ? [] : [{ task: task.id, text }];
    }),
  );
}

function tallies(plan: Plan, outcomeOf: (task: Task) => keyof Tally): RunSummary['stages'] {
  const entries = plan.stages.map(({ stage, tasks }) => {
    const tally = emptyTally();
    for (const task of tasks) tally[outcomeOf(task)]++;
    return [stage.id, { uses: stage.uses, ...tally }] as const;
  });
  return Object.fromEntries(entries);
}
