import type { Budget } from '../../base/budget.js';
import type { Random } from '../../base/random.js';
import { objectiveAt } from '../../problem/evaluate.js';
import type { IncumbentLog, Proof, Solution } from '../../problem/incumbents.js';
import {
  binariesOf,
  isPureBinary,
  rowCount,
  variableCount,
  type Problem,
  type SparseMatrix,
} from '../../problem/problem.js';
import { columnsOf, neighboursOf } from '../../problem/algebra/sparse.js';
import { offerCompleted } from '../continuous/complete.js';
import { COMPLETION_STEPS } from '../rounding/tuning.js';
import type { Guesser, Hints, SolveRequest } from '../solver.js';
import { ElitePool } from './elite-pool.js';
import type { Peers } from './peers.js';
import { recombine } from './recombination.js';
import { ELITE, SIZES } from './tuning.js';
import { recordTurn } from './turns.js';

/** One of the threads of a search. */
export interface ThreadPlace {
  readonly index: number;
  readonly count: number;
}

export interface ContextRequest extends Hints, Pick<SolveRequest, 'budget' | 'guesser' | 'onTurn'> {
  readonly peers?: Peers;
  /** Its place among threads that favour different strategies. */
  readonly thread?: ThreadPlace;
}

/** What the strategies of one search share. */
export class SearchContext {
  readonly problem: Problem;
  /** That of the whole search. */
  readonly budget: Budget;
  readonly binaries: readonly number[];
  readonly columns: SparseMatrix;
  readonly guesser: Guesser | undefined;
  readonly peers: Peers | undefined;
  readonly thread: ThreadPlace;
  private readonly pool = new ElitePool();
  private hints: Hints;
  private knownNeighbours: SparseMatrix | undefined;
  private guesses = 0;
  /** The best objective that the other threads know of, and how many incumbents came from them. */
  private bestShared = Infinity;
  private received = 0;

  constructor(
    readonly log: IncumbentLog,
    readonly random: Random,
    private readonly request: ContextRequest,
  ) {
    this.problem = log.problem;
    this.budget = request.budget;
    this.guesser = request.guesser;
    this.peers = request.peers;
    this.thread = request.thread ?? { index: 0, count: 1 };
    this.hints = request;
    this.binaries = binariesOf(log.problem);
    this.columns = columnsOf(log.problem);
  }

  /** Built when first needed, as the vectorised search can start without them. */
  get neighbours(): SparseMatrix {
    return (this.knownNeighbours ??= neighboursOf(this.problem));
  }

  /** Whether variables have so few products that a flip is cheap, and distant parts of a point are independent. */
  get isSparse(): boolean {
    return 2 * this.problem.terms.first.length < SIZES.sparseBelow * variableCount(this.problem);
  }

  get hasHints(): boolean {
    return this.hints.start !== undefined || this.hints.probabilities !== undefined;
  }

  get bestObjective(): number {
    return this.log.best?.objective ?? Infinity;
  }

  /** They replace the first ones. The strategies keep their state. */
  takeHints(hints: Hints): void {
    this.hints = hints;
    this.guesses = 0;
    if (hints.start) this.log.offer(hints.start);
  }

  recordTurn<Result>(name: string, work: () => Result | Promise<Result>): Promise<Result> {
    return recordTurn(name, this.log, this.request, work, () => this.received);
  }

  /** Offers the point, and then its binaries with their best continuous values. */
  complete(point: Float64Array): Promise<Proof> {
    this.log.offer(point);
    return offerCompleted(this.problem, point, this.log, this.budget.portion({ iterations: COMPLETION_STEPS }));
  }

  /** Takes a round's best point, which must be feasible, into the elite pool and the log. Gives its objective. */
  keep(x: Float64Array): number {
    const solution: Solution = { x, objective: objectiveAt(this.problem, x) };
    const best = this.log.best?.x;
    if (solution.objective < this.bestObjective) this.log.offer(x);
    if (best && this.isSparse) {
      // Without rows, a point's complement is often as good, as in max-cut, and it differs from the best in other places.
      for (const other of rowCount(this.problem) > 0 ? [x] : [x, x.map((value) => 1 - value)]) {
        const child = recombine(this, best, other);
        if (child) this.log.offer(child);
      }
    }
    this.addToPool(solution);
    return solution.objective;
  }

  addToPool(solution: Solution): void {
    if (this.pool.add(solution)) this.peers?.send(solution);
  }

  /** Takes in the solutions of the other threads, and tells them of a better one. */
  exchangeWithPeers(): void {
    const { log, peers } = this;
    if (!peers) return;
    // Of several, only the best need be checked.
    for (const solution of peers.takeSolutions().sort((a, b) => a.objective - b.objective)) {
      this.bestShared = Math.min(this.bestShared, solution.objective);
      if (solution.objective < this.bestObjective && log.offer(solution.x)) this.received++;
      if (isPureBinary(this.problem)) this.pool.add(solution);
    }
    if (!log.best || log.best.objective >= this.bestShared) return;
    this.bestShared = log.best.objective;
    peers.send(log.best);
  }

  /** The binaries from which to start a round: the hints first, and later mostly a crossover of the elite pool. */
  nextStart(): Float64Array {
    const { random, pool, problem } = this;
    const { start, probabilities } = this.hints;
    // The warm start has the number −1, and the rounded probabilities 0.
    const guess = this.guesses++ - (start ? 1 : 0);
    if (start && guess < 0) return start.map((value) => (value > 0.5 ? 1 : 0));
    if (pool.isReady() && random.next() < ELITE.crossoverChance) return pool.crossover(random);
    if (probabilities) return probabilities.map((chance) => (chance > (guess === 0 ? 0.5 : random.next()) ? 1 : 0));
    const ones = this.log.best?.x.reduce((sum, value) => sum + value, 0) ?? 0;
    return problem.linear.map(() => (random.next() * variableCount(problem) < ones ? 1 : 0));
  }
}
