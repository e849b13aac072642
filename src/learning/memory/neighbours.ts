import type { Problem } from '../../problem/problem.js';
import { placesIn } from './matching.js';
import { bytesOfASolution, storedValue, type Memory } from './memory.js';
import { pointOf, profileOf } from './profile.js';

/** What a memory has for one problem. */
export interface Neighbours {
  readonly memory: Memory;
  /** Each of the problem's variables' place in the memory. */
  readonly places: Int32Array;
  /** All of its instances, the nearest first. */
  readonly ranked: readonly number[];
}

/** Nothing if the problem has none of the memories' structures. */
export function neighboursIn(memories: readonly Memory[], problem: Problem): Neighbours | undefined {
  for (const memory of memories) {
    const places = placesIn(memory, problem);
    if (!places) continue;
    const profile = profileOf(problem, places, memory.rows, memory.otherRows);
    return { memory, places, ranked: nearestFirst(memory, pointOf(profile, memory.data)) };
  }
  return undefined;
}

export function nearestFirst({ instances, points }: Memory, point: Float32Array): number[] {
  const distances = new Float64Array(instances);
  for (let instance = 0, at = 0; instance < instances; instance++)
    for (let k = 0; k < point.length; k++) distances[instance] += (points[at++] - point[k]) ** 2;
  return [...distances.keys()].sort((a, b) => distances[a] - distances[b]);
}

/** The nearest instances whose solutions all differ, up to so many. */
export function distinctInstances({ memory, ranked }: Neighbours, most: number): number[] {
  const width = bytesOfASolution(memory);
  const bitsOf = (instance: number): Uint8Array => memory.solutions.subarray(instance * width, (instance + 1) * width);
  const kept: number[] = [];
  for (const instance of ranked) {
    if (kept.length === most) break;
    const bits = bitsOf(instance);
    if (kept.every((other) => Buffer.compare(bitsOf(other), bits) !== 0)) kept.push(instance);
  }
  return kept;
}

/** A stored solution as a point within the problem's bounds. Its continuous variables are as near 0 as they may be. */
export function solutionOf({ memory, places }: Neighbours, instance: number, { lower, upper }: Problem): Float64Array {
  const x = new Float64Array(places.length);
  for (let k = 0; k < x.length; k++) {
    const value = places[k] < memory.binaries.length ? storedValue(memory, instance, places[k]) : 0;
    x[k] = Math.min(upper[k], Math.max(lower[k], value));
  }
  return x;
}
