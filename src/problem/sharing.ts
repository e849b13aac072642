import { entryCount, rowCount, variableCount, type Problem } from './problem.js';

/** With fewer entries, copying a problem takes next to no time or memory. */
const LARGE = 1e5;
/** What one thread of a search takes at its peak, as measured on mixed models, which take the most. */
const BYTES = { ofAThread: 1e8, perVariableOrRow: 4500, perEntry: 70 };

export function isLarge(problem: Problem): boolean {
  return entryCount(problem) >= LARGE;
}

/** The same problem. If it is large, sending it to a thread copies none of its numbers. */
export function inSharedMemory(problem: Problem): Problem {
  if (!isLarge(problem)) return problem;
  return { ...withSharedArrays(problem), terms: withSharedArrays(problem.terms), rows: withSharedArrays(problem.rows) };
}

/** How many threads can search the problem in so much memory. */
export function threadsWithin(bytes: number, problem: Problem): number {
  const size = variableCount(problem) + rowCount(problem);
  return Math.floor(bytes / (BYTES.ofAThread + BYTES.perVariableOrRow * size + BYTES.perEntry * entryCount(problem)));
}

function withSharedArrays<Fields extends object>(fields: Fields): Fields {
  const entries = Object.entries(fields).map(([name, value]: [string, unknown]) => {
    const isArray = value instanceof Float64Array || value instanceof Int32Array || value instanceof Uint8Array;
    if (!isArray || value.buffer instanceof SharedArrayBuffer) return [name, value];
    const Kind = value.constructor as new (buffer: SharedArrayBuffer) => Float64Array;
    const shared = new Kind(new SharedArrayBuffer(value.byteLength));
    shared.set(value);
    return [name, shared];
  });
  return Object.fromEntries(entries) as Fields;
}
