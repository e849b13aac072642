import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';

const MAX_BYTES = 200_000;

/** The last lines of a log, however long it has grown. None if there is no such file. */
export function tailOf(file: string): string[] {
  if (!existsSync(file)) return [];
  const descriptor = openSync(file, 'r');
  try {
    const { size } = fstatSync(descriptor);
    const buffer = Buffer.alloc(Math.min(size, MAX_BYTES));
    readSync(descriptor, buffer, { position: size - buffer.length });
    return size === 0 ? [] : buffer.toString().trimEnd().split('\n');
  } finally {
    closeSync(descriptor);
  }
}
