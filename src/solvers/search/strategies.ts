import type { Budget } from '../../base/budget.js';
import { rowCount } from '../../problem/problem.js';
import { Annealing } from './annealing.js';
import { findAssignment } from './assignments.js';
import { withConflictsPriced } from './conflicts.js';
import { SearchContext } from './context.js';
import { relaxationStrategies } from './mixed/strategies.js';
import { NeighbourhoodSearch } from './neighbourhoods.js';
import { canRelocate, Relocation } from './relocation.js';
import { TabuSearch } from './tabu.js';
import { SHARES } from './tuning.js';
import type { StrategySpec } from './turns.js';
import { hasFewLongRows, VectorTabuSearch } from './vector-tabu.js';

/** A cooling starts from the best solution. */
const COOLING = { needsSolution: true, stretch: SHARES.coolingStretch };

/** The strategies that suit the structure of the rows. Of those that are equally due, the first has the turn. */
export function binaryStrategies(context: SearchContext, budget: Budget): StrategySpec[] {
  const { problem } = context;
  const tabu = { create: () => new TabuSearch(context) };
  const annealing = { create: () => new Annealing(context), ...COOLING };
  const neighbourhoods = { create: () => new NeighbourhoodSearch(context, budget) };

  const assignment = findAssignment(context);
  if (assignment) {
    const shares = SHARES.assignment;
    return [
      { ...tabu, ...shares.tabu },
      { create: () => new Annealing(context, assignment), ...COOLING, ...shares.exchanges },
      { ...annealing, ...shares.annealing },
      { ...neighbourhoods, ...shares.neighbourhoods },
    ];
  }

  if (hasFewLongRows(problem)) {
    const shares = SHARES.fewRows;
    const specs: StrategySpec[] = [
      { create: () => new VectorTabuSearch(context), ...shares.vectorTabu },
      { ...annealing, ...(context.isSparse ? shares.sparseAnnealing : shares.denseAnnealing) },
    ];
    if (rowCount(problem) > 0) specs.push({ ...tabu, ...shares.tabu }, { ...neighbourhoods, ...shares.neighbourhoods });
    return specs;
  }

  const general = [
    { ...tabu, ...SHARES.general.tabu },
    { ...annealing, ...SHARES.general.annealing },
    { ...neighbourhoods, ...SHARES.general.neighbourhoods },
  ];
  const priced = withConflictsPriced(problem);
  // Overlapping equations leave a flip little to go to, and few products leave the linearisation tight.
  const hasEquations = problem.rows.lower.some((side, row) => side === problem.rows.upper[row]);
  if (!priced)
    return hasEquations && context.isSparse ? [...general, ...relaxationStrategies(context, budget)] : general;
  const shares = SHARES.conflicts;
  const specs: StrategySpec[] = [{ create: () => new VectorTabuSearch(context, priced), ...shares.vectorTabu }];
  if (canRelocate(priced))
    specs.push({ create: () => new Relocation(context, priced), ...COOLING, ...shares.relocation });
  return [...specs, ...general.map((spec) => ({ delay: shares.generalDelay, ...spec }))];
}
