import type { Problem } from '../../problem/problem.js';
import { millions } from '../../problem/product-limit.js';

/** With more, the text of a file or an artifact is longer than a string can be. */
const MOST_WRITTEN_PRODUCTS = 24e6;

/** Why a problem that can be solved cannot be written or stored, if it cannot. */
export function writtenSizeFault({ terms }: Problem): string | undefined {
  const { length } = terms.first;
  if (length <= MOST_WRITTEN_PRODUCTS) return undefined;
  return `the objective has ${millions(length)} products, and at most ${millions(MOST_WRITTEN_PRODUCTS)} can be written or stored`;
}
