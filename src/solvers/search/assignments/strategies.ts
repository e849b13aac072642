import type { Budget } from '../../../base/budget.js';
import { rowCount } from '../../../problem/problem.js';
import type { SearchContext, Strategy } from '../context.js';
import type { StrategySpec } from '../scheduler.js';
import { AssignmentAnnealing } from './annealing.js';
import { withPenaltiesAsRows } from './penalties.js';
import { findAssignment, type Assignment } from './structure.js';
import { AssignmentTabu } from './tabu.js';
import { SHARES } from './tuning.js';
import { AssignmentWalk } from './walk.js';

const FINISHED: Strategy = { work: () => ({ iterations: 1, reached: Infinity, isFinished: true }) };

export function assignmentStrategies(context: SearchContext, assignment: Assignment, budget: Budget): StrategySpec[] {
  const shares = assignment.isWhole ? SHARES.whole : SHARES.partial;
  return strategiesOn(context, budget, shares, () => new AssignmentWalk(context, context.problem, assignment));
}

/** For a problem without rows. They wait for a local minimum, and end at once unless that shows one-hot groups. */
export function penaltyStrategies(context: SearchContext, budget: Budget): StrategySpec[] {
  return strategiesOn(context, budget, SHARES.penalties, () => {
    const problem = withPenaltiesAsRows(context.problem, context.log.best?.x as Float64Array);
    const assignment = rowCount(problem) > 0 ? findAssignment(problem) : undefined;
    return assignment && new AssignmentWalk(context, problem, assignment);
  });
}

function strategiesOn(
  context: SearchContext,
  budget: Budget,
  shares: (typeof SHARES)[keyof typeof SHARES],
  createWalk: () => AssignmentWalk | undefined,
): StrategySpec[] {
  let shared: { walk: AssignmentWalk | undefined } | undefined;
  const create = (strategyOn: (walk: AssignmentWalk) => Strategy): Strategy => {
    shared ??= { walk: createWalk() };
    return shared.walk ? strategyOn(shared.walk) : FINISHED;
  };
  return [
    { create: () => create((walk) => new AssignmentAnnealing(context, walk, budget)), ...shares.annealing },
    { create: () => create((walk) => new AssignmentTabu(context, walk)), ...shares.tabu },
  ];
}
