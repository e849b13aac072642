import { InputError, messageOf } from '../../base/input-error.js';
import { pathsIn, type OptionValues } from '../../base/options.js';
import { remembered } from '../../base/remembered.js';
import type { TaskRecord } from '../cache/key.js';
import { withContentHashes } from '../plan/content-hashes.js';
import { show } from '../plan/record.js';
import { entryOf, failureBehind, type TaskResult } from '../plan/results.js';
import type { Plan, Task, Work } from '../plan/task.js';
import type { Tool } from '../stage.js';
import type { RunEvent } from './events.js';

/**
 * A command can rewrite a file of the project unseen, after another stage was served for its old content. This fails the
 * tasks that read such a file, and skips what was made of them.
 */
export async function withdrawOutdated(
  { stages }: Plan,
  results: Map<Task, TaskResult>,
  onEvent: (event: RunEvent) => void,
): Promise<void> {
  const writers = stages.filter(
    ({ stage, tasks }) => stage.definition.otherPaths && tasks.some((task) => results.get(task)?.outcome === 'ran'),
  );
  const changeIn = remembered(describeChange);
  const withdrawn = new Set<Task>();
  for (const { stage, tasks } of stages) {
    const isExposed = writers.some((writer) => writer.stage !== stage);
    for (const task of tasks.filter((each) => (isExposed || withdrawn.size > 0) && entryOf(results.get(each)))) {
      const inputs = withdrawn.size > 0 ? Object.values(task.inputs).flat() : [];
      const outdated = inputs.find((input) => withdrawn.has(input));
      const message = isExposed && !outdated ? await changeIn(task.work) : undefined;
      if (outdated) results.set(task, { outcome: 'skipped', failed: failureBehind(outdated, results) });
      else if (message) {
        const result = { outcome: 'failed', failure: { cause: 'task', message } } as const;
        results.set(task, result);
        onEvent({ type: 'finished', task, result });
      } else continue;
      withdrawn.add(task);
    }
  }
}

async function describeChange({ options, recordedOptions, fileTools, tools }: Work): Promise<string | undefined> {
  try {
    assertSameFiles(options, recordedOptions);
    await assertSameTools(fileTools, tools);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

export function assertSameFiles(options: OptionValues, recorded: OptionValues): void {
  const readsFiles = Object.values(options).some((value) => pathsIn(value).length > 0);
  if (readsFiles && JSON.stringify(withContentHashes(options)) !== JSON.stringify(recorded))
    throw new InputError('a file that this task reads changed during the run; run again');
}

/** Otherwise a result would be cached under the version of a tool that did not make it. */
export async function assertSameTools(tools: readonly Tool[], versions: TaskRecord['tools']): Promise<void> {
  for (const tool of tools) {
    const { name, paths, remedy } = tool;
    const planned = versions[name];
    const found = await tool.version();
    if (found === planned) continue;
    const cause = paths
      ? `${name} is not as it was when the run was planned; run again`
      : `the worker has ${name} ${show(found)}, and the run was planned with ${show(planned ?? 'none')}`;
    throw new InputError(remedy ? `${cause}. ${remedy}` : cause);
  }
}
