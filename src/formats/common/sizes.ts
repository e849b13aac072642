import type { Problem } from '../../problem/problem.js';
import { millions } from '../../problem/product-limit.js';

/** A header is believed before its data is read, so it must not be able to claim all the memory. */
const MAX_DECLARED = 5_000_000;
const MAX_UNSEEN = 100_000;

/** With more, the text of a file or an artifact is longer than a string can be. */
const MOST_WRITTEN_PRODUCTS = 24e6;

/** Why a file of so many characters may not claim so many variables or rows, if it may not. */
export function declaredSizeFault(size: number, what: string, characters: number): string | undefined {
  if (size > MAX_DECLARED) return `${size} ${what} are more than the limit of ${MAX_DECLARED}`;
  if (size > characters + MAX_UNSEEN) return `a file of ${characters} characters cannot describe ${size} ${what}`;
  return undefined;
}

/** Why a problem that can be solved cannot be written or stored, if it cannot. */
export function writtenSizeFault({ terms }: Problem): string | undefined {
  const { length } = terms.first;
  if (length <= MOST_WRITTEN_PRODUCTS) return undefined;
  return `the objective has ${millions(length)} products, and at most ${millions(MOST_WRITTEN_PRODUCTS)} can be written or stored`;
}
