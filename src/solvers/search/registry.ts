import type { Budget } from '../../base/budget.js';
import { rowCount } from '../../problem/problem.js';
import { Annealing } from './binary/annealing.js';
import { assignmentStrategies, penaltyStrategies } from './assignments/strategies.js';
import { findAssignment } from './assignments/structure.js';
import { withConflictsPriced } from './binary/conflicts.js';
import type { SearchContext } from './context.js';
import { relaxationStrategies } from './mixed/strategies.js';
import { NeighbourhoodSearch } from './neighbourhoods.js';
import { OrderAnnealing } from './orders/annealing.js';
import { findOrders } from './orders/structure.js';
import { canRelocate, Relocation } from './binary/relocation.js';
import { RowBlockSearch, rowBlocksOf } from './binary/row-blocks.js';
import { spinStrategies } from './spins/strategies.js';
import { TabuSearch } from './binary/tabu.js';
import { SHARES } from './tuning.js';
import type { StrategySpec } from './scheduler.js';
import { hasFewLongRows, VectorTabuSearch } from './binary/vector-tabu.js';

/** A cooling starts from the best solution. */
const COOLING = { needsSolution: true, stretch: SHARES.coolingStretch };

/** The strategies that suit the structure of the rows. Of those that are equally due, the first has the turn. */
export function binaryStrategies(context: SearchContext, budget: Budget): StrategySpec[] {
  const { problem } = context;
  const tabu = { create: () => new TabuSearch(context) };
  const annealing = { create: () => new Annealing(context), ...COOLING };
  const neighbourhoods = { create: () => new NeighbourhoodSearch(context, budget) };
  const vectorTabu = { create: () => new VectorTabuSearch(context) };

  if (rowCount(problem) === 0) {
    const shares = context.isSparse ? SHARES.sparseWithoutRows : SHARES.denseWithoutRows;
    return [
      { ...vectorTabu, ...shares.vectorTabu },
      ...spinStrategies(context, budget),
      ...penaltyStrategies(context, budget),
    ];
  }

  const assignment = findAssignment(problem);
  const assigning = assignment ? assignmentStrategies(context, assignment, budget) : [];
  if (assignment?.isWhole) {
    const shares = SHARES.assignment;
    const others = [
      { ...tabu, ...shares.tabu },
      { ...annealing, ...shares.annealing },
      { ...neighbourhoods, ...shares.neighbourhoods },
    ];
    const factor = Math.max(1, problem.terms.first.length / shares.productsOfADelay);
    return [...assigning, ...others.map((spec) => ({ ...spec, delay: factor * spec.delay }))];
  }

  const orders = findOrders(problem);
  if (orders) {
    const shares = SHARES.orders;
    return [
      { create: () => new OrderAnnealing(context, orders), ...shares.insertions },
      { ...annealing, ...shares.annealing },
      { ...neighbourhoods, ...shares.neighbourhoods },
    ];
  }

  const blocks = rowCount(problem) > 1 ? rowBlocksOf(context) : [];
  const inBlocks =
    blocks.length > 0 ? [{ create: () => new RowBlockSearch(context, blocks), ...SHARES.rowBlocks }] : [];
  if (hasFewLongRows(problem)) {
    const shares = SHARES.fewRows;
    return [
      { ...vectorTabu, ...shares.vectorTabu },
      { ...annealing, ...(context.isSparse ? shares.sparseAnnealing : shares.denseAnnealing) },
      { ...tabu, ...shares.tabu },
      { ...neighbourhoods, ...shares.neighbourhoods },
      ...assigning,
      ...inBlocks,
    ];
  }

  const general = [
    { ...tabu, ...SHARES.general.tabu },
    { ...annealing, ...SHARES.general.annealing },
    { ...neighbourhoods, ...SHARES.general.neighbourhoods },
  ];
  const priced = withConflictsPriced(problem);
  // Overlapping equations leave a flip little to go to, and few products leave the linearisation tight.
  const hasEquations = problem.rows.lower.some((side, row) => side === problem.rows.upper[row]);
  if (!priced) {
    const relaxing = hasEquations && context.isSparse ? relaxationStrategies(context, budget) : [];
    return [...general, ...assigning, ...inBlocks, ...relaxing];
  }
  const shares = SHARES.conflicts;
  const specs: StrategySpec[] = [{ create: () => new VectorTabuSearch(context, priced), ...shares.vectorTabu }];
  if (canRelocate(priced))
    specs.push({ create: () => new Relocation(context, priced), ...COOLING, ...shares.relocation });
  return [...specs, ...general.map((spec) => ({ delay: shares.generalDelay, ...spec }))];
}
