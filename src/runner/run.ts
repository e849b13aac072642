import { join, resolve } from 'node:path';
import { setMaxListeners } from 'node:events';
import { digest } from '../base/files/digest.js';
import { errorAt } from '../base/input-error.js';
import { Cache, openCache } from './cache/cache.js';
import { Claims } from './cache/claims.js';
import { Lease } from './cache/lease.js';
import { DamagedObject } from './cache/objects.js';
import { count, emptyTally, type RunEvent, type Tally } from './execute/events.js';
import type { Executor } from './execute/executor.js';
import { schedule, type Resources } from './execute/scheduler.js';
import { startRecording } from './history/recording.js';
import { RunHistory } from './history/run-history.js';
import { Estimates } from './plan/estimates.js';
import { forecast, type Forecast } from './plan/forecast.js';
import { planOf } from './plan/plan.js';
import { Results, type TaskResult } from './plan/results.js';
import { planUpTo, tasksNamed } from './plan/targets.js';
import { tasksIn, type Plan, type Task } from './plan/task.js';
import { ArtifactsFolder } from './publish/artifacts-folder.js';
import { publicationOf, type Note } from './publish/publication.js';
import { refuseRewrittenFiles } from './rewritten-files.js';
import { loadSpec, type Spec } from './spec/spec.js';
import type { Catalog } from './stage.js';

export interface PipelineRequest {
  readonly file: string;
  readonly catalog: Catalog;
  /** NAME=VALUE texts that override params. */
  readonly settings?: readonly string[];
  readonly cacheFolder: string;
  /** Further caches, which are read and never written. */
  readonly readCaches?: readonly string[];
  readonly artifactsFolder?: string;
  /** Stages or tasks: those up to which to run, and those to run even if they are cached. */
  readonly until?: readonly string[];
  readonly force?: readonly string[];
}

export interface RunRequest
  extends PipelineRequest, Partial<Pick<Resources, 'gpus' | 'retries' | 'keepGoing' | 'onEvent' | 'signal'>> {
  readonly executor: Executor;
  readonly cores: number;
  /** For the history. */
  readonly name?: string;
}

export interface RunSummary {
  readonly artifacts: string;
  readonly stages: Readonly<Record<string, { readonly uses: string } & Tally>>;
}

export interface RunReport extends RunSummary {
  /** Its number in the history. A cache that cannot be written records no run. */
  readonly run?: number;
  readonly notes: readonly Note[];
  /** The files at the top of the artifacts folder. */
  readonly summaryFiles: readonly string[];
}

/** Each pass mends at least one layer of damage, so only a disk that keeps spoiling files comes to this many. */
const MAX_PASSES = 30;

export async function runPipeline(request: RunRequest): Promise<RunReport> {
  const { executor, signal, file, name, retries = 0, keepGoing = true, settings = [], until = [] } = request;
  const { spec, whole, plan, forced, artifacts } = await prepare(request);
  const cache = openCache(request.cacheFolder, request.readCaches);
  if (name !== undefined) {
    if (cache.isReadOnly) throw errorAt({ file: cache.folder }, 'cannot be written, so the run cannot be named');
    new RunHistory(cache).assertFreeName(plan.name, name);
  }
  const variant = digest(JSON.stringify([artifacts, settings.toSorted(), until]));
  const lease = cache.isReadOnly ? undefined : new Lease(cache, { pipeline: plan.name, variant });
  const lastKeys = cache.readHistory(plan.name);
  const folder = new ArtifactsFolder(artifacts);
  const onEvent = (event: RunEvent): void => {
    if (event.type === 'finished' && 'failure' in event.result) folder.publishFailure(event.task, event.result.failure);
    request.onEvent?.(event);
  };
  const stop = (): void => {
    void executor.close();
  };
  if (signal) setMaxListeners(0, signal);
  signal?.addEventListener('abort', stop);
  let isComplete = false;
  try {
    const record =
      lease && (await startRecording(cache, spec, whole, { file, name, settings, until, variant, lease: lease.id }));
    const claims = lease && new Claims(cache, lease);
    const estimates = new Estimates(cache, lastKeys);
    const resources = { ...request, cache, lease, claims, estimates, forced, retries, keepGoing, onEvent };
    const { results, publication, fault } = await runAndPublish(plan, resources, folder);
    const changed = [...results].filter(([task, result]) => 'key' in result && lastKeys.get(task.id) !== result.key);
    for (const [task, result] of changed) if ('key' in result) lastKeys.set(task.id, result.key);
    if (changed.length > 0 && lease) cache.writeHistory(plan.name, lastKeys);
    isComplete = [...results.values()].every(({ outcome }) => outcome !== 'failed' && outcome !== 'skipped');
    const stages = tallies(plan, (task) => results.get(task)?.outcome ?? 'skipped');
    const ended = isComplete ? 'complete' : 'failed';
    const run = record?.({ results, publication, stages, status: signal?.aborted ? 'stopped' : ended }).number;
    // The run is on record even so, and can be restored to another folder.
    if (fault) throw fault;
    const onTop = publication.files.filter(({ source }) => plan.summaryTasks.some(({ id }) => id === source));
    const summaryFiles = onTop.filter((each) => !each.name.startsWith(`${each.source}/`)).map((each) => each.name);
    return { artifacts, stages, run, notes: publication.notes, summaryFiles };
  } finally {
    signal?.removeEventListener('abort', stop);
    await executor.close();
    lease?.end(isComplete);
  }
}

/** A damaged object is removed when it is read, so the next pass misses its task and runs it. */
async function runAndPublish(
  plan: Plan,
  resources: Resources,
  folder: ArtifactsFolder,
): Promise<{ results: Results; publication: ReturnType<typeof publicationOf>; fault?: Error }> {
  const { cache, claims, signal } = resources;
  const results = new Results();
  const planned = new Set(tasksIn(plan).map(({ id }) => id));
  for (let pass = 1; ; pass++) {
    resources.onEvent({ type: 'planned', plan, artifacts: folder.path });
    for (const [task, result] of await schedule(plan, resources)) {
      const hasRun = result.outcome === 'cached' && results.get(task)?.outcome === 'ran';
      results.set(task, hasRun ? { ...result, outcome: 'ran' } : result);
    }
    const isLast = pass === MAX_PASSES || cache.isReadOnly || signal?.aborted;
    if (!isLast && [...results.values()].some((result) => 'failure' in result && result.failure.cause === 'damage'))
      continue;
    let publication;
    try {
      publication = publicationOf(plan, results, cache);
      if (signal?.aborted) return { results, publication };
      // A run of a part of the pipeline leaves the files of the rest as they are.
      const isElsewhere = (id: string): boolean => plan.isPartial === true && !planned.has(id);
      const notes = await folder.publishInTurn(claims, publication, cache.objects, isElsewhere);
      publication.notes.push(...notes);
      return { results, publication };
    } catch (error) {
      if (publication && !(error instanceof DamagedObject)) return { results, publication, fault: error as Error };
      if (isLast || !(error instanceof DamagedObject)) throw error;
    }
  }
}

/** The planner alone. `ran` counts the tasks that would run, at most. */
export async function dryRunPipeline(
  request: PipelineRequest,
): Promise<RunSummary & { plan: Plan; forecasts: Forecast[]; results: Results }> {
  const { plan, forced, artifacts } = await prepare(request);
  const cache = new Cache(request.cacheFolder, { further: request.readCaches, isReadOnly: true });
  const { forecasts, results } = forecast(plan, cache, forced);
  return { artifacts, stages: tallies(plan, (task) => results.get(task)?.outcome ?? 'ran'), plan, forecasts, results };
}

export function artifactsFolderOf(pipeline: string, given?: string): string {
  return resolve(given ?? join('artifacts', pipeline));
}

async function prepare(
  request: PipelineRequest,
): Promise<{ spec: Spec; whole: Plan; plan: Plan; forced: Set<Task>; artifacts: string }> {
  const { file, catalog, settings = [], until = [], force = [] } = request;
  const spec = await loadSpec(file, settings, catalog);
  const plan = await planOf(spec, catalog);
  const artifacts = artifactsFolderOf(plan.name, request.artifactsFolder);
  refuseRewrittenFiles(plan, artifacts, spec.source);
  const part = planUpTo(plan, until);
  return { spec, whole: plan, plan: part, forced: new Set(force.flatMap((name) => tasksNamed(plan, name))), artifacts };
}

function tallies(plan: Plan, outcomeOf: (task: Task) => TaskResult['outcome']): RunSummary['stages'] {
  const entries = plan.stages.map(({ stage, tasks }) => {
    const tally = emptyTally();
    for (const task of tasks) count(tally, outcomeOf(task));
    return [stage.id, { uses: stage.uses, ...tally }] as const;
  });
  return Object.fromEntries(entries);
}
