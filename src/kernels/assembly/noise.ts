// The Metropolis rule accepts a move whose cost is below the temperature times −ln(u), for a uniform u. Reading −ln(u)
// from a table at a random offset is far cheaper than a logarithm.

/** Must match the size of the table in ../noise.ts. */
const TABLE_BITS: u32 = 12;

/** The next state of a linear congruential generator. Only its high bits are random enough to use. */
export function advance(random: u64): u64 {
  // eslint-disable-next-line no-loss-of-precision -- these are 64-bit integers
  return random * 6364136223846793005 + 1442695040888963407;
}

/** The offset in bytes of a random f32 of the table. */
export function noiseOffset(random: u64): usize {
  return (<usize>(random >> (64 - TABLE_BITS))) << 2;
}

/** The offset in bytes of a random 32-bit word in an array of this size. */
export function offsetBelow(random: u64, bytes: usize): usize {
  return (<usize>(((random >> 32) * <u64>(bytes >> 2)) >> 32)) << 2;
}
