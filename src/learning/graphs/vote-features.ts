import type { Problem } from '../../problem/problem.js';
import { shiftBy, type RowMap } from './graph-types.js';

export const VOTE_FEATURES = ['hasVote', 'vote'] as const;

/** Keeps the logit of a unanimous vote finite. */
const VOTE_SMOOTHING = 0.01;

export function voteColumns({ isBinary }: Problem, votes?: Float64Array): ArrayLike<number>[] {
  return votes ? [isBinary, votes.map((vote, k) => isBinary[k] * (2 * vote - 1))] : [[], []];
}

/** The network predicts a residual to the votes' logits. A continuous variable keeps the prior `other`. */
export function priorOfVotes({ isBinary }: Problem, votes: Float64Array, other?: RowMap): RowMap {
  const shifts = Float32Array.from(votes, (vote, k) =>
    isBinary[k] ? Math.log((vote + VOTE_SMOOTHING) / (1 - vote + VOTE_SMOOTHING)) : (other?.shifts[k] ?? 0),
  );
  return shiftBy(shifts);
}
