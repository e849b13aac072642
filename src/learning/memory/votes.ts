import { spaced } from '../../base/spaced.js';
import type { Problem } from '../../problem/problem.js';
import { storedValue, type Memory } from './memory.js';
import { nearestFirst, neighboursIn } from './neighbours.js';

/** The k of k nearest neighbours. */
const VOTING_NEIGHBOURS = 10;
/** How many instances are left out in turn to estimate a memory's skill. */
const SKILL_SAMPLE_SIZE = 100;

/**
 * For each binary, the share of the k nearest solutions in which it is 1, and 0 for other variables. A training instance
 * skips the nearest, which is itself. Undefined if no memory has the problem's structure.
 */
export function votesOn(memories: readonly Memory[], problem: Problem, skipped = 0): Float64Array | undefined {
  const neighbours = neighboursIn(memories, problem);
  if (!neighbours) return undefined;
  const { memory, places, ranked } = neighbours;
  const voters = ranked.slice(skipped, skipped + VOTING_NEIGHBOURS);
  return Float64Array.from(places, (place) => (place < memory.binaries.length ? voteOn(memory, voters, place) : 0));
}

/**
 * The leave-one-out Brier skill score: 1 if the votes predict every solution exactly, and 0 or less if they are no better
 * than the overall share of ones. That happens in a random family, where a variable's name says nothing of its value.
 */
export function skillOf(memory: Memory): number {
  const { length } = memory.data.places;
  const sums = { values: 0, ones: 0, errors: 0 };
  for (const instance of spaced([...Array(memory.instances).keys()], SKILL_SAMPLE_SIZE)) {
    const ranked = nearestFirst(memory, memory.points.subarray(instance * length, (instance + 1) * length));
    const voters = ranked.filter((other) => other !== instance).slice(0, VOTING_NEIGHBOURS);
    for (let place = 0; place < memory.binaries.length; place++) {
      const value = storedValue(memory, instance, place);
      sums.values++;
      sums.ones += value;
      sums.errors += (voteOn(memory, voters, place) - value) ** 2;
    }
  }
  const baseRateErrors = sums.ones * (1 - sums.ones / sums.values);
  return baseRateErrors > 0 ? 1 - sums.errors / baseRateErrors : 1;
}

function voteOn(memory: Memory, voters: readonly number[], place: number): number {
  let ones = 0;
  for (const instance of voters) ones += storedValue(memory, instance, place);
  return ones / voters.length;
}
