import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { catalog } from '../../../stages/catalog/catalog.js';
import { OPTION_MEANINGS } from '../../../stages/catalog/meanings.js';
import { assertOutputs, writeAtomically } from '../../base/files/atomic-write.js';
import { errorAt, InputError } from '../../base/input-error.js';
import { requestOf } from '../../library/pipeline-request.js';
import { Cache } from '../../runner/cache/cache.js';
import { tasksNamed } from '../../runner/plan/targets.js';
import { inputTasksOf } from '../../runner/plan/task.js';
import { FAILURE_LOG } from '../../runner/publish/publication.js';
import { traceOf, type TracedTask } from '../../runner/publish/trace.js';
import { artifactsFolderOf, dryRunPipeline } from '../../runner/run.js';
import { editorSchema } from '../../runner/spec/editor-schema.js';
import { pipelineNameOf } from '../../runner/spec/spec.js';
import type { CacheFlags } from './cache.js';
import { verdictOf } from './forecast.js';
import { shortPath } from './progress.js';

const MAX_INPUTS_SHOWN = 3;

/** For a task that only may run, it also names the tasks upstream that would set it off. */
export async function whyCommand(file: string, name: string, flags: CacheFlags): Promise<void> {
  const { plan, forecasts, results } = await dryRunPipeline({ ...requestOf(file, flags), until: [name] });
  const byTask = new Map(forecasts.map((each) => [each.task, each]));
  const answers = tasksNamed(plan, name).map((task) => {
    const own = byTask.get(task);
    const upstream = new Set([task]);
    for (const each of upstream)
      if (byTask.get(each)?.isCertain === false) for (const input of inputTasksOf(each)) upstream.add(input);
    const causes = [...upstream]
      .slice(1)
      .flatMap((input) => byTask.get(input) ?? [])
      .filter(({ isCertain }) => isCertain);
    return {
      id: task.id,
      verdict: own ? verdictOf(own) : (results.get(task)?.outcome ?? 'cached'),
      causes: causes.map((cause) => ({ id: cause.task.id, verdict: verdictOf(cause) })),
    };
  });
  const lines = answers.flatMap(({ id, verdict, causes }) => [
    `${id}: ${verdict}`,
    ...few(causes.map((cause) => `${cause.id}: ${cause.verdict}`)).map((line) => `  ${line}`),
  ]);
  console.log(flags.json ? JSON.stringify(answers) : lines.join('\n'));
}

export function traceCommand(file: string, target: string, flags: CacheFlags): void {
  const artifacts = artifactsFolderOf(pipelineNameOf(file), flags.artifactsDir);
  const tasks = traceOf(target, artifacts, new Cache(flags.cacheDir, { isReadOnly: true }));
  console.log(flags.json ? JSON.stringify(tasks) : tasks.map(describeTask).join('\n'));
}

/** Without a name, the logs of all the tasks that failed. */
export function logCommand(file: string, name: string | undefined, flags: CacheFlags): void {
  const artifacts = artifactsFolderOf(pipelineNameOf(file), flags.artifactsDir);
  const folder = join(artifacts, name ?? '');
  const paths = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  const all = paths.filter((path) => path.endsWith('.log')).sort();
  const failures = all.filter((path) => basename(path) === FAILURE_LOG);
  const logs = (failures.length > 0 || name === undefined ? failures : all).map((path) => ({
    file: join(folder, path),
    text: readFileSync(join(folder, path), 'utf8'),
  }));
  if (logs.length === 0 && name !== undefined)
    throw new InputError(`no run has left a log of "${name}" in ${artifacts}`);
  const text = logs
    .map((log) => `==> ${shortPath(log.file)}\n${log.text}`)
    .join('\n')
    .trimEnd();
  console.log(flags.json ? JSON.stringify(logs) : text || `No task has failed in ${shortPath(artifacts)}`);
}

export async function graphCommand(file: string, flags: CacheFlags & { readonly out?: string }): Promise<void> {
  const { out } = flags;
  if (out !== undefined && !/\.(svg|dot)$/i.test(out))
    throw errorAt({ file: out }, 'expected a name that ends in .svg or .dot');
  assertOutputs([out], [file]);
  const { plan, stages } = await dryRunPipeline(requestOf(file, flags));
  const nodes = plan.stages.map(({ stage: { id, uses, wiring }, tasks }) => ({
    id,
    caption: `${uses}, ${stages[id].cached}/${tasks.length} cached`,
    isCached: stages[id].ran === 0,
    inputs: [...new Set([...wiring.values()].flat().map(({ stage }) => stage))],
  }));
  const { drawStages, formatDot } = await import('../../evaluation/report/charts/stage-graph.js');
  if (out !== undefined) writeAtomically(out, /\.svg$/i.test(out) ? drawStages(nodes) : formatDot(nodes));
  if (flags.json) console.log(JSON.stringify(nodes.map(({ id, inputs }) => ({ id, inputs, ...stages[id] }))));
  else if (out === undefined) process.stdout.write(formatDot(nodes));
}

export async function schemaCommand(): Promise<void> {
  console.log(JSON.stringify(await editorSchema(catalog, OPTION_MEANINGS)));
}

function describeTask(task: TracedTask): string {
  const { id, key, kind, code, options = {}, tools = {}, seconds, inputs, files = {} } = task;
  const pairs = (values: object): string =>
    Object.entries(values)
      .map(([name, value]) => `${name}=${JSON.stringify(value)}`)
      .join(' ');
  const about = kind ? `${kind}, code ${code}, ${seconds?.toFixed(2)} s` : 'no longer in the cache';
  const details = [
    `with ${pairs(options)}`,
    `tools ${pairs(tools)}`,
    ...[files, inputs].flatMap((each) =>
      Object.entries(each).map(([name, from]) => `${name} from ${few(from).join(', ')}`),
    ),
  ];
  return [`${id} (${about}, key ${key.slice(0, 12)})`, ...details.filter((line) => !line.endsWith(' '))].join('\n  ');
}

function few(items: readonly string[]): readonly string[] {
  return items.length > MAX_INPUTS_SHOWN + 1
    ? [...items.slice(0, MAX_INPUTS_SHOWN), `and ${items.length - MAX_INPUTS_SHOWN} more`]
    : items;
}
