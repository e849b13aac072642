import type { Budget } from '../../../base/budget.js';
import type { SearchContext } from '../context.js';
import { NeighbourhoodSearch } from '../neighbourhoods.js';
import { KINDS } from '../tuning.js';
import type { StrategySpec } from '../turns.js';
import { WindowAnnealing } from './annealing.js';
import { MixedContext } from './context.js';
import { Diving } from './diving.js';
import { MilpNeighbourhoods } from './milp-neighbourhoods.js';
import { Proving } from './proving.js';
import { MixedTabu } from './tabu.js';
import { TreeNeighbourhoods } from './tree-neighbourhoods.js';
import { SHARES } from './tuning.js';

/** The strategies that suit the objective. Of those that are equally due, the first has the turn. */
export function mixedStrategies(search: SearchContext, budget: Budget): StrategySpec[] {
  const mixed = new MixedContext(search, budget);
  const tabu = { create: () => new MixedTabu(mixed), ...SHARES.tabu };
  const tangents = { create: () => new NeighbourhoodSearch(search, budget), ...SHARES.tangents };
  if (!mixed.hasConvexRemainder) return [tabu, tangents];
  const isEnumerable = mixed.binaries.length <= KINDS.maxEnumeratedVariables;
  const proving = { create: () => new Proving(mixed), ...(isEnumerable ? SHARES.enumerating : SHARES.proving) };
  if (!mixed.models.convex) return [proving, tabu, tangents];
  return [
    { create: () => new Diving(mixed), ...SHARES.diving },
    proving,
    { create: () => new TreeNeighbourhoods(mixed), ...SHARES.trees },
    tabu,
    { create: () => new WindowAnnealing(mixed), ...SHARES.annealing },
    { create: () => new MilpNeighbourhoods(mixed), ...SHARES.milps },
  ];
}
