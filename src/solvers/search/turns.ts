import type { Budget } from '../../base/budget.js';
import type { Proof } from '../../problem/incumbents.js';
import type { SearchContext, Strategy } from './context.js';
import { TURNS } from './tuning.js';

/** A strategy's part in one search. */
export interface StrategySpec {
  readonly create: () => Strategy;
  /** Its share of the effort before anything is known. */
  readonly share: number;
  /** Whether it can only improve a solution, and not find a first. */
  readonly needsSolution?: boolean;
  /** The effort, in first turns, that must pass before it starts. */
  readonly delay?: number;
  /** How many times longer than usual its turns are. */
  readonly stretch?: number;
}

/** The same while the search runs. */
interface StrategySlot extends StrategySpec {
  strategy?: Strategy;
  /** How far its share has grown or shrunk by its results. */
  credit: number;
  /** Effort spent, divided by the share that it had at the time. */
  debt: number;
}

/** Gives turns to the strategies, more to those that reach the best objective, until the budget is spent. */
export async function runStrategies(
  context: SearchContext,
  specs: readonly StrategySpec[],
  budget: Budget,
): Promise<Proof> {
  const slots: StrategySlot[] = specs.map((spec) => ({ ...spec, credit: 1, debt: 0 }));
  // Under an iteration budget the clock must decide nothing, or a run would not repeat.
  const isCounted = Number.isFinite(budget.iterations);
  const startedAt = budget.elapsed();
  let iterations = 0;
  const effort = (): number =>
    isCounted ? iterations / TURNS.first.iterations : (budget.elapsed() - startedAt) / TURNS.first.seconds;
  while (!budget.isSpent(iterations)) {
    await context.takeLateHints();
    const spent = effort();
    const ready = slots.filter(({ needsSolution, delay = 0 }) =>
      context.log.best ? spent >= delay : !needsSolution && spent >= delay / TURNS.hasteWithoutSolution,
    );
    const next = ready.reduce((a, b) => (b.debt < a.debt ? b : a));
    const length = Math.max(1, TURNS.growth * spent) * (next.stretch ?? 1);
    const before = context.bestObjective;
    next.strategy ??= next.create();
    const turn = await next.strategy.work(
      budget.portion(
        isCounted
          ? { iterations: Math.min(Math.ceil(length * TURNS.first.iterations), budget.iterations - iterations) }
          : { seconds: Math.min(length * TURNS.first.seconds, TURNS.lastShare * budget.remaining()) },
      ),
    );
    if (turn.proof) return turn.proof;
    iterations += Math.max(1, turn.iterations);
    const factor = creditFactor(before, context.bestObjective, turn.reached);
    if (context.log.best) next.credit = Math.max(TURNS.minCredit, Math.min(TURNS.maxCredit, next.credit * factor));
    next.debt += Math.max(effort() - spent, length) / (next.share * next.credit);
  }
  return undefined;
}

/** `before` and `best` are the best objective of all strategies before the turn and after it. */
function creditFactor(before: number, best: number, reached: number): number {
  const margin = 1e-7 * Math.abs(best);
  if (best < before - margin) return TURNS.creditForBetter;
  return reached <= best + margin ? TURNS.creditForEqual : TURNS.creditForWorse;
}
