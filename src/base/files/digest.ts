import { createHash, hash as hashAtOnce } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

const CHUNK = 1 << 20;

export function digest(content: string | Uint8Array): string {
  return hashAtOnce('sha256', content);
}

/** In pieces, so that a file may be larger than the memory. */
export function digestFile(file: string): string {
  const [hash, descriptor] = [createHash('sha256'), openSync(file, 'r')];
  try {
    const buffer = Buffer.allocUnsafe(Math.min(CHUNK, fstatSync(descriptor).size + 1));
    for (let length; (length = readSync(descriptor, buffer)) > 0;) hash.update(buffer.subarray(0, length));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest('hex');
}
