/** Concatenates typed arrays. Spreading them into a list would be many times slower. */
export function joined<T extends Uint8Array | Int32Array | Float32Array | Float64Array>(
  one: T,
  other: ArrayLike<number>,
): T {
  const both = new (one.constructor as new (length: number) => T)(one.length + other.length);
  both.set(one);
  both.set(other, one.length);
  return both;
}
