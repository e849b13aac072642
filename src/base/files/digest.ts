import { createHash, hash as hashAtOnce } from 'node:crypto';
import { forEachPiece, withOpenFile } from './bytes.js';

export function digest(content: string | Uint8Array): string {
  return hashAtOnce('sha256', content);
}

/** In pieces, so that a file may be larger than the memory. */
export function digestFile(file: string): string {
  const hash = createHash('sha256');
  withOpenFile(file, 'r', (descriptor) => forEachPiece(descriptor, (piece) => hash.update(piece)));
  return hash.digest('hex');
}

export async function digestStream(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}
