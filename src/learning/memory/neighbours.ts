import { writeBits } from '../../problem/integers/bits.js';
import { featureVectorOf, rawFeaturesOf } from './feature-vector.js';
import { bestMatch, CLOSE_COVERAGE, exactMatch, UNMATCHED, type Match, type Subject } from './matching.js';
import { solutionKey, storedValue, type Memory } from './memory.js';

/** A memory, with the place in it of each of a problem's variables. */
export interface Recognition extends Match {
  readonly memory: Memory;
}

/** A memory's instances, ranked by their distance from one problem. */
export interface Neighbours extends Recognition, Subject {
  /** All instances, nearest first. */
  readonly ranked: readonly number[];
}

/** The memory with just the problem's variables, or else the first that comes close, or else the one that has most of them. */
export function recognise(memories: readonly Memory[], subject: Subject): Recognition | undefined {
  let best: Recognition | undefined;
  for (const matchWith of [exactMatch, bestMatch]) {
    for (const memory of memories) {
      const match = matchWith(memory, subject);
      if (match && match.coverage > (best?.coverage ?? 0)) best = { ...match, memory };
      if (best && best.coverage >= CLOSE_COVERAGE) return best;
    }
  }
  return best;
}

export function neighboursIn(memories: readonly Memory[], subject: Subject): Neighbours | undefined {
  const found = recognise(memories, subject);
  if (!found) return undefined;
  const { memory, places } = found;
  const raw = rawFeaturesOf(subject.problem, places, memory);
  return { ...subject, ...found, ranked: nearestFirst(memory, featureVectorOf(raw, memory.data)) };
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
  const kept = new Map<string, number>();
  for (const instance of ranked) {
    if (kept.size === limit) break;
    const key = solutionKey(memory, instance);
    if (!kept.has(key)) kept.set(key, instance);
  }
  return [...kept.values()];
}

/** A stored solution, clamped to the problem's bounds. A binary that it lacks is NaN. Continuous values start from 0. */
export function solutionOf({ memory, places, problem, integers }: Neighbours, instance: number): Float64Array {
  const { isBinary, lower, upper } = problem;
  const x = new Float64Array(places.length);
  for (let k = 0; k < x.length; k++)
    if (isBinary[k]) x[k] = places[k] === UNMATCHED ? NaN : storedValue(memory, instance, places[k]);
  // An older memory holds each bit at a place of its own.
  if (memory.integers && integers)
    for (const [k, first] of integers.firstBits.entries())
      if (!Number.isNaN(x[first])) writeBits(integers, k, x[first], x);
  for (let k = 0; k < x.length; k++) x[k] = Math.min(upper[k], Math.max(lower[k], x[k]));
  return x;
}
