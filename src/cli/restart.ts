import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { adviceOnCap, nodeFlagsForCap } from '../base/address-space.js';
import { endWith } from '../base/workers.js';
import { EXIT } from './exit-codes.js';

/** How Node ends when it cannot reserve memory. */
const OUT_OF_MEMORY = ['SIGABRT', 'SIGTRAP', 'SIGILL'];

/** Runs this command again with the flags that a cap on virtual memory needs, and stands in for it until it ends. */
export async function restartUnderCap(): Promise<number> {
  // Node passes on no other descriptor unasked, and an argument such as /dev/fd/3 needs its own.
  const named = process.argv.flatMap((word) => /\/fd\/(\d{1,3})$/.exec(word)?.[1] ?? []).map(Number);
  const stdio = Array.from({ length: Math.max(2, ...named) + 1 }, (_, descriptor) =>
    descriptor <= 2 || named.includes(descriptor) ? descriptor : 'ignore',
  );
  const args = [...process.execArgv, ...nodeFlagsForCap(), ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { stdio, env: { ...process.env, MBQP_STARTER: String(process.pid) } });
  for (const name of ['SIGINT', 'SIGTERM'] as const) process.on(name, () => child.kill(name));
  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  if (code !== null) return code;
  if (OUT_OF_MEMORY.includes(signal)) console.error(adviceOnCap());
  else process.removeAllListeners(signal).kill(process.pid, signal);
  return EXIT.failed;
}

/** The restarted command's side: it must not outlive a kill of the process that stands in for it. */
export function endWithStarter(): void {
  endWith(Number(process.env.MBQP_STARTER));
  delete process.env.MBQP_STARTER;
}
