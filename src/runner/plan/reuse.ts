import type { Cache, Entry } from '../cache/cache.js';

/** The attachment of a result whose key may not say what it was made of, as a file changed while its task ran. */
export const CHANGED_FILES = 'changed-files';

export function isReusable({ attachments }: Entry): boolean {
  return !attachments?.[CHANGED_FILES];
}

export function reusableEntry(cache: Cache, key: string): Entry | undefined {
  const entry = cache.lookUp(key);
  return entry && isReusable(entry) ? entry : undefined;
}
