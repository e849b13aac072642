import { codeHashes, type CodeHash } from '#code-hashes';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { isProgram } from '../src/programs/names.js';
import type { Catalog, StageDefinition } from '../src/runner/stage.js';

// A kind's file is named after it, which is how the build finds the code to hash.
const STAGES: Readonly<Record<string, () => Promise<StageDefinition>>> = {
  generate: async () => (await import('./generate.js')).generate,
  import: async () => (await import('./import.js')).importFiles,
  'cross-region': async () => (await import('./cross-region.js')).crossRegion,
  relax: async () => (await import('./relax.js')).relax,
  'randomized-relax-search': async () => (await import('./randomized-relax-search.js')).randomizedRelaxSearch,
  train: async () => (await import('./train.js')).train,
  'select-by-brier': async () => (await import('./select-by-brier.js')).selectByBrier,
  'select-fix-ratio': async () => (await import('./select-fix-ratio.js')).selectFixRatio,
  infer: async () => (await import('./infer.js')).infer,
  baseline: async () => (await import('./baseline.js')).baseline,
  evaluate: async () => (await import('./evaluate.js')).evaluate,
};

export const catalog: Catalog = {
  kinds: Object.keys(STAGES),
  load: (kind) => STAGES[kind](),
  codeOf: (kind) => identify(codeHashes.stages[kind]),
  async versionOf(solver) {
    if (solver === 'tensorflow') return (await import('../src/learning/binding.js')).bindingVersion();
    const ours = identify(codeHashes.solvers[solver]);
    if (!isProgram(solver)) return ours;
    const { locate } = await import('../src/programs/locate.js');
    return `${(await locate(solver)).version} ${ours}`;
  },
};

const installedVersions = new Map<string, string>();

/** Our own code, and the version of each package that it calls as that is installed now. */
function identify({ hash, packages }: CodeHash): string {
  return [hash, ...packages.map((name) => `${name}@${installedVersion(name)}`)].join(' ');
}

function installedVersion(name: string): string {
  if (!installedVersions.has(name)) {
    // Not every package exports its package.json.
    const folders = createRequire(import.meta.url).resolve.paths(name) ?? [];
    const manifest = folders.map((folder) => join(folder, name, 'package.json')).find((path) => existsSync(path));
    installedVersions.set(
      name,
      manifest ? (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version : 'none',
    );
  }
  return installedVersions.get(name) as string;
}
