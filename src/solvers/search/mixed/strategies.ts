import type { Budget } from '../../../base/budget.js';
import { rowCount, variableCount } from '../../../problem/problem.js';
import type { SearchContext } from '../context.js';
import { NeighbourhoodSearch } from '../neighbourhoods.js';
import { KINDS } from '../tuning.js';
import type { StrategySpec } from '../scheduler.js';
import { WindowAnnealing } from '../windows/annealing.js';
import { MixedContext } from './context.js';
import { Diving } from './diving.js';
import { MilpNeighbourhoods } from '../windows/milp.js';
import { Proving } from './branch-and-bound.js';
import { MixedTabu } from './tabu.js';
import { TreeNeighbourhoods } from '../windows/descent.js';
import { BINARY_SHARES, DIVING, LINES_OF_A_DELAY, SHARES, TABU } from './tuning.js';

/** The strategies that suit the objective. Of those that are equally due, the first has the turn. */
export function mixedStrategies(search: SearchContext, budget: Budget): StrategySpec[] {
  return delayedBySize(search, suited(new MixedContext(search, budget)));
}

/** For a problem of binaries alone, whose rows may be too tight for single flips. */
export function relaxationStrategies(search: SearchContext, budget: Budget): StrategySpec[] {
  const mixed = new MixedContext(search, budget);
  return delayedBySize(search, [
    { create: () => new Diving(mixed), ...BINARY_SHARES.diving },
    { create: () => new TreeNeighbourhoods(mixed), ...BINARY_SHARES.trees },
  ]);
}

function delayedBySize({ problem }: SearchContext, specs: StrategySpec[]): StrategySpec[] {
  const factor = Math.max(1, (variableCount(problem) + rowCount(problem)) / LINES_OF_A_DELAY);
  return specs.map(({ delay, delayWithoutSolution, opening, ...spec }) => ({
    ...spec,
    opening: opening && opening * factor,
    delay: delay && delay * factor,
    delayWithoutSolution: delayWithoutSolution && delayWithoutSolution * factor,
  }));
}

function suited(mixed: MixedContext): StrategySpec[] {
  const { search, budget } = mixed;
  const tabu = { create: () => new MixedTabu(mixed), ...SHARES.tabu };
  const tangents = { create: () => new NeighbourhoodSearch(search, budget), ...SHARES.tangents };
  const isEnumerable = mixed.binaries.length <= KINDS.maxEnumeratedVariables;
  const proving = { create: () => new Proving(mixed), ...(isEnumerable ? SHARES.enumerating : SHARES.proving) };
  if (!mixed.model) return mixed.majorant ? [tabu, tangents] : [proving, tabu, tangents];
  const diving = { create: () => new Diving(mixed), ...SHARES.diving, opening: DIVING.opening };
  const trees = { create: () => new TreeNeighbourhoods(mixed), ...SHARES.trees };
  const annealing = { create: () => new WindowAnnealing(mixed), ...SHARES.annealing };
  if (mixed.majorant) return [diving, trees, tabu, annealing, { ...tangents, ...SHARES.milps }];
  const isSmall = mixed.binaries.length <= TABU.maxFlipsEstimated;
  return [
    ...(isSmall ? [{ ...tabu, opening: TABU.opening }, diving] : [diving, tabu]),
    proving,
    trees,
    annealing,
    { create: () => new MilpNeighbourhoods(mixed), ...SHARES.milps },
  ];
}
