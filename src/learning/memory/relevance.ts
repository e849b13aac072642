import { meanOf } from '../../base/mean.js';
import { bytesPerSolution, type Memory } from './memory.js';

const POPCOUNT = Uint8Array.from({ length: 256 }, (_, byte) => byte.toString(2).replaceAll('0', '').length);

/** Each feature's relevance: the sum of its squared covariances with the binaries of the stored solutions. */
export function relevanceOf(memory: Memory): Float64Array {
  const { instances, points } = memory;
  const { length } = memory.data.places;
  const gram = gramMatrixOf(memory);
  return Float64Array.from({ length }, (_, feature) => {
    const values = Float64Array.from({ length: instances }, (_, instance) => points[instance * length + feature]);
    const mean = meanOf(values);
    const centred = values.map((value) => value - mean);
    let sum = 0;
    for (let one = 0; one < instances; one++) {
      let offDiagonal = 0;
      for (let other = 0; other < one; other++) offDiagonal += gram[one * instances + other] * centred[other];
      sum += centred[one] * (2 * offDiagonal + gram[one * instances + one] * centred[one]);
    }
    return Math.max(0, sum) / instances ** 2;
  });
}

/** The lower triangle of the solutions' Gram matrix, with which a feature's relevance needs no loop over the binaries. */
function gramMatrixOf(memory: Memory): Int32Array {
  const { instances, solutions } = memory;
  const width = bytesPerSolution(memory);
  const gram = new Int32Array(instances ** 2);
  for (let one = 0; one < instances; one++) {
    for (let other = 0; other <= one; other++) {
      let shared = 0;
      for (let byte = 0; byte < width; byte++)
        shared += POPCOUNT[solutions[one * width + byte] & solutions[other * width + byte]];
      gram[one * instances + other] = shared;
    }
  }
  return gram;
}
