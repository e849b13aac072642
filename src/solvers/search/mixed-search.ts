import type { Budget } from '../../base/budget.js';
import { gradientAt } from '../../problem/evaluate.js';
import { withImpliedBounds } from '../../problem/implied-bounds.js';
import type { Proof } from '../../problem/incumbents.js';
import { binariesOf, centreOf, variableCount, type Problem, type Rows } from '../../problem/problem.js';
import { groupByLine, linesOfEntries, transpose } from '../../problem/sparse.js';
import { substituteTiedVariables, type Substitution } from '../../problem/substitution.js';
import { completeContinuous } from '../continuous/complete.js';
import { withinReach } from '../continuous/minimise.js';
import { LinearProgram } from '../highs/linear-program.js';
import { Chain } from './chains.js';
import type { SearchContext, Strategy, Turn } from './context.js';
import { ContinuousState } from './continuous-state.js';
import { rowUnits } from './row-prices.js';
import { RowState } from './row-state.js';
import { MIXED } from './tuning.js';

interface Move {
  readonly flips: readonly number[];
  readonly value: number;
}

/** Tabu search over the binaries of a mixed problem, with the continuous variables at their best for each point. */
export class MixedSearch implements Strategy {
  private readonly binaries: number[];
  private readonly substitution: Substitution;
  private readonly state: ContinuousState;
  /** The rows that hold binaries alone, which chains keep feasible. */
  private readonly rows: RowState;
  private readonly weights: Float64Array;
  private readonly chain: Chain;
  private readonly gains: Float64Array;
  private readonly tabuUntil: Float64Array;
  /** Open during a turn, if the continuous variables are linear. */
  private program: LinearProgram | undefined;
  private value = Infinity;
  private roundValue = Infinity;
  /** A point that may beat the best solution, and has yet to be made exact. */
  private candidate: Float64Array | undefined;
  private candidateValue = Infinity;
  private moves = 0;
  private lastProgress = -Infinity;
  private rounds = 0;

  constructor(
    private readonly context: SearchContext,
    private readonly whole: Budget,
  ) {
    const n = variableCount(context.problem);
    const rows = binaryRowsOf(context.problem);
    this.binaries = binariesOf(context.problem);
    this.substitution = substituteTiedVariables(context.problem);
    this.state = new ContinuousState(this.substitution.problem);
    this.rows = new RowState(rows, transpose(rows, n));
    this.weights = rowUnits(context).map((unit) => 1 / unit);
    this.gains = new Float64Array(n);
    this.tabuUntil = new Float64Array(n);
    this.chain = new Chain(this.rows, this.weights, context.random, (variable) =>
      this.isTabu(variable) ? Infinity : this.gains[variable],
    );
  }

  work(slice: Budget): Promise<Turn> {
    const { problem } = this.substitution;
    return isLinearInContinuous(problem)
      ? LinearProgram.over(problem, (program) => this.walk(slice, program))
      : this.walk(slice);
  }

  private async walk(slice: Budget, program?: LinearProgram): Promise<Turn> {
    this.program = program;
    let iterations = 0;
    let reached = Infinity;
    let proof: Proof;
    while (!proof && !slice.isSpent(iterations)) {
      if (this.moves - this.lastProgress > MIXED.patience) await this.startRound();
      else this.move(slice);
      iterations += MIXED.iterationsPerMove;
      const isSound = this.rows.brokenCount === 0 && !this.state.isUnmet;
      const margin = 1e-6 * Math.abs(this.value);
      if ((isSound || !this.context.log.best) && this.value + margin < this.roundValue) {
        this.roundValue = this.value;
        this.lastProgress = this.moves;
      }
      const isLeading = isSound && this.value + margin < Math.min(this.context.bestObjective, this.candidateValue);
      if (isLeading) {
        this.candidate = this.state.memory.slice();
        this.candidateValue = this.value;
      }
      // A descent is made exact once, at its foot.
      if (!isLeading || !this.context.log.best) proof = await this.report();
      if (isSound) reached = Math.min(reached, this.value - margin);
    }
    return { iterations, reached, proof: proof ?? (await this.report()) };
  }

  /** Starts from a hint, or from the best solution after some random chains. */
  private async startRound(): Promise<void> {
    const { context, rows, state, binaries, chain } = this;
    const { problem, random } = context;
    const best = this.rounds++ === 0 ? undefined : context.log.best?.x;
    const start = best ?? (context.hasHints ? context.nextStart() : await this.roundedVertex());
    for (const variable of binaries) if (rows.isOne(variable) !== start[variable] > 0) rows.flip(variable);
    this.tabuUntil.fill(0);
    for (const variable of binaries) this.gains[variable] = random.next();
    rows.mendInOrder(random.shuffled(binaries), this.weights);
    const ones = binaries.filter((variable) => rows.direction[variable] < 0).length;
    const kicks = best || this.rounds > 1 ? 2 + random.below(Math.ceil(ones ** random.next())) : 0;
    for (let kick = 0; kick < kicks; kick++)
      if (!chain.build(binaries[random.below(binaries.length)], MIXED.longestChain)) chain.undo();
    const around = best ?? centreOf(problem);
    state.moveTo(rows.point().map((value, variable) => (problem.isBinary[variable] ? value : around[variable])));
    this.value = this.settle();
    // With a solution in hand, another kick is cheaper than finding the way back from one that went too far.
    this.roundValue = Infinity;
    this.lastProgress = best && state.isUnmet ? -Infinity : this.moves;
  }

  /** A vertex of the relaxed rows, with every binary that it uses at all turned on, as that most often stays feasible. */
  private async roundedVertex(): Promise<Float64Array> {
    const region = withinReach(this.context.problem);
    const costs = gradientAt(region, centreOf(withImpliedBounds(this.context.problem)));
    const vertex = await LinearProgram.over(region, (program) => program.minimise(costs, this.whole));
    return typeof vertex === 'string' ? this.context.nextStart() : vertex.x.map((value) => (value > 1e-6 ? 1 : 0));
  }

  private move(slice: Budget): void {
    const { state, rows } = this;
    this.moves++;
    const here = state.memory.slice();
    const base = state.estimate([], here);
    const sample = this.sampleOfBinaries();
    for (const variable of sample) this.gains[variable] = state.estimate([variable], here) - base;
    const estimated = cheapest(this.movesFrom(sample), MIXED.movesEstimated).map(({ flips }) => ({
      flips,
      value: state.estimate(flips, here),
    }));
    const wasUnmet = state.isUnmet;
    let chosen: (Move & { memory: Float64Array }) | undefined;
    let settled = 0;
    for (const { flips } of cheapest(estimated, MIXED.movesTried)) {
      state.memory.set(here);
      for (const variable of flips) state.flip(variable);
      const value = this.settle(chosen?.value, wasUnmet);
      // An estimate cannot see that the rows are impossible to meet, so such a move does not use up a place.
      if (value === Infinity || (state.isUnmet && !wasUnmet)) {
        this.tabuUntil[flips[0]] = this.moves + MIXED.minTenure;
        continue;
      }
      if (!chosen || value < chosen.value) chosen = { flips, value, memory: state.memory.slice() };
      if (value < this.value || ++settled === MIXED.movesSettled || slice.isSpent()) break;
    }
    state.memory.set(chosen?.memory ?? here);
    this.value = chosen?.value ?? this.value;
    for (const variable of chosen?.flips ?? []) {
      rows.flip(variable);
      this.tabuUntil[variable] =
        this.moves +
        MIXED.minTenure +
        this.context.random.below(Math.min(MIXED.tenureSpread, this.binaries.length / 4));
    }
  }

  /** All binaries where they are few; otherwise a random part, with the ones first, as most moves need one. */
  private sampleOfBinaries(): number[] {
    const { binaries, rows } = this;
    if (binaries.length <= MIXED.maxFlipsEstimated) return binaries;
    const order = this.context.random.shuffled(binaries);
    const having = (direction: number): number[] =>
      order.filter((variable) => rows.direction[variable] === direction).slice(0, MIXED.maxFlipsEstimated / 2);
    return [...having(-1), ...having(1)];
  }

  /** A chain from each flip, and swaps among the best rises and falls. */
  private movesFrom(sample: readonly number[]): Move[] {
    const { chain, rows, gains } = this;
    const brokenBefore = rows.brokenCount;
    const allowed = sample.filter((variable) => !this.isTabu(variable)).sort((a, b) => gains[a] - gains[b]);
    const moves = new Map<string, Move>();
    const consider = (flips: number[], value: number): void => {
      if (value < Infinity && rows.brokenCount <= brokenBefore) moves.set(flips.sort().join(), { flips, value });
    };
    for (const variable of allowed) {
      chain.build(variable, MIXED.longestChain);
      consider([...chain.flips.subarray(0, chain.length)], chain.cost);
      chain.undo();
    }
    const [rises, falls] = [1, -1].map((direction) =>
      allowed.filter((variable) => rows.direction[variable] === direction).slice(0, MIXED.swapCandidates),
    );
    for (const pair of rises.flatMap((rise) => falls.map((fall) => [rise, fall]))) {
      for (const variable of pair) rows.flip(variable);
      consider([...pair], gains[pair[0]] + gains[pair[1]]);
      for (const variable of pair) rows.flip(variable);
    }
    return [...moves.values()];
  }

  private settle(cutoff?: number, isUnmetOfUse = true): number {
    if (!this.program) return this.state.settle(MIXED.roughDescent, cutoff);
    // Where the rows cannot be met, a short descent is enough to tell how far off they are.
    return (
      this.state.settleExactly(this.program, this.whole) ??
      (isUnmetOfUse ? this.state.settle(MIXED.shortDescent) : Infinity)
    );
  }

  private isTabu(variable: number): boolean {
    return this.tabuUntil[variable] > this.moves;
  }

  /** Gives the candidate's continuous variables their exact values, and offers it. */
  private async report(): Promise<Proof> {
    const { state, candidate } = this;
    const { problem, log } = this.context;
    if (!candidate) return undefined;
    const here = state.memory.slice();
    state.memory.set(candidate);
    if (!this.program) state.settle(MIXED.fineDescent);
    const point = this.substitution.restore(state.x);
    state.memory.set(here);
    this.candidate = undefined;
    const completed = await completeContinuous(
      problem,
      point,
      this.whole.portion({ iterations: MIXED.completionSteps }),
    );
    log.offer(typeof completed === 'string' ? point : completed);
    // A value that proved false must not bar the points that follow.
    this.candidateValue = Infinity;
    return completed === 'unbounded' ? completed : undefined;
  }
}

function isLinearInContinuous({ isBinary, diagonal, terms: { first, second } }: Problem): boolean {
  return (
    diagonal.every((coefficient, k) => isBinary[k] || coefficient === 0) &&
    first.every((one, term) => isBinary[one] || isBinary[second[term]])
  );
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
