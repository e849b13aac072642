import { availableParallelism } from 'node:os';
import { Budget } from '../base/budget.js';
import { messageOf } from '../base/input-error.js';
import { runGuarded } from '../base/processes/guarded-process.js';
import { install } from '../solvers/external/install.js';
import { locate } from '../solvers/external/locate.js';
import { PROGRAM_NAMES, type ProgramName } from '../solvers/external/names.js';
import { loadHighs } from '../solvers/highs/runtime.js';
import { EXIT } from './exit-codes.js';

type Finding =
  | { readonly found: true; readonly version: string; readonly origin: string; readonly licence?: string }
  | { readonly found: false; readonly advice: string };

export async function installCommand(name: ProgramName, flags: { wheel?: string }): Promise<number> {
  console.error(`Installing ${name}`);
  const { folder, version } = await install(name, flags.wheel);
  console.log(`${name} ${version} is in ${folder}`);
  const { origin } = await locate(name).catch(() => ({ origin: folder }));
  if (origin !== folder) console.log(`It is used only when there is no other, and there is ${origin}.`);
  return EXIT.done;
}

/** A solver that is missing is no fault, as none is needed. */
export async function doctorCommand(flags: { json?: boolean }, ownVersion: string): Promise<number> {
  const solvers: Record<string, Finding> = {
    search: { found: true, version: ownVersion, origin: 'built in' },
    highs: { found: true, version: (await loadHighs()).version.string, origin: 'built in' },
  };
  for (const name of PROGRAM_NAMES) solvers[name] = await examine(name);
  const machine = { mbqp: ownVersion, node: process.versions.node, cores: availableParallelism() };
  if (flags.json) console.log(JSON.stringify({ ...machine, solvers }));
  else {
    console.log(`mbqp ${machine.mbqp} on Node ${machine.node}, with ${machine.cores} cores\n`);
    for (const [name, finding] of Object.entries(solvers)) {
      console.log(
        `${name.padEnd(8)}${finding.found ? `${finding.version.padEnd(9)}${finding.origin}` : finding.advice}`,
      );
      if (finding.found && finding.licence) console.log(`${''.padEnd(17)}${finding.licence}`);
    }
  }
  return EXIT.done;
}

async function examine(name: ProgramName): Promise<Finding> {
  try {
    const { command, version, origin } = await locate(name);
    return { found: true, version, origin, licence: name === 'gurobi' ? await gurobiLicence(command) : undefined };
  } catch (error) {
    return { found: false, advice: messageOf(error) };
  }
}

/** What Gurobi says of its licence as it starts. */
async function gurobiLicence(command: readonly string[]): Promise<string | undefined> {
  let licence: string | undefined;
  await runGuarded({
    command: [...command, '--licence'],
    budget: new Budget({ seconds: 30 }),
    onLine(line) {
      if (line.startsWith('@mbqp '))
        licence = `The licence was refused: ${(JSON.parse(line.slice(6)) as { failure: string }).failure}`;
      else if (/license/i.test(line) && !line.startsWith('Set parameter')) licence = line;
    },
  });
  return licence?.startsWith('Restricted') ? `${licence}; at most 200 variables with quadratic terms` : licence;
}
