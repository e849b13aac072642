import { setImmediate } from 'node:timers/promises';
import { Bandit } from '../../base/bandit.js';
import type { Budget } from '../../base/budget.js';
import type { Proof } from '../../problem/incumbents.js';
import { isPureBinary, variableCount } from '../../problem/problem.js';
import type { SearchContext } from './context.js';
import type { Member } from './portfolio.js';
import { FINISHED, type Strategy, type Turn } from './strategy.js';
import { BANDITS, SIZES, TURNS } from './tuning.js';

/** Gives turns to the strategies, more to those that do well, until the budget is spent or one has a proof. */
export async function runPortfolio(context: SearchContext, portfolio: readonly Member[]): Promise<Proof> {
  const { problem, budget, log } = context;
  const bandit = new Bandit<Member>(isPureBinary(problem) ? BANDITS.binary : BANDITS.mixed);
  const clock = new SearchClock(budget);
  const running = new Map<Member, Strategy | undefined>();
  let unfinished = portfolio;
  let opening: Member | undefined;
  const scheduleOf = (member: Member): Member['untilFeasible'] => (log.best ? member : member.untilFeasible);
  // A strategy that is slow to set up waits for as long as the running ones gain quickly.
  const setUpOf = (member: Member, now: number): number => {
    const cost = running.has(member) ? 0 : member.setUpSeconds / scheduleOf(member).share;
    return now < TURNS.longestWait * cost ? cost : 0;
  };
  const entries = isPureBinary(problem) ? 0 : variableCount(problem) + problem.rows.index.length;
  const shortest = TURNS.shortest * Math.max(1, entries / SIZES.entriesOfShortestTurn);
  while (!budget.isSpent(clock.iterations)) {
    // This lets in what the other threads report.
    if (context.peers) await setImmediate();
    context.exchangeWithPeers();
    if (context.peers?.hasProof) break;
    const startedAt = clock.now();
    const able = unfinished.filter(({ role }) => role !== (log.best ? 'start' : 'improve'));
    if (able.length === 0) break;
    const due = able.filter((member) => startedAt >= scheduleOf(member).delay);
    const member = opening ?? bandit.next(due.length > 0 ? due : able, (each) => setUpOf(each, startedAt));
    const length = Math.max(shortest, TURNS.growth * startedAt) * member.turnLength;
    const before = context.bestObjective;
    const turn: Turn = await context.recordTurn(member.name, () => {
      const strategy = running.get(member) ?? member.create();
      running.set(member, strategy);
      return strategy?.work(clock.slice(length)) ?? FINISHED;
    });
    const proof = turn.proof ?? (log.bound > -Infinity ? log.proofBy(log.bound) : undefined);
    if (proof) return proof;
    if (turn.isFinished) unfinished = unfinished.filter((other) => other !== member);
    clock.iterations += Math.max(1, turn.iterations);
    opening = turn.isOpening && clock.now() < member.opening ? member : undefined;
    if (opening) continue;
    const effort = Math.max(clock.now() - startedAt, length);
    if (log.best)
      bandit.reward(member, {
        before,
        after: context.bestObjective,
        reached: turn.reached,
        effort,
        isOneOff: member.startsAfresh,
      });
    bandit.charge(member, effort / scheduleOf(member).share, turn.weight);
  }
  return undefined;
}

/** The seconds since the search began. Under an iteration budget it counts iterations instead, so that a run repeats. */
class SearchClock {
  iterations = 0;
  private readonly isCounted: boolean;
  private readonly startedAt: number;

  constructor(private readonly budget: Budget) {
    this.isCounted = Number.isFinite(budget.iterations);
    this.startedAt = budget.elapsed();
  }

  now(): number {
    return this.isCounted ? this.iterations / TURNS.iterationsPerSecond : this.budget.elapsed() - this.startedAt;
  }

  slice(seconds: number): Budget {
    const { budget } = this;
    return budget.portion(
      this.isCounted
        ? { iterations: Math.min(Math.ceil(seconds * TURNS.iterationsPerSecond), budget.iterations - this.iterations) }
        : { seconds: Math.min(seconds, TURNS.maxShareOfRest * budget.remaining()) },
    );
  }
}
