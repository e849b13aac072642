import { columnsOf } from '../../problem/algebra/sparse.js';
import { isConvex } from '../../problem/convex/convexity.js';
import { activitiesAt } from '../../problem/evaluate.js';
import { isFeasible, rowTolerancesOf } from '../../problem/feasibility.js';
import { binariesOf, entryCount, rowCount, variableCount, type Problem } from '../../problem/problem.js';
import { productSizesOf } from '../../problem/reach.js';
import type { Reformulation } from '../../problem/reformulation.js';
import { unitsOf } from '../../problem/units.js';
import { minimiseContinuous } from '../continuous/minimise.js';
import { ActiveSet } from '../convex/active-set.js';
import { reducedAt } from './reduction.js';
import { withRelaxer, type Effort } from './relaxer.js';
import { COMPLETION_STEPS, ENGINES, ROUNDING, TOLERANCES } from './tuning.js';

/** In the unit of `ActiveSet.work`, for each entry: taking the binaries out, and descending on a part that is not convex. */
const WORK_PER_ENTRY = { restricting: 100, descending: 1000 };
/** A flip may take up this share of a row's tolerance. */
const SHARE_OF_TOLERANCE = 0.1;

/** Good continuous values for the point's binaries. Nothing if none are found, which proves nothing. */
export async function completed(
  problem: Problem,
  point: Float64Array,
  effort: Effort,
  rest: Reformulation | undefined = reducedAt(problem, point),
): Promise<Float64Array | undefined> {
  effort.work += WORK_PER_ENTRY.restricting * entryCount(problem);
  const x = rest && (await minimumOf(rest.problem, effort));
  return x && isFeasible(rest.problem, x) ? withoutIdleBinaries(problem, rest.lift(x)) : undefined;
}

async function minimumOf(problem: Problem, effort: Effort): Promise<Float64Array | undefined> {
  if (variableCount(problem) === 0 || !isConvex(problem)) {
    effort.work += WORK_PER_ENTRY.descending * entryCount(problem);
    const minimum = await minimiseContinuous(problem, effort.budget.portion({ iterations: COMPLETION_STEPS }));
    return typeof minimum === 'string' ? undefined : minimum.x;
  }
  const byPivots = suitsPivots(problem, hasObjective(problem))
    ? ActiveSet.over(problem, (solver) => pivot(solver, effort))
    : 'unfinished';
  if (byPivots !== 'unfinished') return byPivots;
  const minimum = await withRelaxer(problem, effort, (relaxer) => relaxer.minimise(TOLERANCES.exact));
  return minimum && onBounds(problem, minimum.x);
}

/** Whether an active set, whose values are exact, may finish sooner than an interior point. */
export function suitsPivots(problem: Problem, isMinimising = false): boolean {
  return variableCount(problem) + rowCount(problem) <= ENGINES.largestForPivots[isMinimising ? 'minimum' : 'anyPoint'];
}

function hasObjective({ linear, diagonal }: Problem): boolean {
  return linear.some((cost, k) => cost !== 0 || diagonal[k] !== 0);
}

function pivot(solver: ActiveSet, effort: Effort): Float64Array | 'unfinished' | undefined {
  const ending = solver.solve(effort.budget, Infinity, ENGINES.pivotingWorkPerEntry * entryCount(solver.problem));
  effort.work += solver.work;
  if (ending === 'minimum') return solver.point();
  return ending === 'unfinished' ? ending : undefined;
}

/** An interior point never quite reaches a bound. */
function onBounds(problem: Problem, x: Float64Array): Float64Array {
  const { lower, upper } = problem;
  const units = unitsOf(problem).variables;
  const moved = x.map((value, k) => {
    const margin = ROUNDING.nearBound * units[k];
    if (value < lower[k] + margin) return lower[k];
    return value > upper[k] - margin ? upper[k] : value;
  });
  return isFeasible(problem, moved) ? moved : x;
}

/** Flips each binary whose other value is cheaper and breaks no row, such as a site that is open and unused. */
function withoutIdleBinaries(problem: Problem, x: Float64Array): Float64Array {
  const { linear, diagonal, rows } = problem;
  const { start, index, value } = columnsOf(problem);
  const { sums } = productSizesOf(problem);
  const tolerances = rowTolerancesOf(problem);
  const activities = activitiesAt(problem, x);
  for (const variable of binariesOf(problem)) {
    const change = 1 - 2 * x[variable];
    let isIdle = change * (linear[variable] + diagonal[variable]) < 0 && sums[variable] === 0;
    for (let entry = start[variable]; isIdle && entry < start[variable + 1]; entry++) {
      const row = index[entry];
      const activity = activities[row] + change * value[entry];
      isIdle = Math.max(rows.lower[row] - activity, activity - rows.upper[row]) <= SHARE_OF_TOLERANCE * tolerances[row];
    }
    if (!isIdle) continue;
    x[variable] += change;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++)
      activities[index[entry]] += change * value[entry];
  }
  return x;
}
