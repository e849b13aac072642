import type { Budget } from '../../base/budget.js';
import type { Proof } from '../../problem/incumbents.js';
import type { Hunt, Strategy } from './context.js';

export interface Entrant {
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

interface Standing extends Entrant {
  strategy?: Strategy;
  /** How far its share has grown or shrunk by its results. */
  credit: number;
  /** Effort spent, divided by the share that it had at the time. */
  debt: number;
}

const FIRST_TURN = { seconds: 0.02, iterations: 2000 };
/** Turns grow to this part of the effort so far, so that annealing cools more slowly as the search goes on. */
const TURN_SHARE = 0.08;
/** A turn takes at most this part of the time left, as a cooling reports when it ends and a late find does not count. */
const LAST_TURN_SHARE = 0.95;
const LEAST_CREDIT = 0.15;
const MOST_CREDIT = 4;

/** Gives turns to the strategies, more to those that reach the best objective, until the budget is spent. */
export async function runPortfolio(hunt: Hunt, entrants: readonly Entrant[], budget: Budget): Promise<Proof> {
  const standings: Standing[] = entrants.map((entrant) => ({ ...entrant, credit: 1, debt: 0 }));
  // Under an iteration budget the clock must decide nothing, or a run would not repeat.
  const isCounted = Number.isFinite(budget.iterations);
  const startedAt = budget.elapsed();
  let iterations = 0;
  const effort = (): number =>
    isCounted ? iterations / FIRST_TURN.iterations : (budget.elapsed() - startedAt) / FIRST_TURN.seconds;
  while (!budget.isSpent(iterations)) {
    const spent = effort();
    const ready = standings.filter(({ needsSolution, delay = 0 }) =>
      hunt.log.best ? spent >= delay : !needsSolution && spent >= delay / 5,
    );
    const next = ready.reduce((a, b) => (b.debt < a.debt ? b : a));
    const length = Math.max(1, TURN_SHARE * spent) * (next.stretch ?? 1);
    const before = hunt.bestObjective;
    next.strategy ??= next.create();
    const turn = await next.strategy.work(
      budget.portion(
        isCounted
          ? { iterations: Math.min(Math.ceil(length * FIRST_TURN.iterations), budget.iterations - iterations) }
          : { seconds: Math.min(length * FIRST_TURN.seconds, LAST_TURN_SHARE * budget.remaining()) },
      ),
    );
    if (turn.proof) return turn.proof;
    iterations += Math.max(1, turn.iterations);
    const factor = creditFactor(before, hunt.bestObjective, turn.reached);
    if (hunt.log.best) next.credit = Math.max(LEAST_CREDIT, Math.min(MOST_CREDIT, next.credit * factor));
    next.debt += Math.max(effort() - spent, length) / (next.share * next.credit);
  }
  return undefined;
}

/** `before` and `best` are the best objective of all strategies before the turn and after it. */
function creditFactor(before: number, best: number, reached: number): number {
  const margin = 1e-7 * Math.abs(best);
  if (best < before - margin) return 1.5;
  return reached <= best + margin ? 1 : 0.75;
}
