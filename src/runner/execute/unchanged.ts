import { InputError, messageOf } from '../../base/input-error.js';
import { pathsIn, type OptionValues } from '../../base/options.js';
import { getOrCompute, remembered } from '../../base/remembered.js';
import type { TaskRecord } from '../cache/key.js';
import { withContentHashes } from '../plan/content-hashes.js';
import { show } from '../plan/record.js';
import type { Results, TaskResult } from '../plan/results.js';
import { isReusable } from '../plan/reuse.js';
import { mayPrecede } from '../plan/stage-order.js';
import { inputTasksOf, type Plan, type Task, type Work } from '../plan/task.js';
import { modulesOf } from '../plan/tools.js';
import type { Tool } from '../stage.js';
import type { RunEvent } from './events.js';

/**
 * A command or a module can rewrite a file of the project unseen, after another stage was served for its old content.
 * This fails the tasks that read such a file, and skips what was made of them.
 */
export async function withdrawOutdated(
  { stages }: Plan,
  results: Results,
  onEvent: (event: RunEvent) => void,
): Promise<void> {
  const mayHaveWritten = (task: Task): boolean =>
    ['ran', 'failed'].includes(results.get(task)?.outcome ?? '') &&
    (task.stage.definition.otherPaths !== undefined || modulesOf(task.stage.uses, task.work.options).length > 0);
  const writers = stages.filter(({ tasks }) => tasks.some(mayHaveWritten));
  // Tools that share an id are asked only once.
  const versions = new Map<string | Tool, ReturnType<VersionOf>>();
  const versionOf: VersionOf = (tool) => getOrCompute(versions, tool.id ?? tool, () => currentVersion(tool));
  const changeIn = remembered((work: Work) => describeChange(work, versionOf));
  const withdrawn = new Set<Task>();
  for (const reader of stages) {
    const isExposed = writers.some((writer) => mayPrecede(writer, reader));
    for (const task of reader.tasks) {
      const earlier = results.get(task);
      if (!earlier || !('entry' in earlier)) continue;
      const inputs = withdrawn.size > 0 ? inputTasksOf(task) : [];
      const outdated = inputs.find((input) => withdrawn.has(input));
      // A task that saw its files change may be the one that writes them.
      const message = isExposed && !outdated && isReusable(earlier.entry) && (await changeIn(task.work));
      let result: TaskResult;
      if (outdated) result = { outcome: 'skipped', failed: results.failureBehind(outdated) };
      else if (message) result = { outcome: 'failed', failure: { cause: 'task', message } };
      else continue;
      results.set(task, result);
      withdrawn.add(task);
      onEvent({ type: 'finished', task, result, replaces: earlier.outcome });
    }
  }
}

type VersionOf = (tool: Tool) => Promise<string | undefined>;

async function describeChange(work: Work, versionOf: VersionOf): Promise<string | undefined> {
  try {
    assertSameFiles(work.options, work.recordedOptions);
    const [changed] = await changedAmong(work.fileTools, work.tools, versionOf);
    return changed && describeMismatch(changed);
  } catch (error) {
    return messageOf(error);
  }
}

export function assertSameFiles(options: OptionValues, recorded: OptionValues): void {
  const readsFiles = Object.values(options).some((value) => pathsIn(value).length > 0);
  if (readsFiles && JSON.stringify(withContentHashes(options)) !== JSON.stringify(recorded))
    throw new InputError('a file that this task reads changed during the run; run again');
}

/**
 * Gives the files that have changed or appeared since the plan, and that the task may write itself. Any other change is
 * an error, as one run must not mix the results of two versions of a program.
 */
export async function changedAmong(
  tools: readonly Tool[],
  versions: TaskRecord['tools'],
  versionOf = currentVersion,
): Promise<Tool[]> {
  const changed: Tool[] = [];
  for (const tool of tools) {
    const planned = versions[tool.name];
    const found = await versionOf(tool);
    if (found === planned) continue;
    const hasAppeared = tool.paths && planned === undefined;
    if (!tool.mayBeWritten && !hasAppeared) throw new InputError(describeMismatch(tool, found, planned));
    changed.push(tool);
  }
  return changed;
}

/** Nothing for a file that the task may have removed. */
async function currentVersion(tool: Tool): Promise<string | undefined> {
  try {
    return await tool.version();
  } catch (error) {
    if (tool.mayBeWritten) return undefined;
    throw error;
  }
}

function describeMismatch({ name, paths, remedy }: Tool, found?: string, planned = 'none'): string {
  const cause = paths
    ? `${name} is not as it was when the run was planned; run again`
    : `the worker has ${name} ${show(found)}, and the run was planned with ${show(planned)}`;
  return remedy ? `${cause}. ${remedy}` : cause;
}
