import { isPureBinary, variableCount, type Problem } from '../problem.js';
import { chained, overSameVariables, type Reformulation } from '../reformulation.js';
import { withoutFixed } from './prepare.js';
import { withoutProductVariables } from './product-variables.js';
import { withoutSlacks } from './slacks.js';
import { withSumsSubstituted } from './substitution.js';

/** A binary problem is copied to undo a linearisation only if that removes this share of its variables. */
const LEAST_SHARE_REMOVED = 0.1;

/**
 * A pure binary problem with the same optimum. It eliminates variables that are sums of binaries, linearised products and
 * binary-coded slacks. Undefined if a continuous variable would be left.
 */
export function binaryFormOf(problem: Problem): Reformulation | undefined {
  const isBinary = isPureBinary(problem);
  if (!isBinary && !mayHaveBinaryForm(problem)) return undefined;
  const summed = isBinary ? overSameVariables(problem) : then(withSumsSubstituted(problem), withoutFixed);
  const form = then(summed, (each) => {
    const fewer = withoutProductVariables(each);
    const isFew = fewer && variableCount(fewer.problem) > (1 - LEAST_SHARE_REMOVED) * variableCount(each);
    return isBinary && isFew ? undefined : fewer;
  });
  return isPureBinary(form.problem) ? then(form, withoutSlacks) : undefined;
}

/** A quick test that spares most mixed problems the work: no row holds two continuous variables. */
function mayHaveBinaryForm({ rows: { start, index, lower }, isBinary }: Problem): boolean {
  return lower.every((_, row) => {
    let count = 0;
    for (let entry = start[row]; entry < start[row + 1]; entry++) count += 1 - isBinary[index[entry]];
    return count <= 1;
  });
}

/** Chains a further step onto a reformulation, unless the step does not apply. */
function then(earlier: Reformulation, step: (problem: Problem) => Reformulation | undefined): Reformulation {
  const next = step(earlier.problem);
  return next ? chained(earlier, next) : earlier;
}
