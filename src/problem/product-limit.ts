import { totalBytes } from '../base/memory.js';

/** The search's kernel has 4 GB at most. */
const MOST_PRODUCTS = 110e6;
/** What a solve takes at its peak, with the copies on its thread and in its kernel. */
const BYTES_A_PRODUCT = 70;

/** Why an objective with so many products must not be built, if it must not. */
export function productCountFault(count: number): string | undefined {
  const start = `the objective has ${millions(count)} products`;
  if (count > MOST_PRODUCTS) return `${start}, and the limit is ${millions(MOST_PRODUCTS)}`;
  const room = totalBytes() / BYTES_A_PRODUCT;
  return count > room ? `${start}, and this machine has memory for ${millions(room)}` : undefined;
}

export function millions(count: number): string {
  return `${Number((count / 1e6).toPrecision(3))} million`;
}
