import type { Budget } from '../../base/budget.js';
import type { Proof } from '../../problem/incumbents.js';
import type { SearchContext, Strategy } from './context.js';
import type { Credit } from './credit.js';
import { THREADS, TURNS } from './tuning.js';

/** A strategy's part in one search. */
export interface StrategySpec {
  readonly create: () => Strategy;
  /** Its share of the effort before anything is known. */
  readonly share: number;
  /** Its share until there is a solution, if that is another. */
  readonly shareWithoutSolution?: number;
  /** Whether it can only improve a solution, and not find a first. */
  readonly needsSolution?: boolean;
  /** The effort, in first turns, that must pass before it starts. */
  readonly delay?: number;
  /** Its delay until there is a solution, if that is not just a part of the other. */
  readonly delayWithoutSolution?: number;
  /** Until the search has had this effort, it keeps the turn through its first attempt, at no cost to its share. */
  readonly opening?: number;
  /** Whether it rests on a structure that may prove absent, and then ends at once. */
  readonly isGuess?: boolean;
  /** How many times longer than usual its turns are. */
  readonly stretch?: number;
}

/** The same while the search runs. */
interface StrategySlot extends StrategySpec {
  readonly place: number;
  strategy?: Strategy;
  /** Effort spent, divided by the share that it had at the time. */
  debt: number;
}

/** One of the threads of a search. */
export interface ThreadPlace {
  readonly index: number;
  readonly count: number;
}

/** The leading strategies are dealt out to the threads, so that each gets long turns on one and few on the others. */
export function favouredBy(thread: ThreadPlace | undefined, specs: readonly StrategySpec[]): readonly StrategySpec[] {
  if (!thread) return specs;
  // A guess may end at once, which would leave its thread without a favourite. So all threads favour it.
  const sure = specs.filter(({ isGuess }) => !isGuess).sort((a, b) => b.share - a.share);
  const leaders = sure.filter(({ share }) => share >= THREADS.leadingShare * sure[0].share);
  const hands = Math.min(thread.count, leaders.length);
  const own = leaders.filter((_, rank) => rank % hands === thread.index % hands);
  return specs.map((spec) =>
    own.includes(spec) || spec.isGuess ? { ...spec, share: THREADS.favour * spec.share } : spec,
  );
}

/** Gives turns to the strategies, more to those that do well, until the budget is spent. */
export async function runStrategies(
  context: SearchContext,
  specs: readonly StrategySpec[],
  budget: Budget,
  credit: Credit,
): Promise<Proof> {
  const slots: StrategySlot[] = specs.map((spec, place) => ({ ...spec, place, debt: 0 }));
  // Under an iteration budget the clock must decide nothing, or a run would not repeat.
  const isCounted = Number.isFinite(budget.iterations);
  const startedAt = budget.elapsed();
  let iterations = 0;
  let opening: StrategySlot | undefined;
  const effort = (): number =>
    isCounted ? iterations / TURNS.first.iterations : (budget.elapsed() - startedAt) / TURNS.first.seconds;
  while (!budget.isSpent(iterations)) {
    await context.takeLateHints();
    context.exchangeWithPeers();
    const spent = effort();
    const able = slots.filter(({ needsSolution }) => context.log.best || !needsSolution);
    const due = able.filter(
      ({ delay = 0, delayWithoutSolution = delay / TURNS.hasteWithoutSolution }) =>
        spent >= (context.log.best ? delay : delayWithoutSolution),
    );
    const ready = due.length > 0 ? due : able;
    const next: StrategySlot = opening ?? ready.reduce((a, b) => (b.debt < a.debt ? b : a));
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
    if (turn.isFinished) slots.splice(slots.indexOf(next), 1);
    iterations += Math.max(1, turn.iterations);
    opening = turn.isOpening && effort() < (next.opening ?? 0) ? next : undefined;
    if (opening) continue;
    const used = Math.max(effort() - spent, length);
    if (context.log.best)
      credit.record(next.place, { before, best: context.bestObjective, reached: turn.reached, effort: used });
    const share = context.log.best ? next.share : (next.shareWithoutSolution ?? next.share);
    next.debt += used / (share * (turn.credit ?? credit.of(next.place)));
  }
  return undefined;
}
