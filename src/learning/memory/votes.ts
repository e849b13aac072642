import { spaced } from '../../base/spaced.js';
import type { Subject } from './matching.js';
import { storedBit, type Memory } from './memory.js';
import { nearestFirst, neighboursIn, solutionOf, type Neighbours } from './neighbours.js';

/** The k of k nearest neighbours. */
const VOTING_NEIGHBOURS = 10;
/** How many instances are left out in turn to estimate a memory's skill. */
const SKILL_SAMPLE_SIZE = 100;

/** A training instance skips the nearest, which is itself. Undefined if no memory matches the problem. */
export function votesOn(memories: readonly Memory[], subject: Subject, skipped = 0): Float64Array | undefined {
  const neighbours = neighboursIn(memories, subject);
  return neighbours && votesOf(neighbours, neighbours.ranked.slice(skipped, skipped + VOTING_NEIGHBOURS));
}

/** For each binary, the share of these solutions in which it is 1, or a half if all lack it; and 0 for other variables. */
export function votesOf(neighbours: Neighbours, voters: readonly number[]): Float64Array {
  const solutions = voters.map((instance) => solutionOf(neighbours, instance));
  const { isBinary } = neighbours.problem;
  const votes = new Float64Array(isBinary.length);
  for (let k = 0; k < votes.length; k++) if (isBinary[k]) votes[k] = voteAmong(solutions, (x) => x[k]);
  return votes;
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
      const value = storedBit(memory, instance, place);
      if (Number.isNaN(value)) continue;
      sums.values++;
      sums.ones += value;
      sums.errors += (voteAmong(voters, (voter) => storedBit(memory, voter, place)) - value) ** 2;
    }
  }
  const baseRateErrors = sums.ones * (1 - sums.ones / sums.values);
  return baseRateErrors > 0 ? 1 - sums.errors / baseRateErrors : 1;
}

function voteAmong<Voter>(voters: readonly Voter[], valueOf: (voter: Voter) => number): number {
  let ones = 0;
  let count = 0;
  for (const voter of voters) {
    const value = valueOf(voter);
    if (Number.isNaN(value)) continue;
    ones += value;
    count++;
  }
  return count > 0 ? ones / count : 0.5;
}
