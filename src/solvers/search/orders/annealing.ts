import type { Budget } from '../../../base/budget.js';
import { meanOf } from '../../../base/mean.js';
import { isPureBinary, variableCount } from '../../../problem/problem.js';
import { ObjectiveState } from '../binary/objective-state.js';
import type { SearchContext } from '../context.js';
import { defineStrategy, factorOn, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { findOrders, type Order } from './structure.js';
import { ORDERS } from './tuning.js';

const options = { temperature: factorOn('the temperatures'), sweeps: factorOn('the length of a cooling') };

/** Simulated annealing on linear orders. A move takes an element out, and draws its new position by Boltzmann weights. */
export const orderAnnealing = defineStrategy({
  appliesTo: ({ problem }) => isPureBinary(problem) && findOrders(problem) !== undefined,
  options,
  create: (context, values) => new OrderAnnealing(context, findOrders(context.problem) as Order[], values),
});

class OrderAnnealing implements Strategy {
  private readonly objective: ObjectiveState;
  private readonly x: Float64Array;
  /** For each order, its elements from first to last. */
  private lines: number[][] = [];
  private swaps = 0;

  constructor(
    private readonly context: SearchContext,
    private readonly orders: readonly Order[],
    private readonly values: ValuesOf<typeof options>,
  ) {
    this.objective = new ObjectiveState(context.problem, context.neighbours);
    this.x = new Float64Array(variableCount(context.problem));
  }

  work(slice: Budget): Turn {
    const { context } = this;
    const { random } = context;
    const iterations = (): number => Math.ceil(this.swaps / ORDERS.swapsPerIteration);
    let reached = Infinity;
    this.swaps = 0;
    do {
      const best = random.next() < ORDERS.incumbentChance ? context.log.best?.x : undefined;
      this.moveTo(best ?? context.nextStart());
      const unit = this.values.temperature * this.typicalSwap();
      const hot = random.logUniform(ORDERS.firstTemperature);
      const sweeps = this.values.sweeps * random.logUniform(ORDERS.sweeps);
      for (let sweep = 0; sweep < sweeps && !slice.isSpent(iterations()); sweep++)
        this.sweep(unit * hot * (ORDERS.lastTemperature / hot) ** (sweep / sweeps));
      for (let sweep = 0; sweep < ORDERS.quenchSweeps; sweep++) this.sweep(0);
      reached = Math.min(reached, context.keep(this.x.slice()));
    } while (!slice.isSpent(iterations()));
    return { iterations: iterations(), reached };
  }

  /** Ranks the elements by how many come before them in `start`, which may hold cycles. */
  private moveTo(start: Float64Array): void {
    this.lines = this.orders.map(({ size, variableOf, valueIfBefore }) => {
      const ranks = new Int32Array(size);
      variableOf.forEach((variable, pair) => {
        if (start[variable] === valueIfBefore[pair]) ranks[pair % size]++;
      });
      const line = this.context.random.shuffled(ranks.keys()).sort((a, b) => ranks[a] - ranks[b]);
      line.forEach((one, position) => {
        for (const other of line.slice(position + 1))
          this.x[variableOf[one * size + other]] = valueIfBefore[one * size + other];
      });
      return line;
    });
    this.objective.moveTo(this.x);
  }

  /** What a swap of two neighbours changes the objective by. */
  private typicalSwap(): number {
    const changes = this.orders.flatMap(({ size, variableOf }, k) => {
      const line = this.lines[k];
      return line
        .slice(1)
        .map((other, position) => Math.abs(this.objective.slope[variableOf[line[position] * size + other]]));
    });
    return meanOf(changes);
  }

  private sweep(temperature: number): void {
    this.orders.forEach((order, k) => {
      for (const element of [...this.lines[k]]) this.insert(order, this.lines[k], element, temperature);
    });
  }

  private insert(order: Order, line: number[], element: number, temperature: number): void {
    const { random } = this.context;
    let position = line.indexOf(element);
    while (position > 0) this.swap(order, line, --position);
    let best = 0;
    let lowest = Infinity;
    for (; ; position++) {
      // The lowest value under Gumbel's noise is a draw by Boltzmann's weights.
      const score = this.objective.value + temperature * Math.log(-Math.log(random.next() || 0.5));
      if (score < lowest) {
        lowest = score;
        best = position;
      }
      if (position === line.length - 1) break;
      this.swap(order, line, position);
    }
    while (position > best) this.swap(order, line, --position);
  }

  /** Swaps the element at this position with the next. */
  private swap({ size, variableOf }: Order, line: number[], position: number): void {
    const one = line[position];
    const variable = variableOf[one * size + line[position + 1]];
    line[position] = line[position + 1];
    line[position + 1] = one;
    this.objective.change(variable, 1 - 2 * this.x[variable]);
    this.x[variable] = 1 - this.x[variable];
    this.swaps++;
  }
}
