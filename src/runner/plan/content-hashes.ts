import { statSync } from 'node:fs';
import { digestFile } from '../../base/files/digest.js';
import { reading } from '../../base/files/text-file.js';
import { rememberedUntilChanged } from '../../base/files/stamp.js';
import { codeOfModule } from '../../base/modules/user-module.js';
import { isFileInput, isModuleInput, type OptionValues } from '../../base/options.js';

/** The options as a record holds them: with the hash of each file and module in place of its path. */
export function withContentHashes(options: OptionValues): OptionValues {
  const recorded = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(recorded);
    if (isModuleInput(value)) return `code:${codeOfModule(value.$module)}`;
    if (!isFileInput(value)) return value;
    const hash = `sha256:${hashOfFile(value.$file)}`;
    return 'name' in value ? `${hash} ${String(value.name)}` : hash;
  };
  return Object.fromEntries(
    Object.entries(options)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, recorded(value)]),
  );
}

const rememberedDigest = rememberedUntilChanged((file) => {
  if (!statSync(file).isFile()) throw new Error('is not a plain file');
  return digestFile(file);
});

/** Within one process, a file that many tasks read is read once. */
export function hashOfFile(file: string): string {
  return reading(file, () => rememberedDigest(file));
}
