import { completeContinuous } from '../continuous/complete.js';
import { minimiseContinuous, withinReach } from '../continuous/minimise.js';
import type { Budget } from '../control/budget.js';
import type { Random } from '../control/random.js';
import { solveMilp } from '../highs/milp.js';
import { gradientAt } from '../problem/evaluate.js';
import type { IncumbentLog, Proof } from '../problem/incumbents.js';
import { binariesOf, centreOf, withLinearObjective, type Problem } from '../problem/problem.js';
import { restrict } from '../problem/restrict.js';

const NODES_PER_STEP = 50;

/**
 * Large-neighbourhood search for a problem with continuous variables. A step frees some binaries, lets HiGHS choose them
 * under a linear model of the objective, and then gives the continuous variables their best values.
 */
export async function mixedSearch(problem: Problem, budget: Budget, random: Random, log: IncumbentLog): Promise<Proof> {
  const binaries = binariesOf(problem);
  if (binaries.length === 0) {
    const minimum = await minimiseContinuous(problem, budget);
    if (typeof minimum === 'string') return minimum === 'unknown' ? undefined : minimum;
    return log.offer(minimum.x) && minimum.isGlobal ? 'optimal' : undefined;
  }
  const boxed = withinReach(problem);
  for (let step = 0; !budget.isSpent(step); step++) {
    const around = log.best?.x ?? centreOf(problem);
    const order = random.shuffled(binaries);
    const kept = log.best ? order.slice(1 + random.below(Math.min(binaries.length, 30))) : [];
    const fixings = new Map(kept.map((variable) => [variable, around[variable]]));
    // One forced flip keeps the step from returning to where it began.
    if (log.best) fixings.set(order[0], 1 - around[order[0]]);
    const model = restrict(withLinearObjective(boxed, gradientAt(problem, around)), fixings);
    if (!model) continue;
    let point: Float64Array | undefined;
    await solveMilp(model.subproblem, {
      budget: budget.portion({ iterations: NODES_PER_STEP * (log.best ? 1 : step + 1) }),
      seed: random.seed(),
      onSolution: (x) => (point = model.lift(x)),
    });
    if (point && (await offerCompleted(problem, point, budget, log)) === 'unbounded') return 'unbounded';
  }
  return undefined;
}

async function offerCompleted(
  problem: Problem,
  point: Float64Array,
  budget: Budget,
  log: IncumbentLog,
): Promise<Proof> {
  log.offer(point);
  const completed = await completeContinuous(problem, point, budget.portion({ iterations: 100 }));
  if (typeof completed !== 'string') log.offer(completed);
  return completed === 'unbounded' ? completed : undefined;
}
