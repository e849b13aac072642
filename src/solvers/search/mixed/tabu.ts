import type { Budget } from '../../../base/budget.js';
import type { Proof, Solution } from '../../../problem/incumbents.js';
import { centreOf, isPureBinary, variableCount, type Problem, type Rows } from '../../../problem/problem.js';
import { groupByLine, linesOfEntries, transpose } from '../../../problem/algebra/sparse.js';
import { Relaxation } from '../../convex/relaxation.js';
import { loosestGuess, roundedByPropagation } from '../../rounding/rounding.js';
import type { SearchContext } from '../context.js';
import { costOfRelaxing } from '../set-up-costs.js';
import { defineStrategy, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { rowUnits } from '../binary/row-prices.js';
import { RowState } from '../binary/row-state.js';
import { Chain } from './chain.js';
import { below, iterationsOf, mixedContextOf, type MixedContext } from './context.js';
import { ContinuousState } from './continuous-state.js';
import { BendersCuts } from './benders-cuts.js';
import { scattered } from './majorant.js';
import { MIXED, MIXED_TABU } from './tuning.js';

const options = {
  tenure: {
    meaning: 'The most moves that are added to a tenure at random',
    default: 6,
    minimum: 0,
    maximum: 1e6,
    type: 'integer',
  },
  patience: {
    meaning: 'The moves without progress that end a round',
    default: 25,
    minimum: 1,
    maximum: 1e9,
    type: 'integer',
  },
} as const;

/** Tabu search over the binaries of a mixed problem, which solves for the continuous variables after each move. */
export const mixedTabu = defineStrategy({
  appliesTo: ({ problem }) => !isPureBinary(problem),
  setUpCost: costOfRelaxing,
  options,
  create: (context, values) => new MixedTabu(mixedContextOf(context), values),
});

interface Move {
  readonly flips: readonly number[];
  readonly value: number;
}

class MixedTabu implements Strategy {
  private readonly binaries: readonly number[];
  private readonly context: SearchContext;
  private readonly state: ContinuousState;
  /** The rows that hold binaries alone, which chains keep feasible. */
  private readonly rows: RowState;
  private readonly weights: Float64Array;
  private readonly chain: Chain;
  private readonly cuts: BendersCuts;
  private readonly gains: Float64Array;
  private readonly tabuUntil: Float64Array;
  /** Absent unless the continuous part is convex. */
  private readonly solver: Relaxation | undefined;
  private value = Infinity;
  private roundValue = Infinity;
  private roundBest: Float64Array | undefined;
  /** A point that may beat the incumbent, and has yet to be solved exactly. */
  private candidate: Float64Array | undefined;
  private candidateValue = Infinity;
  private moves = 0;
  private lastProgress = -Infinity;
  private rounds = 0;
  /** Until its first descent reaches a local minimum. */
  private isOpening = true;
  /** The best objective when its last turn ended. */
  private knownBest = Infinity;

  constructor(
    private readonly mixed: MixedContext,
    private readonly values: ValuesOf<typeof options>,
  ) {
    const context = mixed.search;
    this.context = context;
    const n = variableCount(context.problem);
    const rows = binaryRowsOf(context.problem);
    this.binaries = context.binaries;
    this.state = new ContinuousState(context.problem);
    this.solver = mixed.majorant ? undefined : new Relaxation(context.problem);
    this.rows = new RowState(rows, transpose(rows, n));
    this.weights = rowUnits(context).map((unit) => 1 / unit);
    this.cuts = new BendersCuts(context.problem, this.binaries);
    this.gains = new Float64Array(n);
    this.tabuUntil = new Float64Array(n);
    this.chain = new Chain(this.rows, this.weights, context.random, (variable) =>
      this.isTabu(variable) ? Infinity : this.gains[variable],
    );
  }

  async work(slice: Budget): Promise<Turn> {
    let iterations = 0;
    let reached = Infinity;
    let proof: Proof;
    // It descends at once from a new incumbent of another strategy.
    if (this.context.bestObjective < below(this.knownBest)) {
      const { x } = this.context.log.best as Solution;
      if (this.solver?.warmUp(this.binaries, x, slice, MIXED.longestSolve) === false)
        return { iterations: iterationsOf(MIXED.longestSolve) };
      if (this.rounds > 0) this.startRound(false);
    }
    while (!proof && !slice.isSpent(iterations)) {
      if (this.moves - this.lastProgress > this.values.patience) this.startRound(this.rounds > 0);
      else this.move(slice);
      iterations += MIXED_TABU.iterationsPerMove;
      const isFeasible = this.rows.brokenCount === 0 && !this.state.isInfeasible;
      const margin = 1e-6 * Math.abs(this.value);
      if ((isFeasible || !this.context.log.best) && this.value + margin < this.roundValue) {
        this.roundValue = this.value;
        this.lastProgress = this.moves;
        this.roundBest = isFeasible ? this.state.x.slice() : undefined;
      }
      const isLeading = isFeasible && this.value + margin < Math.min(this.context.bestObjective, this.candidateValue);
      if (isLeading) {
        this.candidate = this.state.memory.slice();
        this.candidateValue = this.value;
      }
      if (!isLeading && this.moves > 0) this.isOpening = false;
      // Only the local minimum at the end of a descent is solved exactly.
      if (!isLeading || !this.context.log.best) proof = await this.report();
      if (isFeasible) reached = Math.min(reached, this.value - margin);
    }
    proof ??= await this.report();
    this.knownBest = this.context.bestObjective;
    return { iterations, reached, proof, isOpening: this.isOpening };
  }

  /** Starts from a hint or from the incumbent. A kick perturbs that by some random chains. */
  private startRound(isKicked: boolean): void {
    const { context, rows, state, binaries, chain } = this;
    const { problem, random } = context;
    if (this.roundBest) this.mixed.addParent(this.roundBest);
    this.roundBest = undefined;
    const best = this.rounds++ === 0 && context.hasHints ? undefined : context.log.best?.x;
    const start = best ?? (context.hasHints ? context.nextStart() : this.freshStart());
    for (const variable of binaries) if (rows.isOne(variable) !== start[variable] > 0) rows.flip(variable);
    this.tabuUntil.fill(0);
    for (const variable of binaries) this.gains[variable] = random.next();
    rows.mendInOrder(random.shuffled(binaries), this.weights);
    const ones = binaries.filter((variable) => rows.direction[variable] < 0).length;
    const kicks = isKicked ? 2 + random.below(Math.ceil(ones ** random.next())) : 0;
    for (let kick = 0; kick < kicks; kick++)
      if (!chain.build(binaries[random.below(binaries.length)], MIXED_TABU.longestChain)) chain.undo();
    const around = best && isKicked && !this.solver ? scattered(problem, best, random) : (best ?? centreOf(problem));
    state.moveTo(rows.point().map((value, variable) => (problem.isBinary[variable] ? value : around[variable])));
    this.value = this.settle();
    // If a kick made the point infeasible, the round ends at once, as another kick is cheaper than a repair.
    this.roundValue = Infinity;
    this.lastProgress = best && state.isInfeasible ? -Infinity : this.moves;
  }

  /** By turns, the binaries that leave the rows most slack, and the relaxation rounded up. */
  private freshStart(): Float64Array {
    const { problem, random } = this.context;
    const { relaxed } = this.mixed;
    if (relaxed && this.rounds % 2 === 0) return relaxed.map((value) => (value > 1e-6 ? 1 : 0));
    return roundedByPropagation(problem, loosestGuess(problem), random);
  }

  private move(slice: Budget): void {
    const { state, rows } = this;
    this.moves++;
    const here = state.memory.slice();
    this.cuts.moveTo(here);
    const sample = this.sampleOfBinaries();
    for (const variable of sample) this.gains[variable] = state.estimate([variable], here);
    const estimated = cheapest(this.movesFrom(sample), MIXED_TABU.movesEstimated).map(({ flips }) => ({
      flips,
      value: state.estimate(flips, here),
    }));
    const wasInfeasible = state.isInfeasible;
    let chosen: (Move & { memory: Float64Array }) | undefined;
    let settled = 0;
    let tried = 0;
    for (const { flips } of cheapest(estimated, MIXED_TABU.movesTried)) {
      if (slice.remaining() === 0 && tried++ >= MIXED_TABU.movesSolved) break;
      if (!this.cuts.allows(flips)) continue;
      state.memory.set(here);
      for (const variable of flips) state.flip(variable);
      const value = this.settle(chosen?.value, wasInfeasible);
      // An infeasible move does not count as solved, as its estimate could not have ruled it out.
      if (value === Infinity || (state.isInfeasible && !wasInfeasible)) {
        this.tabuUntil[flips[0]] = this.moves + MIXED_TABU.minTenure;
        continue;
      }
      if (!chosen || value < chosen.value) chosen = { flips, value, memory: state.memory.slice() };
      if (value < this.value || ++settled === MIXED_TABU.movesSolved || slice.isSpent()) break;
    }
    state.memory.set(chosen?.memory ?? here);
    this.value = chosen?.value ?? this.value;
    for (const variable of chosen?.flips ?? []) {
      rows.flip(variable);
      this.tabuUntil[variable] =
        this.moves +
        MIXED_TABU.minTenure +
        this.context.random.below(Math.min(this.values.tenure, this.binaries.length / 4));
    }
  }

  /** All binaries where they are few; otherwise a random part, with the ones first, as most moves need one. */
  private sampleOfBinaries(): readonly number[] {
    const { binaries, rows } = this;
    if (binaries.length <= MIXED_TABU.maxFlipsEstimated) return binaries;
    const order = this.context.random.shuffled(binaries);
    const having = (direction: number): number[] =>
      order.filter((variable) => rows.direction[variable] === direction).slice(0, MIXED_TABU.maxFlipsEstimated / 2);
    return [...having(-1), ...having(1)];
  }

  /** A chain from each flip, and swaps among the best rises and falls. */
  private movesFrom(sample: readonly number[]): Move[] {
    const { chain, rows, gains, cuts } = this;
    const brokenBefore = rows.brokenCount;
    const allowed = sample.filter((variable) => !this.isTabu(variable)).sort((a, b) => gains[a] - gains[b]);
    const moves = new Map<string, Move>();
    const consider = (flips: number[], value: number): void => {
      if (value < Infinity && rows.brokenCount <= brokenBefore && cuts.allows(flips))
        moves.set(flips.sort().join(), { flips, value });
    };
    for (const variable of allowed) {
      chain.build(variable, MIXED_TABU.longestChain);
      consider([...chain.flips.subarray(0, chain.length)], chain.cost);
      chain.undo();
    }
    const [rises, falls] = [1, -1].map((direction) =>
      allowed.filter((variable) => rows.direction[variable] === direction).slice(0, MIXED_TABU.swapCandidates),
    );
    const swaps = rises.flatMap((rise) => falls.map((fall) => [rise, fall]));
    const forbidden = allowed.filter((variable) => !cuts.allows([variable])).slice(0, 2 * MIXED_TABU.swapCandidates);
    const mended = forbidden.flatMap((variable) =>
      allowed
        .map((partner) => [variable, partner])
        .filter((pair) => pair[1] !== variable && cuts.allows(pair))
        .slice(0, MIXED_TABU.partners),
    );
    for (const pair of [...swaps, ...mended]) {
      for (const variable of pair) rows.flip(variable);
      consider([...pair], gains[pair[0]] + gains[pair[1]]);
      for (const variable of pair) rows.flip(variable);
    }
    return [...moves.values()];
  }

  private settle(cutoff?: number, needsViolation = true): number {
    const { state, solver } = this;
    if (!solver) return state.settle(MIXED_TABU.roughDescent, cutoff);
    const exact = state.settleExactly(solver, this.binaries, this.context.budget);
    if (typeof exact === 'number') return exact;
    if (exact === 'infeasible') this.cuts.learn(solver.contradiction());
    // Where the rows cannot be met, a short descent is enough to tell how far off they are.
    return needsViolation ? state.settle(MIXED_TABU.shortDescent) : Infinity;
  }

  private isTabu(variable: number): boolean {
    return this.tabuUntil[variable] > this.moves;
  }

  /** Gives the candidate's continuous variables their exact values, and offers it. */
  private report(): Promise<Proof> | undefined {
    const { state, candidate, solver, mixed } = this;
    if (!candidate) return undefined;
    const here = state.memory.slice();
    state.memory.set(candidate);
    if (!solver) state.settle(MIXED_TABU.fineDescent);
    const point = state.x.slice();
    state.memory.set(here);
    this.candidate = undefined;
    // The exact value may be higher than the estimate, which must then not cut off later points.
    this.candidateValue = Infinity;
    return solver ? mixed.offer(point) : this.context.complete(point);
  }
}

function cheapest(moves: Move[], count: number): Move[] {
  return moves.sort((a, b) => a.value - b.value).slice(0, count);
}

/** The rows, where each that has a continuous variable is replaced by an empty one without sides. */
function binaryRowsOf({ rows, isBinary }: Problem): Rows {
  const rowOf = linesOfEntries(rows);
  const mixed = new Set(rowOf.filter((_, entry) => !isBinary[rows.index[entry]]));
  const kept = <T extends Int32Array | Float64Array>(values: T): T =>
    values.filter((_, entry) => !mixed.has(rowOf[entry])) as T;
  return {
    ...groupByLine(rows.lower.length, kept(rowOf), kept(rows.index), kept(rows.value)),
    names: rows.names,
    lower: rows.lower.map((side, row) => (mixed.has(row) ? -Infinity : side)),
    upper: rows.upper.map((side, row) => (mixed.has(row) ? Infinity : side)),
  };
}
