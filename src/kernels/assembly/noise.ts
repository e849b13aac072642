// Metropolis's rule takes a move whose cost is below the temperature times −ln(u). Those factors are read from a table,
// at a random place, which is far cheaper than a logarithm.

/** As `NOISE_WORDS` has it. */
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

/** The offset of a random word in a list of so many bytes. */
export function offsetBelow(random: u64, bytes: usize): usize {
  return (<usize>(((random >> 32) * <u64>(bytes >> 2)) >> 32)) << 2;
}
