import { InputError } from '../../base/input-error.js';
import { pathsIn, type OptionValues } from '../../base/options.js';
import type { TaskRecord } from '../cache/key.js';
import { withContentHashes } from '../plan/content-hashes.js';
import { show } from '../plan/record.js';
import type { Tool } from '../stage.js';

export function assertSameFiles(options: OptionValues, record: TaskRecord): void {
  const readsFiles = Object.values(options).some((value) => pathsIn(value).length > 0);
  if (readsFiles && JSON.stringify(withContentHashes(options)) !== JSON.stringify(record.options))
    throw new InputError('a file that this task reads changed during the run; run again');
}

/** Otherwise a result would be cached under the version of a tool that did not make it. */
export async function assertSameTools(tools: readonly Tool[], record: TaskRecord): Promise<void> {
  for (const tool of tools) {
    const { name, paths, remedy } = tool;
    const planned = record.tools[name];
    const found = await tool.version();
    if (found === planned) continue;
    const cause = paths
      ? `${name} is not as it was when the run was planned; run again`
      : `the worker has ${name} ${show(found)}, and the run was planned with ${show(planned ?? 'none')}`;
    throw new InputError(remedy ? `${cause}. ${remedy}` : cause);
  }
}
