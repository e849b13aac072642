import type { Budget } from '../control/budget.js';
import type { Random } from '../control/random.js';
import { variableCount, type Problem } from '../problem/problem.js';
import { neighboursOf } from '../problem/sparse.js';
import { SearchState } from './state.js';

const WEIGHT_GROWTH = 1.2;
const WEIGHT_DECAY = 0.98;
const MOVES_BETWEEN_CLOCK_READS = 16;

/** Tabu search over the flips and swaps of a binary problem. It reports each new best feasible point. */
export function tabuSearch(problem: Problem, budget: Budget, random: Random, report: (x: Float64Array) => void): void {
  new TabuSearch(problem, random, report).run(budget);
}

class TabuSearch {
  private readonly state: SearchState;
  private readonly initialWeights: Float64Array;
  private readonly tabuUntil: Float64Array;
  private readonly scratch: Float64Array;
  private best: Float64Array | undefined;
  private bestObjective = Infinity;
  private isBestReported = true;
  private roundObjective = Infinity;
  private lastProgress = 0;
  private moves = 0;

  constructor(
    problem: Problem,
    private readonly random: Random,
    private readonly report: (x: Float64Array) => void,
  ) {
    this.initialWeights = initialWeights(problem);
    this.state = new SearchState(problem, this.initialWeights.slice());
    this.tabuUntil = new Float64Array(variableCount(problem));
    this.scratch = new Float64Array(variableCount(problem));
  }

  run(budget: Budget): void {
    const { state } = this;
    const patience = 200 + 5 * state.x.length;
    this.construct();
    this.observe();
    this.reportBest();
    while (this.moves < budget.iterations && (this.moves % MOVES_BETWEEN_CLOCK_READS !== 0 || !budget.isSpent())) {
      this.moves++;
      const isFirst = !this.best;
      this.move();
      // A descent is reported once, at its foot.
      if (!this.observe() || isFirst) this.reportBest();
      this.adaptWeights();
      if (this.moves - this.lastProgress > patience) this.restart();
    }
    this.reportBest();
  }

  /** Meets the rows in a random order, blind to the objective, so that each seed starts somewhere else. */
  private construct(): void {
    const { state } = this;
    state.moveTo(new Float64Array(state.x.length));
    for (const variable of this.random.shuffled(state.x.keys())) {
      if (state.penalty[variable] < 0) state.flip(variable);
    }
  }

  /** Makes the best flip, or the best swap that starts from the most promising rise or fall. */
  private move(): void {
    const { direction, slope, penalty } = this.state;
    const { tabuUntil, moves } = this;
    let [flip, rise, fall] = [-1, -1, -1];
    let [flipScore, riseScore, fallScore] = [Infinity, Infinity, Infinity];
    const n = slope.length;
    // Starting the scan anywhere breaks ties at random.
    for (let k = 0, variable = this.random.below(n); k < n; k++, variable = variable + 1 === n ? 0 : variable + 1) {
      if (tabuUntil[variable] > moves) continue;
      const score = direction[variable] * slope[variable] + penalty[variable];
      if (score < flipScore) [flip, flipScore] = [variable, score];
      if (direction[variable] > 0) {
        if (score < riseScore) [rise, riseScore] = [variable, score];
      } else if (score < fallScore) [fall, fallScore] = [variable, score];
    }
    let chosen = [flip < 0 ? this.random.below(n) : flip];
    for (const first of [rise, fall]) {
      if (first < 0 || penalty[first] <= 0) continue;
      const swap = this.bestSwapWith(first);
      if (swap.score < flipScore) [chosen, flipScore] = [[first, swap.partner], swap.score];
    }
    for (const variable of chosen) {
      const isRise = direction[variable] > 0;
      this.state.flip(variable);
      tabuUntil[variable] = moves + 2 + this.random.below(isRise ? 5 : 10) + (isRise ? 0 : n / 100);
    }
  }

  private bestSwapWith(first: number): { partner: number; score: number } {
    const { state, scratch, tabuUntil, moves } = this;
    const { direction, slope, penalty, neighbours } = state;
    scratch.set(penalty);
    state.addPenaltyChanges(first, scratch);
    for (let entry = neighbours.start[first], end = neighbours.start[first + 1]; entry < end; entry++) {
      scratch[neighbours.index[entry]] -= neighbours.value[entry];
    }
    let [partner, partnerScore] = [-1, Infinity];
    const opposite = -direction[first];
    for (let variable = 0; variable < slope.length; variable++) {
      const score = opposite * slope[variable] + scratch[variable];
      if (score < partnerScore && direction[variable] === opposite && tabuUntil[variable] <= moves) {
        [partner, partnerScore] = [variable, score];
      }
    }
    return { partner, score: direction[first] * slope[first] + penalty[first] + partnerScore };
  }

  /** Whether the point is the best so far. */
  private observe(): boolean {
    const { objective, violatedRows, x } = this.state;
    const margin = 1e-12 * Math.abs(objective);
    if (violatedRows.size > 0 || objective + margin >= this.roundObjective) return false;
    [this.roundObjective, this.lastProgress] = [objective, this.moves];
    if (objective + margin >= this.bestObjective) return false;
    [this.best, this.bestObjective, this.isBestReported] = [x.slice(), objective, false];
    return true;
  }

  private reportBest(): void {
    if (this.best && !this.isBestReported) this.report(this.best);
    this.isBestReported = true;
  }

  /** Violated rows grow dearer and all grow cheaper while none is, so the walk keeps crossing the boundary. */
  private adaptWeights(): void {
    const { state } = this;
    if (state.violatedRows.size === 0) state.scaleWeights(WEIGHT_DECAY);
    else if (!this.hasImprovingFlip()) {
      for (const row of state.violatedRows) {
        const initial = this.initialWeights[row];
        state.setWeight(row, Math.min(1e6 * initial, Math.max(1e-3 * initial, state.weight[row] * WEIGHT_GROWTH)));
      }
    }
  }

  private hasImprovingFlip(): boolean {
    const { direction, slope, penalty } = this.state;
    return penalty.some(
      (change, k) => change < 0 && direction[k] * slope[k] + change < 0 && this.tabuUntil[k] <= this.moves,
    );
  }

  /** Starts a round near the best point, exchanging a random share of its ones for as many zeros. */
  private restart(): void {
    const { state, random } = this;
    const point = (this.best ?? state.x).slice();
    const order = random.shuffled(point.keys());
    const [ones, zeros] = [order.filter((k) => point[k] === 1), order.filter((k) => point[k] === 0)];
    const count = 1 + Math.floor(random.next() * Math.min(ones.length, zeros.length));
    for (const variable of [...ones.slice(0, count), ...zeros.slice(0, count)]) point[variable] = 1 - point[variable];
    state.weight.set(this.initialWeights);
    state.moveTo(point);
    this.tabuUntil.fill(0);
    [this.roundObjective, this.lastProgress] = [Infinity, this.moves];
  }
}

/** Prices each row so that breaking it by one average coefficient costs about what a variable can gain. */
function initialWeights(problem: Problem): Float64Array {
  const { linear, diagonal, rows } = problem;
  const neighbours = neighboursOf(problem);
  const absoluteSum = (values: Float64Array): number => values.reduce((sum, value) => sum + Math.abs(value), 0);
  const stake = (absoluteSum(linear) + absoluteSum(diagonal) + absoluteSum(neighbours.value) / 4) / linear.length || 1;
  return rows.lower.map((_, row) => {
    const coefficients = rows.value.subarray(rows.start[row], rows.start[row + 1]);
    return (stake * coefficients.length) / absoluteSum(coefficients) || 1;
  });
}
