import type { Problem } from '../../problem/problem.js';
import { placesIn } from './matching.js';
import { bytesPerSolution, storedValue, type Memory } from './memory.js';
import { featureVectorOf, rawFeaturesOf } from './feature-vector.js';

/** A memory's instances, ranked by their distance from one problem. */
export interface Neighbours {
  readonly memory: Memory;
  /** The place of each of the problem's variables in the memory's structure. */
  readonly places: Int32Array;
  /** All instances, nearest first. */
  readonly ranked: readonly number[];
}

/** Searches the first memory that has the problem's structure, if any has. */
export function neighboursIn(memories: readonly Memory[], problem: Problem): Neighbours | undefined {
  for (const memory of memories) {
    const places = placesIn(memory, problem);
    if (!places) continue;
    const raw = rawFeaturesOf(problem, places, memory.rows, memory.otherRows);
    return { memory, places, ranked: nearestFirst(memory, featureVectorOf(raw, memory.data)) };
  }
  return undefined;
}

/** Ranks all instances by Euclidean distance, by brute force. */
export function nearestFirst({ instances, points }: Memory, point: Float32Array): number[] {
  const distances = new Float64Array(instances);
  for (let instance = 0, at = 0; instance < instances; instance++)
    for (let k = 0; k < point.length; k++) distances[instance] += (points[at++] - point[k]) ** 2;
  return [...distances.keys()].sort((a, b) => distances[a] - distances[b]);
}

/** The nearest instances with distinct solutions, at most `limit` of them. */
export function distinctInstances({ memory, ranked }: Neighbours, limit: number): number[] {
  const width = bytesPerSolution(memory);
  const bitsOf = (instance: number): Uint8Array => memory.solutions.subarray(instance * width, (instance + 1) * width);
  const kept: number[] = [];
  for (const instance of ranked) {
    if (kept.length === limit) break;
    const bits = bitsOf(instance);
    if (kept.every((other) => Buffer.compare(bitsOf(other), bits) !== 0)) kept.push(instance);
  }
  return kept;
}

/** A stored solution, clamped to the problem's bounds. Continuous values are not stored, and start from 0. */
export function solutionOf({ memory, places }: Neighbours, instance: number, { lower, upper }: Problem): Float64Array {
  const x = new Float64Array(places.length);
  for (let k = 0; k < x.length; k++) {
    const value = places[k] < memory.binaries.length ? storedValue(memory, instance, places[k]) : 0;
    x[k] = Math.min(upper[k], Math.max(lower[k], value));
  }
  return x;
}
