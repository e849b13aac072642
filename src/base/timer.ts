/** A timer that is set for longer fires at once. */
const LONGEST_MS = 2 ** 31 - 1;

export function afterSeconds(seconds: number, action: () => void): NodeJS.Timeout {
  return setTimeout(action, Math.min(LONGEST_MS, Math.max(0, 1000 * seconds)));
}

/** Blocks the thread. */
export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
