import type { Budget } from '../../../base/budget.js';
import type { SearchContext, Strategy, Turn } from '../context.js';
import { progressThrough } from '../progress.js';
import { ANNEALING, WALK } from './tuning.js';
import type { AssignmentWalk } from './walk.js';

/** Coolings of many lengths and from many temperatures, as no one choice suits all problems. */
export class AssignmentAnnealing implements Strategy {
  /** From hot to cold, the share of the proposals that climbed at each temperature. */
  private readonly rates: { temperature: number; rate: number }[] = [];
  private readonly sweepsPerStep: number;
  private iterations = 0;

  constructor(
    private readonly context: SearchContext,
    private readonly walk: AssignmentWalk,
    private readonly whole: Budget,
  ) {
    this.sweepsPerStep = Math.ceil(ANNEALING.proposalsPerStep / walk.sweepSize);
  }

  work(slice: Budget): Turn {
    const { context, walk } = this;
    const progress = progressThrough(slice);
    let reached = Infinity;
    this.iterations = 0;
    do {
      const best = context.random.next() < ANNEALING.chanceOfBest ? context.log.best?.x : undefined;
      if (!walk.startRound(best ?? context.nextStart(), ANNEALING)) return { iterations: 1, reached, isFinished: true };
      if (this.rates.length === 0) this.measureRates();
      else this.cool(progress);
      reached = Math.min(reached, walk.endRound());
    } while (progress(this.iterations) < ANNEALING.lastStart);
    return { iterations: Math.ceil(this.iterations), reached };
  }

  /** A quick first cooling, from where nearly all moves are taken to where none is. It finds the problem's units. */
  private measureRates(): void {
    const { hottest, cooling, mostSteps, frozenRate, climbs } = ANNEALING.measuring;
    let rate = 1;
    for (let step = 0; step < mostSteps && rate > frozenRate; step++) {
      const temperature = this.walk.unit * hottest * cooling ** step;
      // Moves that are taken are dear, and a few of them tell the rate.
      rate = this.step(temperature, Math.min(this.sweepsPerStep, Math.ceil(climbs / rate / this.walk.sweepSize)));
      this.rates.push({ temperature, rate });
      if (this.whole.isSpent()) break;
    }
  }

  /** Ends after a drawn number of steps, or with the turn if that comes first. */
  private cool(progress: (iterations: number) => number): void {
    const { random } = this.context;
    const { quenchFrom, quench, countedFrom } = ANNEALING;
    const hot = this.temperatureFor(random.logUniform(ANNEALING.firstRate));
    const cold = Math.min(this.temperatureFor(random.logUniform(ANNEALING.lastRate)), hot / ANNEALING.leastCooling);
    const steps = random.logUniform(ANNEALING.steps);
    const before = progress(this.iterations);
    for (let step = 1, done = 0; done < 1; step++) {
      // While the walk is still leaving its start, that is not to be taken for a find.
      if (done < countedFrom && this.context.log.best) this.walk.kernel.forgetBest();
      this.step(done < quenchFrom ? hot * (cold / hot) ** done : cold / quench);
      done = before < 1 ? Math.max(step / steps, (progress(this.iterations) - before) / (1 - before)) : 1;
    }
  }

  private step(temperature: number, sweeps = this.sweepsPerStep): number {
    const { proposed, climbed } = this.walk.kernel.anneal(sweeps, temperature);
    this.iterations += (sweeps * this.walk.sweepSize) / WALK.proposalsPerIteration;
    return climbed / Math.max(1, proposed);
  }

  /** Between the two measured temperatures whose rates lie on either side. */
  private temperatureFor(wanted: number): number {
    const { rates } = this;
    const at = rates.findLastIndex(({ rate }) => rate >= wanted);
    if (at < 0 || at === rates.length - 1) return rates[Math.max(0, at)].temperature;
    const share = (rates[at].rate - wanted) / (rates[at].rate - rates[at + 1].rate);
    return rates[at].temperature * ANNEALING.measuring.cooling ** share;
  }
}
