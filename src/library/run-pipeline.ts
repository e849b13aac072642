import { localPath } from '../base/files/local-path.js';
import { InputError } from '../base/input-error.js';
import { choice, integer, optional, text, texts, type Option } from '../base/options.js';
import { runPipeline as runTasks } from '../runner/run.js';
import { checked } from './checks.js';
import { EXECUTOR_NAMES, runRequestOf } from './pipeline-request.js';

/** But for `params` and `signal`, each is the flag of `mbqp run` with that name, and has its default. */
export interface PipelineOptions {
  /** Overrides the pipeline's params, as `--set` does. */
  readonly params?: Readonly<Record<string, unknown>>;
  readonly cacheDir?: string;
  readonly readCache?: string | readonly string[];
  readonly artifactsDir?: string;
  readonly name?: string;
  readonly jobs?: number;
  readonly executor?: 'local' | 'slurm';
  /** Stops the run, which then rejects with the signal's reason. The tasks that finished stay cached. */
  readonly signal?: AbortSignal;
}

/** How many of a stage's tasks ended in each way. */
export interface StageResult {
  readonly uses: string;
  readonly ran: number;
  readonly cached: number;
  readonly failed: number;
  readonly skipped: number;
  /** Absent unless halving stopped some. */
  readonly pruned?: number;
}

export interface PipelineResult {
  /** The folder of readable results. */
  readonly artifacts: string;
  /** Its number in the history. A cache that cannot be written records no run. */
  readonly run?: number;
  readonly stages: Readonly<Record<string, StageResult>>;
  readonly failures: readonly { readonly task: string; readonly message: string }[];
}

const anyMap: Option<Readonly<Record<string, unknown>>> = {
  schema: { type: 'object', default: {} },
  isRequired: false,
};
const OPTIONS = {
  params: anyMap,
  cacheDir: text('cache'),
  readCache: optional(texts()),
  artifactsDir: optional(text()),
  name: optional(text()),
  jobs: optional(integer({ minimum: 1 })),
  executor: choice(EXECUTOR_NAMES, 'local'),
};

/** Runs the tasks that the cache lacks, and prints nothing. A faulty spec rejects; a task that fails is in the result. */
export async function runPipeline(file: string, options: PipelineOptions = {}): Promise<PipelineResult> {
  const settings = checked('runPipeline', OPTIONS, options, ['signal']);
  const request = await runRequestOf(file, {
    ...settings,
    cacheDir: localPath(settings.cacheDir),
    readCache: [settings.readCache ?? []].flat().map(localPath),
    artifactsDir: settings.artifactsDir && localPath(settings.artifactsDir),
    set: settingsOfParams(settings.params),
  });
  const failures = new Map<string, string>();
  const { artifacts, stages, run } = await runTasks({
    ...request,
    signal: options.signal,
    onEvent(event) {
      if (event.type !== 'finished') return;
      if ('failure' in event.result) failures.set(event.task.id, event.result.failure.message);
      else failures.delete(event.task.id);
    },
  });
  options.signal?.throwIfAborted();
  return { artifacts, run, stages, failures: [...failures].map(([task, message]) => ({ task, message })) };
}

/** As `--set` would give them. */
export function settingsOfParams(params: object): string[] {
  return Object.entries(params).flatMap(([name, value]) => {
    // JSON would make null of these numbers, which stands for an option's default.
    const exact = (_: string, each: unknown): unknown => {
      if (typeof each === 'number' && !Number.isFinite(each))
        throw new InputError(`runPipeline: the param "${name}" holds ${each}, which is no finite number`);
      return typeof each === 'bigint' ? String(each) : each;
    };
    return value === undefined ? [] : `${name}=${JSON.stringify(value, exact)}`;
  });
}
