import { ownNames } from '../problem/encoding/own-variables.js';
import type { Problem } from '../problem/problem.js';

interface Wrapped extends Pick<Problem, 'sense' | 'variableNames'> {
  readonly encoded: Problem;
}

/** A caller sees its own variables, and not those that encode them. `checkedProblem` takes the wrapping off. */
export function publicProblem(problem: Problem): Problem | Wrapped {
  return problem.encoding ? { sense: problem.sense, variableNames: ownNames(problem), encoded: problem } : problem;
}
