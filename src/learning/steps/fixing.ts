import { binariesOf, type Problem } from '../../problem/problem.js';
import { Domains } from '../../problem/rows/propagation.js';
import type { Fixings } from '../../problem/restrict.js';

// One step of fixing, the same in a dive and in training. Ones and zeros are counted apart: ranked together by
// confidence, the many zeros of a sparse solution would all go first.

interface Quota {
  /** The most confident first. */
  readonly candidates: readonly number[];
  readonly count: number;
}

/**
 * Fixes a share of the expected `ones` and of the zeros, the most confident first, and propagates. A fixing that conflicts
 * with the rows is flipped. Undefined if both values of a variable conflict.
 */
export function fixByScore(
  problem: Problem,
  scores: ArrayLike<number>,
  ones: number,
  share: number,
): Fixings | undefined {
  const order = byScore(binariesOf(problem), scores);
  const count = ones < 0.5 ? 0 : Math.max(1, Math.round(share * ones));
  const zeros = share < 1 ? Math.ceil(share * (order.length - Math.round(ones))) : order.length;
  return fix(problem, { candidates: order, count }, { candidates: order.toReversed(), count: zeros });
}

/** Fixes a share of a solution's ones, highest score first, and of its zeros, lowest first. */
export function fixTowards(
  problem: Problem,
  solution: Float64Array,
  scores: ArrayLike<number>,
  share: number,
): Fixings | undefined {
  const order = byScore(binariesOf(problem), scores);
  const quota = (candidates: number[]): Quota => ({ candidates, count: Math.round(share * candidates.length) });
  const ones = order.filter((variable) => solution[variable] === 1);
  const zeros = order.filter((variable) => solution[variable] === 0).reverse();
  return fix(problem, quota(ones), quota(zeros));
}

/** Zeros that propagation fixes count towards the zeros' quota. In a wind farm, they alone meet it. */
function fix(problem: Problem, ones: Quota, zeros: Quota): Fixings | undefined {
  const domains = new Domains(problem);
  const isFeasible = domains.isConsistent && fixQuota(domains, ones, 1) && fixQuota(domains, zeros, 0);
  return isFeasible ? domains.fixings() : undefined;
}

function fixQuota(domains: Domains, { candidates, count }: Quota, value: 0 | 1): boolean {
  const has = (variable: number): boolean => domains.isFixed(variable) && domains.lower[variable] === value;
  const open = candidates.filter((variable) => !domains.isFixed(variable));
  let missing = count - candidates.filter(has).length;
  if (missing <= 0 || domains.tryToFixAll(open.slice(0, missing), value)) return true;
  for (const variable of open) {
    if (missing === 0) break;
    if (domains.tryToFix(variable, value)) missing--;
    else if (!domains.tryToFix(variable, 1 - value)) return false;
  }
  return true;
}

function byScore(variables: number[], scores: ArrayLike<number>): number[] {
  return variables.sort((a, b) => scores[b] - scores[a]);
}
