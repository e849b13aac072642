import { createBirpc, type BirpcReturn } from 'birpc';
import { fork, type ChildProcess } from 'node:child_process';
import { once, type EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { parentPort, Worker } from 'node:worker_threads';
import { environmentForCap, makeRoomUnderCap, nodeFlagsForCap, withAdviceOnMemory } from './address-space.js';
import { InputError, messageOf } from './input-error.js';
import { OutOfMemory } from './memory.js';

// The one way to talk to a worker, whether a thread or a process. The worker serves an `Api` of functions, which the
// parent calls and awaits. Meanwhile it can emit `Events`, which the parent's listeners get in order.

export interface WorkerHandle<Api> {
  /** A call rejects if its function throws, if a listener does, or if the worker ends first. */
  readonly api: Api;
  /** Ends the worker at once, whatever it is doing. */
  stop(): Promise<void>;
}

/** The worker ended while it still had a call to answer. */
export class WorkerEnded extends Error {
  constructor(
    readonly signal?: string | null,
    code?: number | null,
  ) {
    super(`the worker stopped with ${signal ?? `exit code ${code}`}`);
  }
}

type ErrorClass = new (message: string) => Error;

/** `script` is one of the package's own imports, such as `#search-worker`. Errors of these classes keep their class. */
export function startThread<Api extends object, Events extends object = object>(
  script: string,
  listeners: Events,
  errorClasses: Readonly<Record<string, ErrorClass>> = {},
): WorkerHandle<Api> & { readonly thread: Worker } {
  const thread = new Worker(createRequire(import.meta.url).resolve(script), {
    execArgv: [],
    resourceLimits: makeRoomUnderCap(),
  });
  const { api, fail } = connect<Api>(thread, (message) => thread.postMessage(message), listeners, errorClasses);
  thread.on('error', fail).on('exit', (code) => fail(new WorkerEnded(null, code)));
  return {
    api,
    thread,
    async stop() {
      await thread.terminate();
    },
  };
}

/** Messages to and from a process go as JSON. Its standard output joins our standard error, as ours is the result. */
export function startProcess<Api extends object, Events extends object = object>(
  file: string,
  listeners: Events,
  variables: Readonly<Record<string, string>> = {},
): WorkerHandle<Api> & { readonly child: ChildProcess } {
  const env = { ...environmentForCap(), ...variables };
  // Not execa, whose loading would add 25 ms to every command and to the start of every worker.
  const child = fork(file, [String(process.pid)], {
    stdio: ['ignore', 2, 'pipe', 'ipc'],
    execArgv: nodeFlagsForCap(),
    env,
  });
  const { api, fail } = connect<Api>(child, (message) => child.send(message), listeners, {});
  child.on('error', fail).on('close', (code, signal) => fail(new WorkerEnded(signal, code)));
  return {
    api,
    child,
    async stop() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
  };
}

/** The worker's side. An event is sent at once, so it arrives even while the worker never yields. */
export function serve<Api extends object, Events extends object = object>(
  createApi: (emit: <Name extends keyof Events>(name: Name, ...args: ArgumentsOf<Events[Name]>) => void) => Api,
): void {
  const port = parentPort;
  if (!port) endWithParent();
  const api = createApi((name, ...args) => {
    void rpc.$callRaw({ method: String(name), args, event: true });
  });
  const rpc: BirpcReturn<object, Api> = createBirpc(api, {
    post: (message: object) => (port ? port.postMessage(message) : process.send?.(message)),
    on: (listener) => (port ?? process).on('message', listener),
    serialize: (message: Reply) => ('e' in message ? { ...message, e: packError(message.e) } : message),
  });
}

type ArgumentsOf<Listener> = Listener extends (...args: infer Args) => void ? Args : never;

/** birpc puts what a function threw under `e`. */
interface Reply {
  readonly e?: unknown;
}

type PackedError = Pick<Error, 'name' | 'message' | 'stack'>;

function connect<Api extends object>(
  worker: EventEmitter,
  post: (message: object) => void,
  listeners: object,
  errorClasses: Readonly<Record<string, ErrorClass>>,
): { api: Api; fail: (error: unknown) => void } {
  let failure: Error | undefined;
  const fail = (cause: unknown): void => {
    const error = (failure ??= cause instanceof Error ? withAdviceOnMemory(cause) : new Error(String(cause)));
    void Promise.all(rpc.$rejectPendingCalls(({ reject }) => reject(error)));
  };
  const rpc: BirpcReturn<Api, object> = createBirpc<Api, object>(listeners, {
    on: (listener) => worker.on('message', listener),
    post(message: object) {
      if (failure) throw failure;
      post(message);
    },
    timeout: -1,
    deserialize: (message: Reply) =>
      message.e ? { ...message, e: unpackError(message.e as PackedError, errorClasses) } : message,
    // birpc would pass over a listener that throws.
    resolver:
      (_name, listener) =>
      (...args: unknown[]) => {
        try {
          listener(...args);
        } catch (error) {
          fail(error);
        }
      },
  });
  return { api: rpc as Api, fail };
}

/** JSON would drop an error's message, and a structured clone its name. */
function packError(error: unknown): PackedError {
  const { name, stack } = error instanceof Error ? error : { name: 'Error', stack: undefined };
  return { name, message: messageOf(error), stack };
}

function unpackError({ name, message, stack }: PackedError, errorClasses: Readonly<Record<string, ErrorClass>>): Error {
  const classes: Record<string, ErrorClass | undefined> = { InputError, OutOfMemory, ...errorClasses };
  const error = new (classes[name] ?? Error)(message);
  error.stack = stack ?? error.stack;
  return error instanceof InputError ? error : withAdviceOnMemory(error);
}

const WATCH = `
const parent = require('node:worker_threads').workerData;
setInterval(() => {
  try {
    if (process.ppid === parent && process.kill(parent, 0)) return;
  } catch {}
  process.kill(process.pid, 'SIGKILL');
}, 100);`;

/** A busy process hears nothing, so a thread of its own ends it when its parent is gone. */
export function endWith(parent: number): void {
  new Worker(WATCH, { eval: true, workerData: parent, resourceLimits: makeRoomUnderCap() }).unref();
}

function endWithParent(): void {
  endWith(Number(process.argv[2]));
  // Ctrl-C reaches every process of the terminal, and it is for the parent to act on it.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
}
