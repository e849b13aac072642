import { randomUUID } from 'node:crypto';
import { Random } from '../../base/random.js';
import { startThread } from '../../base/workers.js';
import { IncumbentLog, type Outcome, type Verdict } from '../../problem/incumbents.js';
import type { Problem } from '../../problem/problem.js';
import { UnsupportedProblem } from '../../problem/unsupported.js';
import type { Hints, SolveRequest } from '../solver.js';
import type { TurnReport } from './context.js';
import type { SearchSetup } from './search.js';

interface SearchJob extends Hints, Pick<SearchSetup, 'settings' | 'thread'> {
  readonly seed: number;
  readonly problem: Problem;
  /** In milliseconds since 1970, as threads share no other clock. */
  readonly deadline: number;
  readonly iterations: number;
  readonly cancellation?: Int32Array;
  /** The name under which the threads share their solutions, if they do. */
  readonly channel?: string;
}

export interface SearchWorker {
  search(job: SearchJob): Promise<Verdict>;
}

export interface SearchEvents {
  incumbent(x: Float64Array): void;
  turn(report: TurnReport): void;
}

/**
 * Searches that favour different strategies and share their good solutions. Each gets the user's own problem, as a proof
 * rests on that. Under an iteration budget the result must not depend on which thread is quicker, so they share
 * nothing, and the first is the one that a single thread would make.
 */
export async function searchOnThreads(
  problem: Problem,
  request: SolveRequest,
  { settings, onTurn }: SearchSetup,
  threads: number,
): Promise<Outcome> {
  const { budget, seed, start, probabilities } = request;
  const log = new IncumbentLog(problem, budget, request.onIncumbent);
  if (start) log.offer(start);
  const { iterations, cancellation } = budget;
  const deadline = Date.now() + 1000 * budget.remaining();
  const isCounted = Number.isFinite(iterations);
  const channel = isCounted ? undefined : randomUUID();
  const job = { problem, settings, start, probabilities, iterations, cancellation, deadline, channel };
  const held: (Float64Array | undefined)[] = [];
  const workers = Array.from({ length: threads }, (_, index) =>
    startThread<SearchWorker, SearchEvents>(
      '#search-worker',
      {
        incumbent(x) {
          if (isCounted && index > 0) held[index] = x;
          else log.offer(x);
        },
        turn: (report) => onTurn?.(report),
      },
      { UnsupportedProblem },
    ),
  );
  const searches = workers.map(({ api }, index) =>
    api.search({
      ...job,
      seed: index === 0 ? seed : new Random('thread', seed, index).seed(),
      thread: isCounted && index === 0 ? undefined : { index, count: threads },
    }),
  );
  try {
    const verdict = await (isCounted ? verdictOfAll(searches) : firstProof(searches));
    for (const x of held) if (x) log.offer(x);
    return log.outcome(verdict);
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}

async function verdictOfAll(searches: readonly Promise<Verdict>[]): Promise<Verdict> {
  const verdicts = await Promise.all(searches);
  return verdicts.find(({ proof }) => proof) ?? verdicts[0];
}

/** A proof ends the wait at once. */
function firstProof(searches: readonly Promise<Verdict>[]): Promise<Verdict> {
  const all = verdictOfAll(searches);
  // A search that ends without a proof waits for the others.
  const proofs = searches.map(async (search) => ((await search).proof ? search : all));
  return Promise.race([...proofs, all]);
}
