import type { Budget } from '../../base/budget.js';
import { rowCount, variableCount } from '../../problem/problem.js';
import { AssignmentProposals, type Assignment } from './assignments.js';
import type { FlipCost } from './chains.js';
import type { SearchContext, Strategy, Turn } from './context.js';
import { ObjectiveState } from './objective-state.js';
import { ChainProposals, type Proposals } from './proposals.js';
import { rowUnits } from './row-prices.js';
import { RowState } from './row-state.js';
import { ANNEALING } from './tuning.js';

/** A table of all products then takes 50 MB. */
const LARGEST_DENSE = 2500;

/** Simulated annealing over compound moves that follow the rows. Each cooling starts from the best solution. */
export class Annealing implements Strategy {
  private readonly rows: RowState;
  private readonly objective: ObjectiveState;
  private readonly proposals: Proposals;
  private best: Float64Array | undefined;
  private bestValue = Infinity;
  /** Whether the current point is the cooling's best, and has yet to be copied. */
  private isAtBest = false;

  constructor(
    private readonly context: SearchContext,
    assignment?: Assignment,
  ) {
    const { problem, neighbours, columns, random } = context;
    this.rows = new RowState(problem.rows, columns);
    this.objective = new ObjectiveState(problem, neighbours);
    const productOf = productLookup(context);
    const { direction } = this.rows;
    const { slope } = this.objective;
    // A chain has flipped its earlier variables in the rows already, and an assignment move has not.
    const sign = assignment ? 1 : -1;
    const costOf: FlipCost = (variable, earlier, count) => {
      let rate = slope[variable];
      for (let k = 0; k < count; k++) rate += sign * direction[earlier[k]] * productOf(variable, earlier[k]);
      return direction[variable] * rate;
    };
    const weight = rowUnits(context).map((unit) => 1 / unit);
    this.proposals = assignment
      ? new AssignmentProposals(assignment, this.rows, weight, random, costOf)
      : new ChainProposals(this.rows, weight, random, costOf);
  }

  /** A turn is one cooling. */
  work(slice: Budget): Turn {
    const start = this.context.log.best?.x;
    const iterations = start ? this.cool(start, slice) : 0;
    const best = this.isAtBest ? this.rows.point() : this.best;
    return { iterations, reached: best ? this.context.keep(best) : Infinity };
  }

  private cool(start: Float64Array, span: Budget): number {
    this.rows.moveTo(start);
    this.objective.moveTo(start);
    this.proposals.prepare();
    this.best = undefined;
    this.bestValue = Infinity;
    this.isAtBest = false;
    const { coolestStart, hottestStart, cooling, quenchFrom, quench, countedFrom } = ANNEALING;
    const hottest = this.temperatureFor(coolestStart * (hottestStart / coolestStart) ** this.context.random.next());
    const startedAt = span.elapsed();
    const seconds = span.remaining();
    let iterations = 0;
    do {
      const done = Number.isFinite(span.iterations)
        ? iterations / span.iterations
        : (span.elapsed() - startedAt) / seconds;
      const temperature = done < quenchFrom ? hottest / cooling ** done : hottest / cooling / quench;
      this.step(temperature, done > countedFrom);
      iterations += ANNEALING.proposalsPerStep / ANNEALING.proposalsPerIteration;
    } while (!span.isSpent(iterations));
    return iterations;
  }

  /** Found by bisection on a sample of moves, so that it suits any units. */
  private temperatureFor(share: number): number {
    const { proposals } = this;
    const costs: number[] = [];
    for (let draw = 0; draw < 4 * ANNEALING.proposalsPerStep && costs.length < 100; draw++) {
      if (!proposals.draw()) continue;
      if (Math.abs(proposals.cost) > 1e-12 * Math.abs(this.objective.value)) costs.push(Math.abs(proposals.cost));
      proposals.drop();
    }
    let high = 10 * Math.max(Number.MIN_VALUE, ...costs);
    let low = high * 1e-12;
    for (let step = 0; step < 12; step++) {
      const middle = Math.sqrt(low * high);
      if (costs.reduce((sum, cost) => sum + Math.exp(-cost / middle), 0) > share * costs.length) high = middle;
      else low = middle;
    }
    return high;
  }

  /** `isCounted` is false while the walk is still leaving its start, so that the start is not taken for a find. */
  private step(temperature: number, isCounted: boolean): void {
    const { proposals, rows, objective } = this;
    const { random, bestObjective } = this.context;
    proposals.adapt?.(temperature);
    for (let draw = 0; draw < ANNEALING.proposalsPerStep; draw++) {
      if (!proposals.draw()) continue;
      const { cost, flips, length } = proposals;
      if (cost > 0 && (cost > ANNEALING.hopelessCost * temperature || random.next() >= Math.exp(-cost / temperature))) {
        proposals.drop();
        continue;
      }
      proposals.take();
      for (let k = 0; k < length; k++) objective.change(flips[k], -rows.direction[flips[k]]);
      const isFeasible = rows.brokenCount === 0;
      if (this.isAtBest && !(isFeasible && objective.value <= this.bestValue))
        this.copyPointBefore(flips.subarray(0, length));
      if (isFeasible && objective.value < this.bestValue && (isCounted || objective.value < bestObjective)) {
        this.bestValue = objective.value;
        this.isAtBest = true;
      }
    }
  }

  private copyPointBefore(flips: Int32Array): void {
    const best = this.rows.point();
    for (const variable of flips) best[variable] = 1 - best[variable];
    this.best = best;
    this.isAtBest = false;
  }
}

/** The coefficient of a product: from a table where one fits, or else by bisection of the sorted neighbours. */
function productLookup({
  problem,
  neighbours: { start, index, value },
}: SearchContext): (one: number, other: number) => number {
  const n = variableCount(problem);
  if (n <= LARGEST_DENSE && rowCount(problem) > 0) {
    const table = new Float64Array(n * n);
    for (let one = 0; one < n; one++)
      for (let entry = start[one]; entry < start[one + 1]; entry++) table[one * n + index[entry]] = value[entry];
    return (one, other) => table[other * n + one];
  }
  return (one, other) => {
    let low = start[one];
    let high = start[one + 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (index[middle] < other) low = middle + 1;
      else high = middle;
    }
    return low < start[one + 1] && index[low] === other ? value[low] : 0;
  };
}
