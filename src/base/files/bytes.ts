import { closeSync, existsSync, fstatSync, openSync, readSync, type OpenMode } from 'node:fs';
import { errorCodeOf } from '../input-error.js';
import { sleepSync } from '../timer.js';

const PIECE_BYTES = 1 << 20;
const PIPE_WAIT_MS = 5;
const TAIL_BYTES = 200_000;

export function withOpenFile<T>(file: string, flags: OpenMode, work: (descriptor: number) => T, mode?: number): T {
  const descriptor = openSync(file, flags, mode);
  try {
    return work(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** At most so many bytes from `start`, which counts from the end if it is negative. */
export function bytesAt(file: string, start: number, length: number): Buffer {
  return withOpenFile(file, 'r', (descriptor) => {
    const { size } = fstatSync(descriptor);
    const buffer = Buffer.allocUnsafe(Math.min(length, size));
    const position = start < 0 ? Math.max(0, size + start) : start;
    return buffer.subarray(0, readSync(descriptor, buffer, { position }));
  });
}

/** Reads up to the end, also of a pipe. Each piece is overwritten by the next. */
export function forEachPiece(descriptor: number, onPiece: (piece: Buffer) => void): void {
  const found = fstatSync(descriptor);
  const buffer = Buffer.allocUnsafe(found.isFile() ? Math.min(PIECE_BYTES, found.size + 1) : PIECE_BYTES);
  for (let length = -1; length !== 0;) {
    try {
      length = readSync(descriptor, buffer);
    } catch (error) {
      // Windows ends a pipe with an error, and a pipe that does not block may have nothing yet.
      if (errorCodeOf(error) === 'EOF') return;
      if (errorCodeOf(error) !== 'EAGAIN') throw error;
      sleepSync(PIPE_WAIT_MS);
      continue;
    }
    if (length > 0) onPiece(buffer.subarray(0, length));
  }
}

/** The last lines of a log. None if there is no such file. */
export function tailOf(file: string): string[] {
  const tail = existsSync(file) ? bytesAt(file, -TAIL_BYTES, TAIL_BYTES).toString() : '';
  return tail === '' ? [] : tail.trimEnd().split('\n');
}
