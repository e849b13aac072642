import { createHash } from 'node:crypto';
import type { Problem } from './problem.js';

/** Equal for problems that differ only in names. */
export function fingerprintOf({ constant, isBinary, lower, upper, linear, diagonal, terms, rows }: Problem): string {
  const hash = createHash('sha256').update(String(constant));
  const { start, index, value } = rows;
  const arrays = [isBinary, lower, upper, linear, diagonal, terms.first, terms.second, terms.coefficient];
  for (const array of [...arrays, start, index, value, rows.lower, rows.upper])
    hash.update(`/${array.length}/`).update(array);
  return hash.digest('hex');
}
