import { existsSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { textIfAny } from '../../../src/base/files/lookups.js';
import { rememberedUntilChanged, stampOf } from '../../../src/base/files/stamp.js';
import { orElse } from '../../../src/base/or-else.js';
import { commandEnvironment, type Variables } from '../../../src/base/processes/environment.js';
import { outputOf } from '../../../src/base/processes/output.js';
import { getOrCompute } from '../../../src/base/remembered.js';

/** What an interpreter says of itself. The file that starts it may be a shim, or a link that many environments share. */
export interface Python {
  readonly version: string;
  /** Where it finds modules, apart from its standard library. */
  readonly folders: readonly string[];
}

interface Distribution {
  readonly name: string;
  readonly version: string;
  readonly folder: string;
  /** Its top-level modules. */
  readonly modules: ReadonlySet<string>;
}

const PROBE = `import os, sys
standard = os.path.dirname(os.__file__)
print(sys.version.split()[0])
for folder in sys.path:
    if folder.endswith("-packages") or not folder.startswith(standard): print(folder)`;

const probed = new Map<string, Promise<Python | undefined>>();

/** Asked once in each process. Nothing if it does not answer, and then the command will say why. */
export function pythonAt(program: string, variables: Variables): Promise<Python | undefined> {
  const env = { ...commandEnvironment(), ...variables };
  const settings = Object.entries(env).filter(([name]) => /^(PATH|HOME)$|^(PY|CONDA|VIRTUAL_ENV)/.test(name));
  const id = JSON.stringify([program, stampOf([program]), settings]);
  return getOrCompute(probed, id, async () => {
    // Not in the project, as a command does not see the project's .python-version either.
    const { failed, stdout } = await outputOf(program, ['-c', PROBE], { env, cwd: tmpdir() });
    if (failed) return undefined;
    const [version, ...folders] = stdout.split('\n');
    return { version, folders: folders.filter((folder) => folder.startsWith('/')) };
  });
}

/** The version of each installed package that has one of these top-level modules, and of all that those require. */
export function packagesBehind(imported: ReadonlySet<string>, { folders }: Python): Map<string, string> {
  const installed = folders.filter((folder) => namesIn(folder).length > 0).flatMap(distributionsIn);
  const used = new Set([...imported].flatMap((name) => installed.filter(({ modules }) => modules.has(name))));
  for (const { folder } of used)
    for (const required of requirementsOf(folder)) {
      const found = installed.find(({ name }) => name === required);
      if (found) used.add(found);
    }
  // Of two with one name, Python takes the first.
  const inOrder = installed.filter((each) => used.has(each)).toReversed();
  return new Map(inOrder.map(({ name, version }) => [name, version]));
}

const listing = rememberedUntilChanged((folder) => readdirSync(folder).sort());

export function namesIn(folder: string): readonly string[] {
  // Python passes over what is no folder or cannot be read.
  return existsSync(folder) ? orElse([], () => listing(folder)) : [];
}

const distributionsIn = rememberedUntilChanged((site): Distribution[] =>
  namesIn(site).flatMap((entry) => {
    const [, name, version] = /^([^-]+)-([^-]+).*\.(?:dist|egg)-info$/.exec(entry) ?? [];
    if (!name) return [];
    const folder = join(site, entry);
    // RECORD lists a package's files. Debian's packages have only top_level.txt.
    const modules = new Set(textsIn(folder, ['RECORD', 'top_level.txt']).match(/^\w+/gm));
    return { name: normalised(name), version, folder, modules };
  }),
);

/** The packages that a package requires, without those of its extras. */
const requirementsOf = rememberedUntilChanged((folder) =>
  [...textsIn(folder, ['METADATA', 'PKG-INFO']).matchAll(/^Requires-Dist: *([\w.-]+)(.*)/gm)]
    .filter(([, , conditions]) => !/\bextra *==/.test(conditions))
    .map(([, name]) => normalised(name)),
);

function textsIn(folder: string, names: readonly string[]): string {
  return names.map((name) => textIfAny(join(folder, name))).join('\n');
}

function normalised(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, '-');
}
