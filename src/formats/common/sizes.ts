import { totalmem } from 'node:os';
import type { Problem } from '../../problem/problem.js';

/** A header is believed before its data is read, so it must not be able to claim all the memory. */
const MAX_DECLARED = 5_000_000;
const MAX_UNSEEN = 100_000;
/** The search's kernel has 4 GB at most. */
const MOST_PRODUCTS = 110e6;
/** What a solve takes at its peak, with the copies on its thread and in its kernel. */
const BYTES_A_PRODUCT = 70;

/** With more, the text of a file or an artifact is longer than a string can be. */
const MOST_WRITTEN_PRODUCTS = 24e6;

/** Why a file of so many characters may not claim so many variables or rows, if it may not. */
export function declaredSizeFault(size: number, what: string, characters: number): string | undefined {
  if (size > MAX_DECLARED) return `${size} ${what} are more than the limit of ${MAX_DECLARED}`;
  if (size > characters + MAX_UNSEEN) return `a file of ${characters} characters cannot describe ${size} ${what}`;
  return undefined;
}

/** For a small file that stands for a large objective. */
export function productCountFault(count: number): string | undefined {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const start = `the objective has ${millions(count)} products`;
  if (count > MOST_PRODUCTS) return `${start}, and the limit is ${millions(MOST_PRODUCTS)}`;
  const room = memory / BYTES_A_PRODUCT;
  return count > room ? `${start}, and this machine has memory for ${millions(room)}` : undefined;
}

/** Why a problem that can be solved cannot be written or stored, if it cannot. */
export function writtenSizeFault({ terms }: Problem): string | undefined {
  const { length } = terms.first;
  if (length <= MOST_WRITTEN_PRODUCTS) return undefined;
  return `the objective has ${millions(length)} products, and at most ${millions(MOST_WRITTEN_PRODUCTS)} can be written or stored`;
}

function millions(count: number): string {
  return `${Number((count / 1e6).toPrecision(3))} million`;
}
