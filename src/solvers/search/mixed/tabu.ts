import type { Budget } from '../../../base/budget.js';
import type { Proof } from '../../../problem/incumbents.js';
import { binariesOf, centreOf, variableCount, type Problem, type Rows } from '../../../problem/problem.js';
import { Domains } from '../../../problem/propagation.js';
import { groupByLine, linesOfEntries, transpose } from '../../../problem/sparse.js';
import { Relaxation } from '../../convex/relaxation.js';
import type { SearchContext, Strategy, Turn } from '../context.js';
import { rowUnits } from '../binary/row-prices.js';
import { RowState } from '../binary/row-state.js';
import { Chain } from './chain.js';
import { below, type MixedContext } from './context.js';
import { ContinuousState } from './continuous-state.js';
import { LearnedRows } from './learned-rows.js';
import { scattered } from './majorant.js';
import { fixLoosely } from './rounding.js';
import { TABU } from './tuning.js';

interface Move {
  readonly flips: readonly number[];
  readonly value: number;
}

/** Tabu search over the binaries of a mixed problem, with the continuous variables at their best for each point. */
export class MixedTabu implements Strategy {
  private readonly binaries: number[];
  private readonly context: SearchContext;
  private readonly state: ContinuousState;
  /** The rows that hold binaries alone, which chains keep feasible. */
  private readonly rows: RowState;
  private readonly weights: Float64Array;
  private readonly chain: Chain;
  private readonly learned: LearnedRows;
  private readonly gains: Float64Array;
  private readonly tabuUntil: Float64Array;
  /** Absent unless the continuous part is convex. */
  private readonly solver: Relaxation | undefined;
  private value = Infinity;
  private roundValue = Infinity;
  private roundBest: Float64Array | undefined;
  /** A point that may beat the best solution, and has yet to be made exact. */
  private candidate: Float64Array | undefined;
  private candidateValue = Infinity;
  private moves = 0;
  private lastProgress = -Infinity;
  private rounds = 0;
  /** Until the foot of its first descent. */
  private isOpening = true;
  /** The best objective when its last turn ended. */
  private knownBest = Infinity;

  constructor(private readonly mixed: MixedContext) {
    const context = mixed.search;
    this.context = context;
    const n = variableCount(context.problem);
    const rows = binaryRowsOf(context.problem);
    this.binaries = binariesOf(context.problem);
    this.state = new ContinuousState(context.problem);
    this.solver = mixed.majorant ? undefined : new Relaxation(context.problem);
    this.rows = new RowState(rows, transpose(rows, n));
    this.weights = rowUnits(context).map((unit) => 1 / unit);
    this.learned = new LearnedRows(context.problem, this.binaries);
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
    // What another strategy has found is descended from at once, as it is.
    if (this.rounds > 0 && this.context.bestObjective < below(this.knownBest)) this.startRound(false);
    while (!proof && !slice.isSpent(iterations)) {
      if (this.moves - this.lastProgress > TABU.patience) this.startRound(this.rounds > 0);
      else this.move(slice);
      iterations += TABU.iterationsPerMove;
      const isSound = this.rows.brokenCount === 0 && !this.state.isUnmet;
      const margin = 1e-6 * Math.abs(this.value);
      if ((isSound || !this.context.log.best) && this.value + margin < this.roundValue) {
        this.roundValue = this.value;
        this.lastProgress = this.moves;
        this.roundBest = isSound ? this.state.x.slice() : undefined;
      }
      const isLeading = isSound && this.value + margin < Math.min(this.context.bestObjective, this.candidateValue);
      if (isLeading) {
        this.candidate = this.state.memory.slice();
        this.candidateValue = this.value;
      }
      if (!isLeading && this.moves > 0) this.isOpening = false;
      // A descent is made exact once, at its foot.
      if (!isLeading || !this.context.log.best) proof = await this.report();
      if (isSound) reached = Math.min(reached, this.value - margin);
    }
    proof ??= await this.report();
    this.knownBest = this.context.bestObjective;
    return { iterations, reached, proof, isOpening: this.isOpening };
  }

  /** Starts from a hint, or from the best solution. A kick is some random chains. */
  private startRound(isKicked: boolean): void {
    const { context, rows, state, binaries, chain } = this;
    const { problem, random } = context;
    if (this.roundBest) this.mixed.addRival(this.roundBest);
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
      if (!chain.build(binaries[random.below(binaries.length)], TABU.longestChain)) chain.undo();
    const around = best && isKicked && !this.solver ? scattered(problem, best, random) : (best ?? centreOf(problem));
    state.moveTo(rows.point().map((value, variable) => (problem.isBinary[variable] ? value : around[variable])));
    this.value = this.settle();
    // With a solution in hand, another kick is cheaper than finding the way back from one that went too far.
    this.roundValue = Infinity;
    this.lastProgress = best && state.isUnmet ? -Infinity : this.moves;
  }

  /** The rows' loosest binaries; after that the relaxation's, with every one that it uses at all turned on. */
  private freshStart(): Float64Array {
    const { problem, random } = this.context;
    const { relaxed } = this.mixed;
    if (relaxed && this.rounds % 2 === 0) return relaxed.map((value) => (value > 1e-6 ? 1 : 0));
    const domains = new Domains(problem);
    fixLoosely(problem, domains, random);
    return domains.lower;
  }

  private move(slice: Budget): void {
    const { state, rows } = this;
    this.moves++;
    const here = state.memory.slice();
    this.learned.standAt(here);
    const sample = this.sampleOfBinaries();
    for (const variable of sample) this.gains[variable] = state.estimate([variable], here);
    const estimated = cheapest(this.movesFrom(sample), TABU.movesEstimated).map(({ flips }) => ({
      flips,
      value: state.estimate(flips, here),
    }));
    const wasUnmet = state.isUnmet;
    let chosen: (Move & { memory: Float64Array }) | undefined;
    let settled = 0;
    for (const { flips } of cheapest(estimated, TABU.movesTried)) {
      if (!this.learned.allows(flips)) continue;
      state.memory.set(here);
      for (const variable of flips) state.flip(variable);
      const value = this.settle(chosen?.value, wasUnmet);
      // An estimate cannot see that the rows are impossible to meet, so such a move does not use up a place.
      if (value === Infinity || (state.isUnmet && !wasUnmet)) {
        this.tabuUntil[flips[0]] = this.moves + TABU.minTenure;
        continue;
      }
      if (!chosen || value < chosen.value) chosen = { flips, value, memory: state.memory.slice() };
      if (value < this.value || ++settled === TABU.movesSettled || slice.isSpent()) break;
    }
    state.memory.set(chosen?.memory ?? here);
    this.value = chosen?.value ?? this.value;
    for (const variable of chosen?.flips ?? []) {
      rows.flip(variable);
      this.tabuUntil[variable] =
        this.moves + TABU.minTenure + this.context.random.below(Math.min(TABU.tenureSpread, this.binaries.length / 4));
    }
  }

  /** All binaries where they are few; otherwise a random part, with the ones first, as most moves need one. */
  private sampleOfBinaries(): number[] {
    const { binaries, rows } = this;
    if (binaries.length <= TABU.maxFlipsEstimated) return binaries;
    const order = this.context.random.shuffled(binaries);
    const having = (direction: number): number[] =>
      order.filter((variable) => rows.direction[variable] === direction).slice(0, TABU.maxFlipsEstimated / 2);
    return [...having(-1), ...having(1)];
  }

  /** A chain from each flip, and swaps among the best rises and falls. */
  private movesFrom(sample: readonly number[]): Move[] {
    const { chain, rows, gains, learned } = this;
    const brokenBefore = rows.brokenCount;
    const allowed = sample.filter((variable) => !this.isTabu(variable)).sort((a, b) => gains[a] - gains[b]);
    const moves = new Map<string, Move>();
    const consider = (flips: number[], value: number): void => {
      if (value < Infinity && rows.brokenCount <= brokenBefore && learned.allows(flips))
        moves.set(flips.sort().join(), { flips, value });
    };
    for (const variable of allowed) {
      chain.build(variable, TABU.longestChain);
      consider([...chain.flips.subarray(0, chain.length)], chain.cost);
      chain.undo();
    }
    const [rises, falls] = [1, -1].map((direction) =>
      allowed.filter((variable) => rows.direction[variable] === direction).slice(0, TABU.swapCandidates),
    );
    const swaps = rises.flatMap((rise) => falls.map((fall) => [rise, fall]));
    const forbidden = allowed.filter((variable) => !learned.allows([variable])).slice(0, 2 * TABU.swapCandidates);
    const mended = forbidden.flatMap((variable) =>
      allowed
        .map((partner) => [variable, partner])
        .filter((pair) => pair[1] !== variable && learned.allows(pair))
        .slice(0, TABU.partners),
    );
    for (const pair of [...swaps, ...mended]) {
      for (const variable of pair) rows.flip(variable);
      consider([...pair], gains[pair[0]] + gains[pair[1]]);
      for (const variable of pair) rows.flip(variable);
    }
    return [...moves.values()];
  }

  private settle(cutoff?: number, isUnmetOfUse = true): number {
    const { state, solver } = this;
    if (!solver) return state.settle(TABU.roughDescent, cutoff);
    const exact = state.settleExactly(solver, this.binaries, this.mixed.budget);
    if (typeof exact === 'number') return exact;
    if (exact === 'infeasible') this.learned.learn(solver.contradiction());
    // Where the rows cannot be met, a short descent is enough to tell how far off they are.
    return isUnmetOfUse ? state.settle(TABU.shortDescent) : Infinity;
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
    if (!solver) state.settle(TABU.fineDescent);
    const point = state.x.slice();
    state.memory.set(here);
    this.candidate = undefined;
    // A value that proves false must not bar the points that follow.
    this.candidateValue = Infinity;
    return solver ? mixed.offer(point) : mixed.complete(point);
  }
}

function cheapest(moves: Move[], count: number): Move[] {
  return moves.sort((a, b) => a.value - b.value).slice(0, count);
}

/** The rows, with those that hold a continuous variable emptied and opened. */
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
