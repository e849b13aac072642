import { spaced } from '../../base/spaced.js';
import type { Problem } from '../../problem/problem.js';
import { storedValue, type Memory } from './memory.js';
import { nearestFirst, neighboursIn } from './neighbours.js';

const VOTERS = 10;
/** So many instances are enough to tell a memory's skill. */
const SAMPLE = 100;

/**
 * For each binary, the share of the nearest solutions in which it is 1. A continuous variable has 0. A training
 * instance passes over the nearest, which is itself. Nothing if no memory has the problem's structure.
 */
export function votesOn(memories: readonly Memory[], problem: Problem, passedOver = 0): Float64Array | undefined {
  const neighbours = neighboursIn(memories, problem);
  if (!neighbours) return undefined;
  const { memory, places, ranked } = neighbours;
  const voters = ranked.slice(passedOver, passedOver + VOTERS);
  return Float64Array.from(places, (place) => (place < memory.binaries.length ? shareAt(memory, voters, place) : 0));
}

/**
 * How well the neighbours foretell a solution that is left out: 1 if they do so exactly, and 0 or less if they are no
 * better than the share of all ones. That is so where a name means nothing, as in a random family.
 */
export function skillOf(memory: Memory): number {
  const { length } = memory.data.places;
  const sums = { values: 0, ones: 0, errors: 0 };
  for (const instance of spaced([...Array(memory.instances).keys()], SAMPLE)) {
    const ranked = nearestFirst(memory, memory.points.subarray(instance * length, (instance + 1) * length));
    const voters = ranked.filter((other) => other !== instance).slice(0, VOTERS);
    for (let place = 0; place < memory.binaries.length; place++) {
      const value = storedValue(memory, instance, place);
      sums.values++;
      sums.ones += value;
      sums.errors += (shareAt(memory, voters, place) - value) ** 2;
    }
  }
  const blindErrors = sums.ones * (1 - sums.ones / sums.values);
  return blindErrors > 0 ? 1 - sums.errors / blindErrors : 1;
}

function shareAt(memory: Memory, voters: readonly number[], place: number): number {
  let ones = 0;
  for (const instance of voters) ones += storedValue(memory, instance, place);
  return ones / voters.length;
}
