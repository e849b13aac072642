import { isPureBinary, variableCount, type Problem } from '../problem.js';
import { chained, overSameVariables, type Reformulation } from '../reformulation.js';
import { withoutFollowers } from './followers.js';
import { withoutFixed } from './prepare.js';
import { withoutSlacks } from './slacks.js';
import { withSumsSubstituted } from './substitution.js';

/** Fewer binary followers than this share of the variables are chance, and not worth a copy of the problem. */
const LEAST_FOLLOWERS = 0.1;

/**
 * The problem over the binaries that decide it, with the same optimum: without sums of binaries, linearised products and
 * slacks in binary code. Nothing if a continuous variable would be left.
 */
export function binaryFormOf(problem: Problem): Reformulation | undefined {
  const isBinary = isPureBinary(problem);
  if (!isBinary && !mayBeDecidedByBinaries(problem)) return undefined;
  const summed = isBinary ? overSameVariables(problem) : then(withSumsSubstituted(problem), withoutFixed);
  const form = then(summed, (each) => {
    const fewer = withoutFollowers(each);
    const isFew = fewer && variableCount(fewer.problem) > (1 - LEAST_FOLLOWERS) * variableCount(each);
    return isBinary && isFew ? undefined : fewer;
  });
  return isPureBinary(form.problem) ? then(form, withoutSlacks) : undefined;
}

/** A quick test that spares most mixed problems the work: no row holds two continuous variables. */
function mayBeDecidedByBinaries({ rows: { start, index, lower }, isBinary }: Problem): boolean {
  return lower.every((_, row) => {
    let count = 0;
    for (let entry = start[row]; entry < start[row + 1]; entry++) count += 1 - isBinary[index[entry]];
    return count <= 1;
  });
}

/** Goes on with a step, if that gives anything. */
function then(earlier: Reformulation, step: (problem: Problem) => Reformulation | undefined): Reformulation {
  const next = step(earlier.problem);
  return next ? chained(earlier, next) : earlier;
}
