import { ownNames } from '../problem/encoding.js';
import type { Problem } from '../problem/problem.js';

interface Wrapped extends Pick<Problem, 'sense' | 'variableNames'> {
  readonly encoded: Problem;
}

/** Hides the binaries that stand for products in rows from a caller. `checkedProblem` takes the wrapping off. */
export function publicProblem(problem: Problem): Problem | Wrapped {
  return problem.encoding ? { sense: problem.sense, variableNames: ownNames(problem), encoded: problem } : problem;
}
