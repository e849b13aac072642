// Stored memories depend on these results, so they must not change.

/** MurmurHash3's finaliser. */
export function mixBits(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** A step of FNV-1a. */
export function hashedOn(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x01000193);
}

export function hashOfText(text: string): number {
  let hash = 0;
  for (let k = 0; k < text.length; k++) hash = hashedOn(hash, text.charCodeAt(k));
  return mixBits(hash);
}
