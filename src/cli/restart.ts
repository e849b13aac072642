import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { adviceOnCap, environmentForCap, nodeFlagsForCap } from '../base/address-space.js';
import { endWith } from '../base/workers.js';
import { EXIT } from './exit-codes.js';

/** How Node ends when it cannot reserve memory. */
const OUT_OF_MEMORY = ['SIGABRT', 'SIGTRAP', 'SIGILL'];

/** Runs this command again with the flags that a cap on virtual memory needs, and stands in for it until it ends. */
export async function restartUnderCap(): Promise<number> {
  // Node passes on no other descriptor unasked, and an argument such as /dev/fd/3 needs its own.
  const named = process.argv
    .flatMap((word) => /\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(word)?.[1] ?? [])
    .filter((descriptor) => existsSync(`/dev/fd/${descriptor}`))
    .map(Number);
  const stdio = Array.from({ length: Math.max(2, ...named) + 1 }, (_, descriptor) =>
    descriptor <= 2 || named.includes(descriptor) ? descriptor : 'ignore',
  );
  const flags = [...process.execArgv, ...nodeFlagsForCap()];
  const env = { ...environmentForCap(), MBQP_STARTER: String(process.pid) };
  // Not execa, whose loading would add 25 ms to every command under a cap.
  const child = spawn(process.execPath, [...flags, ...process.argv.slice(1)], { stdio, env });
  for (const name of ['SIGINT', 'SIGTERM'] as const) process.on(name, () => child.kill(name));
  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
  if (code !== null) return code;
  if (OUT_OF_MEMORY.includes(signal)) console.error(adviceOnCap(flags));
  else process.removeAllListeners(signal).kill(process.pid, signal);
  return EXIT.failed;
}

/** The restarted command's side: it must not outlive a kill of the process that stands in for it. */
export function endWithStarter(): void {
  endWith(Number(process.env.MBQP_STARTER));
  delete process.env.MBQP_STARTER;
}
