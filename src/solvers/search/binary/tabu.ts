import type { Budget } from '../../../base/budget.js';
import { isPureBinary } from '../../../problem/problem.js';
import type { SearchContext } from '../context.js';
import { costOfCopyingProducts } from '../set-up-costs.js';
import { defineStrategy, factorOn, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { ObjectiveState } from './objective-state.js';
import { PenaltyState } from './penalty-state.js';
import { rowUnits, typicalChange } from './row-prices.js';
import { RowState } from './row-state.js';
import { TABU } from './tuning.js';

const options = {
  tenure: { meaning: 'The least tenure, in moves', default: 2, minimum: 0, maximum: 1e6, type: 'integer' },
  patience: factorOn('the moves without progress that end a round'),
  weightGrowth: { meaning: "The factor by which a violated row's weight grows", default: 1.2, minimum: 1, maximum: 10 },
} as const;

/** Tabu search over flips and swaps, for any rows. Each row has a penalty weight that adapts, so it needs no feasible start. */
export const tabu = defineStrategy({
  appliesTo: ({ problem }) => isPureBinary(problem),
  setUpCost: costOfCopyingProducts,
  options,
  create: (context, values) => new TabuSearch(context, values),
});

class TabuSearch implements Strategy {
  private readonly rows: RowState;
  private readonly objective: ObjectiveState;
  private readonly penalties: PenaltyState;
  private readonly firstWeights: Float64Array;
  private readonly tabuUntil: Float64Array;
  private readonly scratch: Float64Array;
  /** Multiplies every row's weight, so that all can be lowered at once. */
  private pressure = 1;
  private best: Float64Array | undefined;
  private bestValue = Infinity;
  private lastProgress = 0;
  private moves = 0;
  private moveScore = 0;

  constructor(
    private readonly context: SearchContext,
    private readonly values: ValuesOf<typeof options>,
  ) {
    const { problem, columns, neighbours } = context;
    const change = typicalChange(context);
    this.firstWeights = rowUnits(context).map((unit) => change / unit);
    this.rows = new RowState(problem.rows, columns);
    this.objective = new ObjectiveState(problem, neighbours);
    this.penalties = new PenaltyState(this.rows, this.firstWeights.slice());
    this.tabuUntil = new Float64Array(problem.linear.length);
    this.scratch = new Float64Array(problem.linear.length);
    this.startRound();
  }

  work(slice: Budget): Turn {
    const { context, rows, objective } = this;
    const patience = this.values.patience * (TABU.basePatience + TABU.patiencePerVariable * rows.direction.length);
    let iterations = 0;
    let reached = Infinity;
    for (; iterations < slice.iterations; iterations++) {
      if (iterations % TABU.movesBetweenClockReads === 0 && slice.isSpent()) break;
      if (rows.brokenCount === 0 && objective.value + 1e-12 * Math.abs(objective.value) < this.bestValue) {
        this.best = rows.point();
        this.bestValue = objective.value;
        this.lastProgress = this.moves;
        reached = Math.min(reached, objective.value);
        if (!context.log.best) context.log.offer(this.best);
      }
      this.move();
      this.adaptWeights();
      if (this.moves - this.lastProgress <= patience) continue;
      if (this.best) context.keep(this.best);
      this.startRound();
    }
    if (this.best && this.bestValue < context.bestObjective) context.log.offer(this.best);
    return { iterations, reached };
  }

  /** Until a first solution is found the weights are kept, as they show which rows are hard to meet. */
  private startRound(): void {
    const { context, rows } = this;
    const isKick = this.moves > 0 && !context.log.best;
    const start = isKick
      ? rows.point().map((value) => (context.random.next() < TABU.kickShare ? 1 - value : value))
      : context.nextStart();
    rows.moveTo(start);
    this.objective.moveTo(start);
    if (!isKick) {
      this.penalties.weight.set(this.firstWeights);
      this.pressure = 1;
    }
    this.penalties.recompute();
    this.tabuUntil.fill(0);
    this.best = undefined;
    this.bestValue = Infinity;
    this.lastProgress = this.moves;
  }

  /** Makes the best flip, or the best swap that starts from the most promising rise or fall. */
  private move(): void {
    const { direction } = this.rows;
    const { penalty } = this.penalties;
    const { slope } = this.objective;
    const { tabuUntil, pressure } = this;
    const moves = ++this.moves;
    const n = slope.length;
    let rise = -1;
    let fall = -1;
    let riseScore = Infinity;
    let fallScore = Infinity;
    // Starting the scan anywhere breaks ties at random.
    const offset = this.context.random.below(n);
    for (let k = offset; k < offset + n; k++) {
      const variable = k < n ? k : k - n;
      if (tabuUntil[variable] > moves) continue;
      const score = direction[variable] * slope[variable] + pressure * penalty[variable];
      if (direction[variable] < 0) {
        if (score >= fallScore) continue;
        fall = variable;
        fallScore = score;
      } else if (score < riseScore) {
        rise = variable;
        riseScore = score;
      }
    }
    const bestFlip = riseScore < fallScore ? rise : fall;
    let chosen = [rise < 0 && fall < 0 ? this.context.random.below(n) : bestFlip];
    this.moveScore = Math.min(riseScore, fallScore);
    for (const first of [rise, fall]) {
      const partner = first >= 0 && penalty[first] > 0 ? this.betterPartnerOf(first) : -1;
      if (partner >= 0) chosen = [first, partner];
    }
    for (const variable of chosen) {
      const isRise = direction[variable] > 0;
      this.objective.change(variable, direction[variable]);
      this.penalties.flip(variable);
      const drawn = this.context.random.below(isRise ? TABU.riseSpread : TABU.fallSpread);
      tabuUntil[variable] = moves + this.values.tenure + drawn + (isRise ? 0 : n / TABU.variablesPerFallTenure);
    }
  }

  /** The opposite flip that makes a swap better than the best move so far, or −1. */
  private betterPartnerOf(first: number): number {
    const { scratch, tabuUntil, moves, pressure } = this;
    const { direction } = this.rows;
    const { slope, neighbours } = this.objective;
    const { penalty } = this.penalties;
    scratch.set(penalty);
    this.penalties.addChangesAfter(first, scratch);
    for (let entry = neighbours.start[first], end = neighbours.start[first + 1]; entry < end; entry++) {
      scratch[neighbours.index[entry]] -= neighbours.value[entry] / pressure;
    }
    const opposite = -direction[first];
    const own = direction[first] * slope[first] + pressure * penalty[first];
    let partner = -1;
    for (let variable = 0; variable < slope.length; variable++) {
      const score = own + opposite * slope[variable] + pressure * scratch[variable];
      if (score >= this.moveScore || direction[variable] !== opposite || tabuUntil[variable] > moves) continue;
      partner = variable;
      this.moveScore = score;
    }
    return partner;
  }

  /** The weights of violated rows rise, and all fall while the point is feasible, so the walk oscillates around the boundary. */
  private adaptWeights(): void {
    const { rows, penalties } = this;
    if (rows.brokenCount === 0) this.pressure = Math.max(1 / TABU.weightRange, this.pressure * TABU.weightDecay);
    else if (this.moveScore >= 0 || this.context.random.next() < TABU.growthChance) {
      for (const row of rows.broken.subarray(0, rows.brokenCount)) {
        penalties.setWeight(
          row,
          Math.min(
            (TABU.weightRange / this.pressure) * this.firstWeights[row],
            penalties.weight[row] * this.values.weightGrowth,
          ),
        );
      }
    }
  }
}
