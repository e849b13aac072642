// Simulated annealing of eight replicas of an Ising model, one in each SIMD lane. A spin is stored as a float's sign
// bit, so multiplying by it is an XOR. Local fields are recomputed at each visit, which avoids branches and rounding
// drift.

import { advance, noiseOffset } from './noise';

/** Addresses, in the order in which `SpinKernel` lays them out. */
@unmanaged
class Layout {
  /** The address of each spin's first coupling. */
  start: usize;
  /** Pairs of the other spin's address and an f32 weight. */
  couplings: usize;
  /** Two vectors for each spin, with a lane for each replica. */
  spins: usize;
  noise: usize;
}

/** Runs `count` Metropolis sweeps. The temperature is multiplied by `cooling` after each. */
export function sweeps(layout: Layout, size: usize, count: i32, temperature: f32, cooling: f32, seed: u32): void {
  const sign = i32x4.splat(i32.MIN_VALUE);
  const noise = layout.noise;
  const end = layout.spins + 32 * size;
  let random = <u64>seed;
  for (let sweep = 0; sweep < count; sweep++, temperature *= cooling) {
    const scale = f32x4.splat(-temperature / 2);
    let start = layout.start;
    let coupling = layout.couplings;
    for (let spin = layout.spins; spin < end; spin += 32) {
      random = advance(random);
      const draw = noise + noiseOffset(random);
      let low = f32x4.splat(0);
      let high = f32x4.splat(0);
      start += 4;
      for (const last = load<usize>(start); coupling < last; coupling += 8) {
        const other = load<usize>(coupling);
        const weight = v128.load32_splat(coupling, 4);
        low = f32x4.add(low, v128.xor(weight, v128.load(other)));
        high = f32x4.add(high, v128.xor(weight, v128.load(other, 16)));
      }
      const ownLow = v128.load(spin);
      const ownHigh = v128.load(spin, 16);
      const flipsLow = f32x4.gt(v128.xor(low, ownLow), f32x4.mul(scale, v128.load(draw)));
      const flipsHigh = f32x4.gt(v128.xor(high, ownHigh), f32x4.mul(scale, v128.load(draw, 16)));
      v128.store(spin, v128.xor(ownLow, v128.and(flipsLow, sign)));
      v128.store(spin, v128.xor(ownHigh, v128.and(flipsHigh, sign)), 16);
    }
  }
}
