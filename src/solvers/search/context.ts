import type { Budget } from '../../base/budget.js';
import type { Random } from '../../base/random.js';
import { objectiveAt } from '../../problem/evaluate.js';
import type { IncumbentLog, Proof, Solution } from '../../problem/incumbents.js';
import { isPureBinary, rowCount, variableCount, type Problem, type SparseMatrix } from '../../problem/problem.js';
import { columnsOf, neighboursOf } from '../../problem/sparse.js';
import { offerCompleted } from '../continuous/complete.js';
import type { Hints, LateHints } from '../solver.js';
import { ElitePool } from './elite-pool.js';
import type { Peers } from './peers.js';
import { recombine } from './recombination.js';
import { ELITE, KINDS, NEIGHBOURHOODS } from './tuning.js';

/** One way of searching. `runStrategies` gives each its turns. */
export interface Strategy {
  /** Works until the slice is spent, and gives the iterations that it used. */
  work(slice: Budget): Turn | Promise<Turn>;
}

export interface Turn {
  readonly iterations: number;
  /** The best objective that the strategy reached by its own moves in this turn. */
  readonly reached: number;
  readonly proof?: Proof;
  /** What its share is multiplied by, where the strategy knows better than its results so far. */
  readonly credit?: number;
  /** Whether its first attempt is still under way. */
  readonly isOpening?: boolean;
  /** Whether the strategy has nothing more to try. */
  readonly isFinished?: boolean;
}

/** What the strategies of one search share. */
export class SearchContext {
  private readonly pool = new ElitePool();
  readonly columns: SparseMatrix;
  private knownNeighbours: SparseMatrix | undefined;
  private guesses = 0;
  /** The best objective that the peers know of. */
  private bestShared = Infinity;

  constructor(
    readonly problem: Problem,
    readonly random: Random,
    readonly log: IncumbentLog,
    private hints: Hints & { readonly lateHints?: LateHints },
    private readonly peers?: Peers,
  ) {
    this.columns = columnsOf(problem);
  }

  /** Built when first needed, as the vectorised search can start without them. */
  get neighbours(): SparseMatrix {
    return (this.knownNeighbours ??= neighboursOf(this.problem));
  }

  /** Whether a variable has so few products that a flip costs next to nothing, and far parts of a point are independent. */
  get isSparse(): boolean {
    return 2 * this.problem.terms.first.length < KINDS.sparseBelow * variableCount(this.problem);
  }

  get hasHints(): boolean {
    return this.hints.start !== undefined || this.hints.probabilities !== undefined;
  }

  get bestObjective(): number {
    return this.log.best?.objective ?? Infinity;
  }

  /** Once they are due, they replace the hints that it began with. All that the search has learned stays. */
  async takeLateHints(): Promise<void> {
    const { lateHints } = this.hints;
    if (!lateHints?.after.isSpent()) return;
    this.hints = await lateHints.ask();
    this.guesses = 0;
    if (this.hints.start) this.log.offer(this.hints.start);
  }

  /** Offers the point, and the best one that has its binaries. */
  complete(point: Float64Array, whole: Budget): Promise<Proof> {
    this.log.offer(point);
    return offerCompleted(this.problem, point, this.log, whole.portion({ iterations: NEIGHBOURHOODS.completionSteps }));
  }

  /** Takes the end of a round, a feasible point, into the pool and the log. Gives its objective. */
  keep(x: Float64Array): number {
    const solution: Solution = { x, objective: objectiveAt(this.problem, x) };
    const best = this.log.best?.x;
    if (solution.objective < this.bestObjective) this.log.offer(x);
    if (best && this.isSparse) {
      // Without rows, the mirror image of a point is often as good, and its parts are others.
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
    const { peers, log } = this;
    if (!peers) return;
    for (const solution of peers.receive()) {
      this.bestShared = Math.min(this.bestShared, solution.objective);
      if (solution.objective < this.bestObjective) log.offer(solution.x);
      if (isPureBinary(this.problem)) this.pool.add(solution);
    }
    if (!log.best || log.best.objective >= this.bestShared) return;
    this.bestShared = log.best.objective;
    peers.send(log.best);
  }

  /** The binaries of a point from which to start a round: hints first, and later mostly children of the pool. */
  nextStart(): Float64Array {
    const { random, pool, problem } = this;
    const { start, probabilities } = this.hints;
    // The start, if there is one, comes before guess 0.
    const guess = this.guesses - (start ? 1 : 0);
    this.guesses++;
    if (start && guess < 0) return start.map((value) => (value > 0.5 ? 1 : 0));
    if (pool.isReady() && random.next() < ELITE.childChance) return pool.child(random);
    if (probabilities) return probabilities.map((chance) => (chance > (guess === 0 ? 0.5 : random.next()) ? 1 : 0));
    const ones = this.log.best?.x.reduce((sum, value) => sum + value, 0) ?? 0;
    return problem.linear.map(() => (random.next() * variableCount(problem) < ones ? 1 : 0));
  }
}
