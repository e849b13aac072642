import { meanOf } from '../../base/mean.js';
import { bytesOfASolution, type Memory } from './memory.js';

const ONES_OF_A_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte.toString(2).replaceAll('0', '').length);

/** For each number of the points, the sum over the binaries of its squared covariance with them. */
export function relevanceOf(memory: Memory): Float64Array {
  const { instances, points } = memory;
  const { length } = memory.data.places;
  const overlaps = overlapsOf(memory);
  return Float64Array.from({ length }, (_, datum) => {
    const values = Float64Array.from({ length: instances }, (_, instance) => points[instance * length + datum]);
    const mean = meanOf(values);
    const centred = values.map((value) => value - mean);
    let sum = 0;
    for (let one = 0; one < instances; one++) {
      let across = 0;
      for (let other = 0; other < one; other++) across += overlaps[one * instances + other] * centred[other];
      sum += centred[one] * (2 * across + overlaps[one * instances + one] * centred[one]);
    }
    return Math.max(0, sum) / instances ** 2;
  });
}

/** The lower triangle of how many ones each two solutions share. With it, the sums need not visit the binaries. */
function overlapsOf(memory: Memory): Int32Array {
  const { instances, solutions } = memory;
  const width = bytesOfASolution(memory);
  const overlaps = new Int32Array(instances ** 2);
  for (let one = 0; one < instances; one++) {
    for (let other = 0; other <= one; other++) {
      let shared = 0;
      for (let byte = 0; byte < width; byte++)
        shared += ONES_OF_A_BYTE[solutions[one * width + byte] & solutions[other * width + byte]];
      overlaps[one * instances + other] = shared;
    }
  }
  return overlaps;
}
