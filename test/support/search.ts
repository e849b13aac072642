import { Budget } from '../../src/base/budget.js';
import { Random } from '../../src/base/random.js';
import { IncumbentLog } from '../../src/problem/incumbents.js';
import { inSense } from '../../src/problem/problem.js';
import { SearchContext } from '../../src/solvers/search/context.js';
import { portfolioFor } from '../../src/solvers/search/portfolio.js';

export function contextOf(problem, start, request = {}) {
  const budget = new Budget({ iterations: 1e9 });
  const log = new IncumbentLog(problem, budget);
  if (start) log.offer(start);
  return new SearchContext(log, new Random(0), { budget, ...request });
}

export const strategyOf = (name, context) => portfolioFor(context, { chosen: [name] })[0].create();

/** What one strategy reaches alone, and the best that it claimed. */
export async function alone(name, context, turns, iterations) {
  const strategy = strategyOf(name, context);
  let claimed = Infinity;
  for (let turn = 0; turn < turns; turn++)
    claimed = Math.min(claimed, (await strategy.work(new Budget({ iterations }))).reached ?? Infinity);
  return { objective: context.log.best && inSense(context.problem.sense, context.bestObjective), claimed };
}

export const range = (length) => [...Array(length).keys()];

/** Every way to give each item one of `values`; if `isDistinct`, with none given twice. */
export function tuples(length, values, isDistinct = false) {
  if (length === 0) return [[]];
  return tuples(length - 1, values, isDistinct).flatMap((rest) =>
    range(values)
      .filter((value) => !(isDistinct && rest.includes(value)))
      .map((value) => [...rest, value]),
  );
}
