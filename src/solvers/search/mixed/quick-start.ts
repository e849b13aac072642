import type { Budget } from '../../../base/budget.js';
import { Random } from '../../../base/random.js';
import type { IncumbentLog } from '../../../problem/incumbents.js';
import { binariesOf, withoutObjective, type Problem } from '../../../problem/problem.js';
import { withUnitsOf } from '../../../problem/units.js';
import { Tree } from '../../exact/tree.js';
import { fixLoosely } from './rounding.js';
import { QUICK_START } from './tuning.js';

/**
 * Looks briefly for any solution of the rows, before time goes into presolve and the objective: with the binaries
 * set to leave most slack, and failing that by a dive. Without an objective, pivots are few and sparse.
 */
export function offerQuickStart(problem: Problem, budget: Budget, seed: number, log: IncumbentLog): void {
  const random = new Random('quick start', seed);
  const rowsAlone = withUnitsOf(problem, withoutObjective(problem));
  const tree = new Tree(rowsAlone, random);
  const { domains, relaxation } = tree;
  const { mark } = domains;
  const free = binariesOf(problem);
  if (domains.isConsistent && fixLoosely(rowsAlone, domains, random)) {
    for (const variable of free) relaxation.setBinary(variable, domains.lower[variable], domains.upper[variable]);
    if (relaxation.solve(budget, Infinity, QUICK_START.roundingWork) === 'minimum') log.offer(relaxation.point());
  }
  if (log.best) return;
  domains.undoTo(mark);
  tree.begin({
    free,
    noise: 0,
    rule: () => 'dive',
    cutoff: () => (log.best ? -Infinity : Infinity),
    accept: (x) => log.offer(x),
  });
  tree.run(budget, QUICK_START.divingWork);
}
