import type { Budget } from '../../base/budget.js';
import { wideRangeIn } from '../../problem/presolve/ranges.js';
import { withoutObjective } from '../../problem/problem.js';
import { solveMilp } from '../highs/milp.js';
import type { SearchContext } from './context.js';
import { costOfMilps } from './set-up-costs.js';
import { defineStrategy, type Turn } from './strategy.js';
import { FIRST_SOLUTION } from './tuning.js';

/** Asks HiGHS for any solution of the rows, with twice the time at each attempt. It can also prove that there is none. */
export const firstSolution = defineStrategy({
  appliesTo: () => true,
  role: 'start',
  setUpCost: costOfMilps,
  create(context) {
    let attempts = 0;
    return { work: () => attempt(context, 2 ** attempts++) };
  },
});

async function attempt(context: SearchContext, effort: number): Promise<Turn> {
  const { problem, random, budget } = context;
  const { timeShare, minSeconds, nodes, iterations } = FIRST_SOLUTION;
  let point: Float64Array | undefined;
  const { proof } = await solveMilp(withoutObjective(problem), {
    budget: milpBudget(budget, effort * Math.max(minSeconds, timeShare * budget.seconds), effort * nodes),
    seed: random.seed(),
    onSolution: (x) => {
      point = x;
    },
  });
  if (point) return { iterations, proof: await context.complete(point) };
  return { iterations, proof: proof === 'infeasible' && wideRangeIn(problem) === undefined ? proof : undefined };
}

/** Under an iteration budget only the nodes limit HiGHS, as a run would not repeat if the clock did. */
export function milpBudget(whole: Budget, seconds: number, nodes: number): Budget {
  return whole.portion({ seconds: Number.isFinite(whole.iterations) ? Infinity : seconds, iterations: nodes });
}
