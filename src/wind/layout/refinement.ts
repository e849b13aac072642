import { Budget, type Limits } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import type { KernelWind } from '../../kernels/wake-kernel.js';
import { boxAroundAll, centreOf, type Point } from '../area.js';
import { Annealer, type Candidate, type Progress, type Rules } from './annealing.js';
import { searchLattices } from './lattices.js';
import { TUNING } from './tuning.js';
import { WakeField } from './wake-field.js';

/** Plain data, so that it can be sent to a thread. */
export interface RefinementTask extends Rules {
  readonly wind: KernelWind;
  readonly count: number;
  readonly diameter: number;
  /** The limits of the whole refinement. An iteration is one place that a thread tries. */
  readonly limits: Limits;
  readonly cancellation?: Int32Array;
  readonly seed: number;
  readonly thread: number;
}

/** One thread's search for a layout off the grid. `explore` comes first, and then each round of `improve`. */
export class Refinement {
  private readonly budget: Budget;
  private readonly random: Random;
  private readonly field: WakeField;
  private readonly annealer: Annealer;
  /** The power of a turbine that stands alone. */
  private readonly alone: number;
  private best: Candidate = { layout: [], power: -Infinity };

  constructor(private readonly task: RefinementTask) {
    const origin = centreOf(boxAroundAll(task.area.parcels));
    this.budget = new Budget(task.limits, task.cancellation);
    this.random = new Random('refinement', task.seed, task.thread);
    this.field = new WakeField(task.wind, task.count, origin);
    this.annealer = new Annealer(this.field, task, task.diameter, this.random);
    this.alone = this.field.gainAt(origin);
  }

  /** Polishes the best of the starts, then lattices, and then cools new layouts from hot. */
  explore(starts: readonly (readonly Point[])[]): Candidate {
    const { field, task } = this;
    for (const layout of starts) {
      field.reset(layout);
      this.keep({ layout, power: field.power });
    }
    this.cool(this.best.layout, TUNING.warm, TUNING.first, TUNING.firstRun * task.count);
    if (this.isFinished()) return this.best;
    const lattices = searchLattices(field, task, task.count, this.random, this.phase(TUNING.lattices));
    for (const { layout } of lattices.slice(0, TUNING.polishedLattices))
      this.cool(layout, TUNING.warm, TUNING.latticePolish / TUNING.polishedLattices);
    const trials = (TUNING.fresh * field.trials) / this.done();
    if (trials >= TUNING.shortestHotRun * task.count) this.coolUntil(this.done() + TUNING.fresh, () => TUNING.hot);
    return this.best;
  }

  /** Reheats the best layout, by a new amount each time. */
  improve(best: Candidate, roundsLeft: number): Candidate {
    this.best = best;
    const end = this.done() + (1 - this.done()) / roundsLeft;
    this.coolUntil(end, () => TUNING.warm * (TUNING.hot / TUNING.warm) ** (this.random.next() ** 2));
    return this.best;
  }

  private coolUntil(end: number, heat: () => number): void {
    const longest = TUNING.longestRun * this.task.count ** 2;
    while (this.done() < end && !this.isFinished()) {
      // Runs are of equal length, as a short last one would be wasted.
      const left = end - this.done();
      const runs = Math.ceil((left * this.field.trials) / this.done() / longest);
      this.cool(this.best.layout, heat(), left / runs);
    }
  }

  private cool(layout: readonly Point[], heat: number, share: number, mostTrials = Infinity): void {
    const temperatures = [heat, TUNING.cold].map((each) => each * this.lostPerTurbine());
    if (!this.isFinished()) this.keep(this.annealer.cool(layout, temperatures, this.phase(share, mostTrials)));
  }

  private keep(candidate: Candidate): void {
    if (candidate.power > this.best.power) this.best = candidate;
  }

  private lostPerTurbine(): number {
    return this.alone - this.best.power / this.task.count;
  }

  private isFinished(): boolean {
    return this.done() >= 1 || this.lostPerTurbine() <= 1e-6 * this.alone;
  }

  /** The share of the budget that is spent. With a number of iterations the clock only cuts off, so a run repeats. */
  private done(): number {
    const { budget, field } = this;
    if (budget.isSpent(field.trials)) return 1;
    return Number.isFinite(budget.iterations) ? field.trials / budget.iterations : budget.elapsed() / budget.seconds;
  }

  private phase(share: number, mostTrials = Infinity): Progress {
    const from = this.done();
    const trials = this.field.trials;
    return () => {
      const done = this.done();
      return done >= 1 ? 1 : Math.max((done - from) / share, (this.field.trials - trials) / mostTrials);
    };
  }
}
