import type { ResourceLimits } from 'node:worker_threads';
import { textIfAny } from './files/lookups.js';
import { adviceOnMemory, isLackOfMemory, OutOfMemory } from './memory.js';

// Clusters cap a process's address space with `ulimit -v`. V8 reserves far more than it uses: 10 GB for each memory of
// WebAssembly, and 512 MB for the code of each thread. Without a cap, nothing here changes anything.

export const PAGE = 65536;
const MOST_PAGES = 65536;

/** Bounds are then checked in the code, and a memory reserves only what it may grow to. It works only at Node's start. */
const NO_GUARD_PAGES = '--disable-wasm-trap-handler';
/** The shares of the cap that one memory may grow to, and that must be free before one more is made. */
const LARGEST_MEMORY = 1 / 8;
const HEADROOM = 1 / 4;
/** A memory of unknown size may grow to this share of what is free, which leaves room for the many that threads make. */
const SHARE_OF_FREE = 1 / 32;
const THREAD_CODE_MB = 32;
/** glibc reserves 64 MB for each arena of malloc, and would make one for each thread. */
const BYTES_OF_CAP_PER_ARENA = 2e9;

let known: number | undefined;
let collectGarbage: (() => void) | undefined;

/** In bytes. Infinity without one, and on systems other than Linux, which do not enforce it. */
function addressSpaceCap(): number {
  known ??= Number(/^Max address space +(\d+)/m.exec(textIfAny('/proc/self/limits'))?.[1] ?? Infinity);
  return known;
}

/** What a new process of Node needs to fit under the cap. */
export function nodeFlagsForCap(): string[] {
  return isCapped() ? [NO_GUARD_PAGES, largestMemoryFlag()] : [];
}

/** The environment of such a process. */
export function environmentForCap(): NodeJS.ProcessEnv {
  const arenas = Math.max(1, Math.floor(addressSpaceCap() / BYTES_OF_CAP_PER_ARENA));
  return { ...(isCapped() && { MALLOC_ARENA_MAX: String(arenas) }), ...process.env };
}

/** Whether this process is under a cap that it was not started for. */
export function lacksFlagsForCap(): boolean {
  return nodeFlagsForCap().some((flag) => !process.execArgv.includes(flag));
}

/** Comes before a thread is started or a memory is made, and gives the limits for a thread. */
export function makeRoomUnderCap(): ResourceLimits | undefined {
  if (!isCapped()) return undefined;
  if (!collectGarbage) {
    // Loaded only here, as every command would otherwise wait for them.
    const { setFlagsFromString } = process.getBuiltinModule('node:v8');
    const { runInNewContext } = process.getBuiltinModule('node:vm');
    // A program that uses the library may have been started with the first flag alone.
    setFlagsFromString(largestMemoryFlag());
    setFlagsFromString('--expose-gc');
    collectGarbage = runInNewContext('gc') as () => void;
  }
  // V8 counts only what a memory holds, so unused ones can fill the address space before it collects them.
  if (freeBytes() < HEADROOM * addressSpaceCap()) collectGarbage();
  return { codeRangeSizeMb: THREAD_CODE_MB };
}

/** As many of the threads as fit, and at least one, if each has so many memories that may grow to the largest size. */
export function threadsUnderCap(wanted: number, memoriesEach: number): number {
  if (!makeRoomUnderCap()) return wanted;
  const room = freeBytes() - HEADROOM * addressSpaceCap();
  return Math.max(1, Math.min(wanted, Math.floor(room / (memoriesEach * largestPages() * PAGE))));
}

/** The most pages of a memory that grows, and must have room for so many bytes. */
export function mostPagesFor(bytes: number): number {
  return isCapped() ? pagesOf(Math.max(bytes, SHARE_OF_FREE * freeBytes())) : MOST_PAGES;
}

export function pagesOf(bytes: number): number {
  return Math.min(MOST_PAGES, Math.ceil(bytes / PAGE));
}

/** Says what to do, if the error tells of memory that the machine or the cap did not leave. */
export function withAdviceOnMemory<T>(error: T): T | Error {
  if (!isLackOfMemory(error)) return error;
  return new OutOfMemory(isCapped() ? adviceOnCap() : adviceOnMemory(error), { cause: error });
}

/** A thread is not told its process's flags, so they are read from the system. */
export function adviceOnCap(flags: readonly string[] = [textIfAny('/proc/self/cmdline')]): string {
  const hasFlag = [...flags, process.env.NODE_OPTIONS].join().includes(NO_GUARD_PAGES);
  const remedy = hasFlag ? 'Use fewer threads' : `Start node with ${NO_GUARD_PAGES}`;
  return `the limit of ${(addressSpaceCap() / 1e9).toFixed(1)} GB on virtual memory leaves too little room. ${remedy}, or raise "ulimit -v".`;
}

export function isCapped(): boolean {
  return Number.isFinite(addressSpaceCap());
}

function freeBytes(): number {
  return addressSpaceCap() - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(textIfAny('/proc/self/status'))?.[1]);
}

function largestMemoryFlag(): string {
  return `--wasm-max-mem-pages=${largestPages()}`;
}

function largestPages(): number {
  return pagesOf(LARGEST_MEMORY * addressSpaceCap());
}
