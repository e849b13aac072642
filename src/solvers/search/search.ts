import type { Budget } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import type { IncumbentLog, Proof } from '../../problem/incumbents.js';
import { obstacleToLinearising } from '../../problem/linearise.js';
import { isPureBinary, rowCount, type Problem } from '../../problem/problem.js';
import { minimiseContinuous } from '../continuous/minimise.js';
import { Annealing } from './annealing.js';
import { findAssignment } from './assignments.js';
import { withConflictsPriced } from './conflicts.js';
import { Hunt } from './context.js';
import { enumerate, isEnumerable } from './enumerate.js';
import { MixedSearch } from './mixed-search.js';
import { NeighbourhoodSearch } from './neighbourhoods.js';
import { canRelocate, Relocation } from './relocation.js';
import { rowUnits } from './row-prices.js';
import { RowState } from './row-state.js';
import { TabuSearch } from './tabu.js';
import { runPortfolio, type Entrant } from './turns.js';
import { isSelectionProblem, SelectionSearch } from './vector-tabu.js';

export interface SearchRequest {
  readonly budget: Budget;
  readonly seed: number;
  readonly start?: Float64Array;
  readonly probabilities?: Float64Array;
}

/** The built-in search, on one thread. The problem has at least one variable, and none that is fixed. */
export async function search(problem: Problem, request: SearchRequest, log: IncumbentLog): Promise<Proof> {
  const { budget } = request;
  if (!problem.isBinary.includes(1)) return minimiseWithoutBinaries(problem, budget, log);
  const hunt = new Hunt(problem, new Random('search', request.seed), log, request);
  if (!isPureBinary(problem)) {
    const entrants = [
      { create: () => new MixedSearch(hunt, budget), share: 1 },
      {
        create: () => new NeighbourhoodSearch(hunt, budget),
        share: obstacleToLinearising(problem) ? 0.1 : 0.7,
        delay: 25,
      },
    ];
    return runPortfolio(hunt, entrants, budget);
  }
  if (isEnumerable(problem)) return enumerate(hunt);
  offerBlindSolution(hunt);
  return runPortfolio(hunt, binaryEntrants(hunt, budget), budget);
}

function binaryEntrants(hunt: Hunt, budget: Budget): Entrant[] {
  const { problem } = hunt;
  const { isSparse } = hunt;
  const assignment = findAssignment(hunt);
  const annealing = { create: () => new Annealing(hunt), needsSolution: true, stretch: 2 };
  const tabu = { create: () => new TabuSearch(hunt) };
  const neighbourhoods = { create: () => new NeighbourhoodSearch(hunt, budget), share: 0.1, delay: 100 };
  if (assignment) {
    const exchanges = { ...annealing, create: () => new Annealing(hunt, assignment), share: 1 };
    return [{ ...tabu, share: 0.1 }, exchanges, { ...annealing, share: 0.2 }, { ...neighbourhoods, share: 0.05 }];
  }
  if (!isSelectionProblem(problem)) {
    const general = [{ ...tabu, share: 0.5 }, { ...annealing, share: 1 }, neighbourhoods];
    const priced = withConflictsPriced(problem);
    if (!priced) return general;
    return [
      { create: () => new SelectionSearch(hunt, priced), share: 2 },
      ...(canRelocate(priced)
        ? [{ create: () => new Relocation(hunt, priced), share: 4, needsSolution: true, stretch: 2 }]
        : []),
      ...general.map((entrant) => ({ delay: 15, ...entrant })),
    ];
  }
  return [
    { create: () => new SelectionSearch(hunt), share: 1 },
    { ...annealing, share: isSparse ? 1 : 0.1, delay: isSparse ? 0 : 25 },
    ...(rowCount(problem) > 0
      ? [
          { ...tabu, share: 0.05, delay: 50 },
          { ...neighbourhoods, share: 0.03 },
        ]
      : []),
  ];
}

/** Meets the rows in a random order, whatever the objective. It is a solution at once, and the poor one of Algorithm 1. */
function offerBlindSolution(hunt: Hunt): void {
  const rows = new RowState(hunt.problem.rows, hunt.columns);
  const weight = rowUnits(hunt).map((unit) => 1 / unit);
  const { start, index, value } = hunt.columns;
  // Variables that take little of the rows tend to come first, which leaves room under a capacity.
  const lots = Float64Array.from(rows.direction, (_, variable) => {
    let load = 0;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++)
      load += Math.abs(value[entry]) * weight[index[entry]];
    return load ** 2 * hunt.random.next();
  });
  rows.mendInOrder(
    [...lots.keys()].sort((a, b) => lots[a] - lots[b]),
    weight,
  );
  if (rows.brokenCount === 0) hunt.log.offer(rows.point());
}

async function minimiseWithoutBinaries(problem: Problem, budget: Budget, log: IncumbentLog): Promise<Proof> {
  const minimum = await minimiseContinuous(problem, budget);
  if (typeof minimum === 'string') return minimum === 'unknown' ? undefined : minimum;
  log.offer(minimum.x);
  return minimum.isGlobal && log.admits(minimum.x) ? 'optimal' : undefined;
}
