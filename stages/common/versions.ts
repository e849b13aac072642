import { codeHashes, type CodeHash } from '#code-hashes';
import { installedVersion } from '../../src/base/files/package-folder.js';
import { remembered } from '../../src/base/remembered.js';
import type { MethodName } from '../../src/methods/registry.js';
import type { Tool } from '../../src/runner/stage.js';
import { programOf, type SolverName } from '../../src/solvers/registry.js';

// This file makes keys and no results, so the build leaves it out of every code hash.

const versionOf = remembered(({ hash, packages }: CodeHash) =>
  [hash, ...packages.map((each) => `${each}@${installedVersion(each)}`)].join(' '),
);

/** The hash of our own code, and the version of each package that it calls as that is installed now. */
export function codeVersion(part: keyof typeof codeHashes, name: string): string {
  return versionOf(codeHashes[part][name]);
}

export function solverTool(name: SolverName): Tool {
  return {
    name,
    async version() {
      const ours = codeVersion('solvers', name);
      const program = await programOf(name);
      if (!program) return ours;
      const { locate } = await import('../../src/solvers/external/locate.js');
      return `${(await locate(program)).version} ${ours}`;
    },
  };
}

export function methodTool(name: MethodName): Tool {
  return { name: `method:${name}`, version: () => codeVersion('methods', name) };
}
