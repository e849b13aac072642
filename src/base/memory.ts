import { totalmem } from 'node:os';

/** The words of V8, of a thread that filled its heap, of a kernel that cannot grow, of HiGHS, and of TensorFlow.js's loader. */
const LACK_OF_MEMORY =
  /^WebAssembly\.\w+.*memory|allocation failed|JS heap out of memory|^unreachable$|^Aborted\(|^the WebAssembly .* did not start/i;
/** The part of V8's limit that is for new objects, and holds nothing for long. */
const YOUNG_BYTES = 48 * 2 ** 20;

/** A failure for want of memory, in a user's words. */
export class OutOfMemory extends Error {
  override readonly name = 'OutOfMemory';
}

export function isLackOfMemory(error: unknown): error is Error {
  return error instanceof Error && LACK_OF_MEMORY.test(error.message);
}

/** Of the machine, or of the container or job that this process is in. */
export function totalBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** How much more JavaScript's objects and texts may take. Past that, V8 ends the process, and nothing can catch it. */
export function heapRoom(): number {
  const { limit, used } = heapBytes();
  return limit - used;
}

export function adviceOnHeap(): string {
  const megabytes = Math.round(heapBytes().limit / 2 ** 20);
  return `too large for the ${megabytes} MB of memory that Node may use; allow more with NODE_OPTIONS=--max-old-space-size=${4 * megabytes}`;
}

/** Says what to do after such a failure, where there is no cap on virtual memory. */
export function adviceOnMemory({ message }: Error): string {
  if (message.includes('JS heap')) return `the problem is ${adviceOnHeap()}`;
  return `the problem is too large for the memory, of which there are ${(totalBytes() / 1e9).toFixed(1)} GB, and 4 GB for each WebAssembly kernel`;
}

function heapBytes(): { limit: number; used: number } {
  const { heap_size_limit: limit, used_heap_size: used } = process.getBuiltinModule('node:v8').getHeapStatistics();
  return { limit: limit - YOUNG_BYTES, used };
}
