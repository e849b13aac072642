import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { OutOfMemory } from '../../base/memory.js';
import { Random } from '../../base/random.js';
import { startThread, type WorkerHandle } from '../../base/workers.js';
import { IncumbentLog, type Outcome, type Verdict } from '../../problem/incumbents.js';
import type { Problem } from '../../problem/problem.js';
import { inSharedMemory, isLarge } from '../../problem/sharing.js';
import { UnsupportedProblem } from '../../problem/unsupported.js';
import { verdictOf, type Hints, type SolveRequest } from '../solver.js';
import type { TurnReport } from '../strategy-tally.js';
import { Peers } from './peers.js';
import { searchSolver, type SearchSetup } from './search.js';
import { THREADS } from './tuning.js';

interface SearchJob extends Hints, Pick<SearchSetup, 'settings' | 'thread'> {
  readonly seed: number;
  /** Without its names, which are slow to send. */
  readonly problem: Problem;
  /** When the budget's clock began, in milliseconds since 1970, as threads share no other clock. */
  readonly startedAt: number;
  readonly seconds: number;
  readonly iterations: number;
  readonly cancellation?: Int32Array;
  /** The name under which the threads share their solutions, if they do. */
  readonly channel?: string;
}

export interface SearchWorker {
  search(job: SearchJob): Promise<Verdict>;
}

export interface SearchEvents {
  incumbent(x: Float64Array, time: number): void;
  turn(report: TurnReport): void;
}

/**
 * Searches on this thread and on helpers, which favour different strategies and share their good solutions. Each gets the
 * user's own problem, as a proof rests on that. Under an iteration budget the result must not depend on which thread is
 * quicker, so they share nothing, and this one searches as a single thread would.
 */
export async function searchOnThreads(
  problem: Problem,
  request: SolveRequest,
  setup: SearchSetup,
  count: number,
): Promise<Outcome> {
  const { budget } = request;
  const log = new IncumbentLog(problem, budget, request.onIncumbent);
  const helpers = new Helpers(log, request, setup, count);
  const { isCounted, peers } = helpers;
  try {
    if (isCounted || (isLarge(problem) && problem.isBinary.includes(1))) helpers.start();
    const onTurn = (report: TurnReport): void => {
      setup.onTurn?.(report);
      if (budget.elapsed() > helpers.dueAt) helpers.start();
    };
    const own = await searchSolver({
      ...setup,
      onTurn,
      peers,
      thread: isCounted ? undefined : { index: 0, count },
    }).solve(problem, {
      ...request,
      onIncumbent: ({ x, time }) => log.offer(x, time),
    });
    const verdicts = [verdictOf(own), ...(verdictOf(own).proof ? [] : await helpers.verdicts())];
    for (const { bound = -Infinity } of verdicts) log.raiseBound(bound);
    const { proof } = verdicts.find((verdict) => verdict.proof) ?? {};
    return log.outcome({ proof, warning: own.warning });
  } finally {
    await helpers.stop();
  }
}

/** The further threads of a search. */
class Helpers {
  readonly isCounted: boolean;
  readonly peers: Peers | undefined;
  /** A small problem may be solved before a thread could start, so they wait for a moment. */
  readonly dueAt: number;
  private readonly channel: string | undefined;
  private readonly workers: WorkerHandle<SearchWorker>[] = [];
  private readonly searches: Promise<void>[] = [];
  private readonly ended: Verdict[] = [];
  /** Under an iteration budget, each one's best point. */
  private readonly held: Float64Array[] = [];
  private failure: Error | undefined;

  constructor(
    private readonly log: IncumbentLog,
    private readonly request: SolveRequest,
    private readonly setup: SearchSetup,
    private readonly count: number,
  ) {
    this.isCounted = Number.isFinite(request.budget.iterations);
    this.channel = this.isCounted ? undefined : randomUUID();
    this.peers = this.channel === undefined ? undefined : new Peers(this.channel);
    this.dueAt = request.budget.elapsed() + THREADS.delay;
  }

  start(): void {
    const { log, request, count, channel } = this;
    const { budget, seed, probabilities } = request;
    if (this.workers.length > 0 || budget.remaining() === 0) return;
    const shared = inSharedMemory(log.problem);
    const job = {
      problem: { ...shared, variableNames: [], rows: { ...shared.rows, names: [] } },
      settings: this.setup.settings,
      start: log.best?.x ?? request.start,
      probabilities,
      startedAt: Date.now() - 1000 * budget.elapsed(),
      seconds: budget.seconds,
      iterations: budget.iterations,
      cancellation: budget.cancellation,
      channel,
    };
    for (let index = 1; index < count; index++) {
      const incumbent = (x: Float64Array, time: number): void => {
        if (this.isCounted) this.held[index] = x;
        else log.offer(x, time);
      };
      const listeners = { incumbent, turn: (report: TurnReport) => this.setup.onTurn?.(report) };
      const worker = startThread<SearchWorker, SearchEvents>('#search-worker', listeners, { UnsupportedProblem });
      const search = worker.api.search({
        ...job,
        seed: new Random('thread', seed, index).seed(),
        thread: { index, count },
      });
      this.workers.push(worker);
      this.searches.push(
        search.then(
          (verdict) => this.note(index, verdict),
          (error: Error) => this.fail(error),
        ),
      );
    }
  }

  /** Of those that end in time. A proof ends the wait at once, unless the run must repeat. */
  async verdicts(): Promise<Verdict[]> {
    const { budget } = this.request;
    const all = Promise.all(this.searches).then(() => true);
    const lastCall = budget.seconds * (1 + THREADS.graceShare) + THREADS.graceSeconds;
    for (let isOver = false; !isOver && !this.peers?.hasProof && (this.isCounted || budget.elapsed() < lastCall);)
      isOver = await Promise.race([all, setTimeout(THREADS.watchMs, false)]);
    if (this.failure) throw this.failure;
    this.held.forEach((x) => this.log.offer(x));
    return this.ended.filter(Boolean);
  }

  async stop(): Promise<void> {
    this.peers?.close();
    await Promise.all(this.workers.map((worker) => worker.stop()));
  }

  private note(index: number, verdict: Verdict): void {
    this.ended[index] = verdict;
    if (verdict.proof && this.peers) this.peers.hasProof = true;
  }

  /** The others can do without a helper that has run out of memory. */
  private fail(error: Error): void {
    if (this.isCounted || !(error instanceof OutOfMemory)) this.failure ??= error;
  }
}
