import { createHash } from 'node:crypto';
import { obstacleToBits, withBits } from './integers/bits.js';
import type { Problem } from './problem.js';

/**
 * Equal for problems that differ only in names. It is that of the problem's bits where it has any, so that an instance
 * is known again in its samples, in the models that learned from those, and in the history.
 */
export function fingerprintOf(original: Problem): string {
  const problem = obstacleToBits(original) ? original : withBits(original).problem;
  const { constant, isBinary, isInteger, lower, upper, linear, diagonal, terms, rows } = problem;
  const hash = createHash('sha256').update(String(constant));
  const { start, index, value } = rows;
  const arrays = [isBinary, lower, upper, linear, diagonal, terms.first, terms.second, terms.coefficient];
  for (const array of [...arrays, start, index, value, rows.lower, rows.upper, ...(isInteger ? [isInteger] : [])])
    hash.update(`/${array.length}/`).update(array);
  return hash.digest('hex');
}
