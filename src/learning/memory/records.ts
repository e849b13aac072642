import { joined } from '../../base/joined.js';
import { readBits } from '../../problem/integers/bits.js';
import type { Samples } from '../samples.js';
import { featureVectorOf, rawFeaturesOf } from './feature-vector.js';
import { UNMATCHED } from './matching.js';
import { bytesPerSolution, integerColumnsOf, type Memory } from './memory.js';

/** A solved instance, with the place of each of its variables. It is fetched only when it is needed. */
export interface Member {
  readonly fetch: () => Samples;
  readonly places: Int32Array;
}

export function bytesPerInstance(memory: Memory): number {
  return 4 * memory.data.places.length + 2 * bytesPerSolution(memory) + 8 * (memory.integers?.length ?? 0);
}

/** Adds the members after the memory's instances, and keeps only the last `most` of all. Its skill is left as it was. */
export function withMembers(memory: Memory, members: readonly Member[], most: number): Memory {
  const { length } = memory.data.places;
  const width = bytesPerSolution(memory);
  const integerCount = memory.integers?.length ?? 0;
  const columnOf = integerColumnsOf(memory);
  const points = new Float32Array(members.length * length);
  const solutions = new Uint8Array(members.length * width);
  const absent = new Uint8Array(members.length * width).fill(0xff);
  const values = new Float64Array(members.length * integerCount).fill(NaN);
  members.forEach(({ fetch, places }, instance) => {
    const { problem, positives, integers } = fetch();
    const [{ x }] = positives;
    const whole = x.slice();
    if (memory.integers && integers)
      for (const [k, first] of integers.firstBits.entries()) whole[first] = readBits(integers, k, x);
    points.set(featureVectorOf(rawFeaturesOf(problem, places, memory), memory.data), instance * length);
    places.forEach((place, variable) => {
      if (place === UNMATCHED || !problem.isBinary[variable]) return;
      absent[instance * width + (place >> 3)] &= ~(1 << (place & 7));
      if (whole[variable] > 0.5) solutions[instance * width + (place >> 3)] |= 1 << (place & 7);
      const column = columnOf.get(place);
      if (column !== undefined) values[instance * integerCount + column] = whole[variable];
    });
  });
  const instances = Math.min(most, memory.instances + members.length);
  const last = <List extends Float32Array | Float64Array | Uint8Array>(old: List, added: List, each: number): List =>
    joined(old, added).slice(each * (memory.instances + members.length - instances)) as List;
  return {
    ...memory,
    instances,
    points: last(memory.points, points, length),
    solutions: last(memory.solutions, solutions, width),
    absent: last(memory.absent ?? new Uint8Array(memory.solutions.length), absent, width),
    values: last(memory.values ?? new Float64Array(), values, integerCount),
  };
}
