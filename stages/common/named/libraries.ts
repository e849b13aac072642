import { resolve } from 'node:path';
import { stampOf } from '../../../src/base/files/stamp.js';
import { commandEnvironment, type Variables } from '../../../src/base/processes/environment.js';
import { outputOf } from '../../../src/base/processes/output.js';
import { getOrCompute } from '../../../src/base/remembered.js';

/** What the system's own packages install. It changes with every update, and differs among a cluster's nodes. */
const SYSTEM = /^(\/usr)?\/(s?bin|lib\w*)\//;

const known = new Map<string, Promise<string[]>>();

export function isOfSystem(path: string): boolean {
  return SYSTEM.test(path);
}

/** The shared libraries of a compiled program, apart from the system's. None where there is no `ldd`. */
export async function librariesOf(program: string, variables: Variables): Promise<string[]> {
  if (isOfSystem(program)) return [];
  return getOrCompute(known, JSON.stringify([program, stampOf([program]), variables.LD_LIBRARY_PATH]), async () => {
    const { stdout } = await outputOf('ldd', [program], { env: { ...commandEnvironment(), ...variables } });
    const paths = [...stdout.matchAll(/(?:=> |^\s)(\/.*) \(0x/gm)].map(([, path]) => resolve(path));
    return paths.filter((path) => !isOfSystem(path));
  });
}
