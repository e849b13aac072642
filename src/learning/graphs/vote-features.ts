import type { Problem } from '../../problem/problem.js';
import { shiftBy, type RowMap } from './graph-types.js';

export const VOTE_FEATURES = ['hasVote', 'vote'] as const;

/** Keeps the logit of a unanimous vote finite. */
const DOUBT = 0.01;

export function voteColumns({ isBinary }: Problem, votes?: Float64Array): ArrayLike<number>[] {
  return votes ? [isBinary, votes.map((vote, k) => isBinary[k] * (2 * vote - 1))] : [[], []];
}

/** The network predicts the difference from the votes' logits. A continuous variable keeps the prior that it had. */
export function priorOfVotes({ isBinary }: Problem, votes: Float64Array, other?: RowMap): RowMap {
  const shifts = Float32Array.from(votes, (vote, k) =>
    isBinary[k] ? Math.log((vote + DOUBT) / (1 - vote + DOUBT)) : (other?.shifts[k] ?? 0),
  );
  return shiftBy(shifts);
}
