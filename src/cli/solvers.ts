import { availableParallelism } from 'node:os';
import manifest from '../../package.json' with { type: 'json' };
import { messageOf } from '../base/input-error.js';
import { install } from '../solvers/external/install.js';
import { locate } from '../solvers/external/locate.js';
import type { ProgramSpec } from '../solvers/external/program.js';
import { programOf, SOLVER_NAMES, SOLVERS, type SolverName } from '../solvers/registry.js';

type Finding =
  | { readonly found: true; readonly version: string; readonly origin: string; readonly licence?: string }
  | { readonly found: false; readonly advice: string };

export async function installCommand(name: SolverName, flags: { wheel?: string }): Promise<void> {
  console.error(`Installing ${name}`);
  const program = (await programOf(name)) as ProgramSpec;
  const { folder, version } = await install(program, flags.wheel);
  console.log(`${name} ${version} is in ${folder}`);
  const { origin } = await locate(program).catch(() => ({ origin: folder }));
  if (origin !== folder) console.log(`It is used only when there is no other, and there is ${origin}.`);
}

/** A solver that is missing is no fault, as none is needed. */
export async function doctorCommand(flags: { json?: boolean }): Promise<void> {
  const solvers: Record<string, Finding> = {};
  for (const name of SOLVER_NAMES) solvers[name] = await examine(name);
  const machine = { mbqp: manifest.version, node: process.versions.node, cores: availableParallelism() };
  if (flags.json) return console.log(JSON.stringify({ ...machine, solvers }));
  console.log(`mbqp ${machine.mbqp} on Node ${machine.node}, with ${machine.cores} cores\n`);
  for (const [name, finding] of Object.entries(solvers)) {
    console.log(name.padEnd(8) + (finding.found ? finding.version.padEnd(9) + finding.origin : finding.advice));
    if (finding.found && finding.licence) console.log(''.padEnd(17) + finding.licence);
  }
}

async function examine(name: SolverName): Promise<Finding> {
  const { program, libraryVersion } = await SOLVERS[name].load();
  if (!program) return { found: true, version: (await libraryVersion?.()) ?? manifest.version, origin: 'built in' };
  try {
    const { command, version, origin } = await locate(program);
    return { found: true, version, origin, licence: await program.describeLicence?.(command) };
  } catch (error) {
    return { found: false, advice: messageOf(error) };
  }
}
