import { readsOf } from '../../base/modules/module-reads.js';
import { MODULE_PATH } from '../../base/modules/user-module.js';
import { digest } from '../../base/files/digest.js';
import { isModuleInput, type OptionValues } from '../../base/options.js';
import { withDistinctNames, type StageDefinition, type Tool } from '../stage.js';
import { hashOfFile } from './content-hashes.js';

const FILE_REMEDY = 'If the module writes it, have the module declare the "files" that it reads.';

/** What a task calls or reads besides its code, options and inputs: the stage's tools, and what its modules read. */
export async function toolsOf(uses: string, definition: StageDefinition, options: OptionValues): Promise<Tool[]> {
  const own = (await definition.tools?.(options)) ?? [];
  const read: Tool[] = [];
  for (const module of modulesOf(uses, options)) {
    const { files, areDeclared, variables } = await readsOf(module, options);
    for (const { name, path } of files) {
      const version = (): string => `sha256:${hashOfFile(path)}`;
      read.push({ name, id: `file ${path}`, paths: [path], mayBeWritten: !areDeclared, remedy: FILE_REMEDY, version });
    }
    // The value may be a secret, so only its hash is stored.
    for (const [name, value] of Object.entries(variables))
      read.push({ name: `$${name}`, version: () => `sha256:${digest(value)}` });
  }
  return [...own, ...withDistinctNames(read, own)];
}

/** The user's modules that a task runs. */
export function modulesOf(uses: string, options: OptionValues): string[] {
  const named = Object.values(options).filter(isModuleInput);
  return [...(MODULE_PATH.test(uses) ? [uses] : []), ...named.map(({ $module }) => $module)];
}
