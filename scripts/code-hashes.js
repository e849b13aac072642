import { build } from 'esbuild';
import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join } from 'node:path';
import { minify } from 'oxc-minify';
import { fileOfEntry, importRegistry } from './registries.js';

/** A task's key names the one solver and method that it calls, so a stage's hash stops at these files. */
const LEFT_OUT = ['src/solvers/registry.ts', 'src/methods/registry.ts', 'stages/common/versions.ts'];

/** Code that starts one of these threads runs its file too. */
const THREADS = {
  '#highs-worker': 'src/solvers/highs/highs-worker.ts',
  '#search-worker': 'src/solvers/search/search-worker.ts',
  '#training-worker': 'src/learning/training/training-worker.ts',
};

/** For each stage, solver and method, the hash of all the code that it can run, and the packages that it imports. */
export async function hashCode(root) {
  const stageFiles = readdirSync(join(root, 'stages')).filter((file) => file.endsWith('.ts'));
  const { SOLVERS } = await importRegistry(root, 'src/solvers/registry.ts');
  const { METHODS } = await importRegistry(root, 'src/methods/registry.ts');
  const hashEntry = async ([name, entry]) => [name, await hashModule(root, fileOfEntry(name, entry), entry)];
  const hashStage = async (file) => [basename(file, '.ts'), await hashModule(root, join('stages', file))];
  return {
    stages: Object.fromEntries(await Promise.all(stageFiles.map(hashStage))),
    solvers: Object.fromEntries(await Promise.all(Object.entries(SOLVERS).map(hashEntry))),
    methods: Object.fromEntries(await Promise.all(Object.entries(METHODS).map(hashEntry))),
  };
}

/** `traits` is what a registry says of the module. The wording of its options' meanings does not count. */
async function hashModule(root, file, traits = {}) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [file],
    bundle: true,
    write: false,
    metafile: true,
    platform: 'node',
    format: 'esm',
    packages: 'external',
    external: LEFT_OUT.map((path) => `./${path}`),
    minifyWhitespace: true,
    legalComments: 'none',
  });
  // esbuild chooses short names by the frequency of letters, which the change of one local name can upset. Oxc does not.
  const { code, errors } = await minify('bundle.js', outputFiles[0].text, { module: true, compress: false });
  if (errors.length > 0) throw new Error(`${file} could not be hashed: ${errors[0].message}`);
  const imports = Object.values(metafile.outputs)[0].imports.map(({ path }) => path);
  const packages = imports
    .filter((path) => !path.startsWith('.') && !isBuiltin(path))
    .map((path) => /^(@[^/]+\/)?[^/]+/.exec(path)[0]);
  const started = Object.entries(THREADS).filter(([specifier]) => code.includes(specifier));
  const threads = await Promise.all(started.map(([, source]) => hashModule(root, source)));
  return {
    hash: createHash('sha256')
      .update(JSON.stringify([code, traits, threads], (key, value) => (key === 'meaning' ? undefined : value)))
      .digest('hex')
      .slice(0, 16),
    packages: [...new Set([...packages, ...threads.flatMap((thread) => thread.packages)])].sort(),
  };
}
