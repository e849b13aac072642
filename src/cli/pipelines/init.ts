import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { assertOutputs, writeAtomically } from '../../base/files/atomic-write.js';
import { isFolder } from '../../base/files/is-folder.js';
import { inPackage } from '../../base/files/package-folder.js';
import { errorAt } from '../../base/input-error.js';

const FOLDER = 'pipelines';
const SCHEMA = 'pipeline.schema.json';

/** Copies the starter pipelines and their schema. A file that the user has changed is kept, unless forced. */
export function initCommand({ force, json }: { force?: boolean; json?: boolean }): void {
  const contents = starters();
  const outcomes: Record<'written' | 'unchanged' | 'kept', string[]> = { written: [], unchanged: [], kept: [] };
  for (const [file, text] of contents) {
    const isThere = existsSync(file);
    if (isFolder(file)) throw errorAt({ file }, 'is a folder, not a file');
    if (isThere && readFileSync(file, 'utf8') === text) outcomes.unchanged.push(file);
    else if (isThere && !force) outcomes.kept.push(file);
    else outcomes.written.push(file);
  }
  assertOutputs(
    outcomes.written,
    [...contents.keys()].map((file) => inPackage(file)),
  );
  for (const file of outcomes.written) writeAtomically(file, contents.get(file) as string);
  if (json) return console.log(JSON.stringify(outcomes));
  for (const file of outcomes.written) console.log(`Wrote ${file}`);
  for (const file of outcomes.kept) console.log(`Kept your ${file}, which differs; --force replaces it`);
  console.log(`Next: mbqp run ${join(FOLDER, 'quickstart.yaml')}`);
}

function starters(): Map<string, string> {
  const names = readdirSync(inPackage(FOLDER), { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(inPackage(FOLDER, name)).isFile())
    .sort();
  const contents = names.map((name) => {
    const schema = relative(dirname(name), SCHEMA).replaceAll('\\', '/');
    const text = readFileSync(inPackage(FOLDER, name), 'utf8').replace(/(?<=\$schema=)\S+/, schema);
    return [join(FOLDER, name), text] as const;
  });
  return new Map([...contents, [join(FOLDER, SCHEMA), readFileSync(inPackage('schema', SCHEMA), 'utf8')]]);
}
