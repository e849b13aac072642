import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { stampOf } from '../../../src/base/files/stamp.js';
import { commandEnvironment, type Variables } from '../../../src/base/processes/environment.js';

/** What the system's own packages install. It changes with every update, and differs among a cluster's nodes. */
const SYSTEM = /^(\/usr)?\/(s?bin|lib\w*)\//;

const known = new Map<string, string[]>();

export function isOfSystem(path: string): boolean {
  return SYSTEM.test(path);
}

/** The shared libraries of a compiled program, apart from the system's. None where there is no `ldd`. */
export function librariesOf(program: string, variables: Variables): string[] {
  if (isOfSystem(program)) return [];
  const id = JSON.stringify([program, stampOf([program]), variables.LD_LIBRARY_PATH]);
  if (!known.has(id)) {
    const env = { ...commandEnvironment(), ...variables };
    const listed: string | null = spawnSync('ldd', [program], { env, encoding: 'utf8' }).stdout;
    const paths = [...(listed ?? '').matchAll(/(?:=> |^\s)(\/.*) \(0x/gm)].map(([, path]) => resolve(path));
    known.set(
      id,
      paths.filter((path) => !isOfSystem(path)),
    );
  }
  return known.get(id) as string[];
}
