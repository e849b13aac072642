import type { Budget } from '../../../base/budget.js';
import type { SearchContext, Strategy, Turn } from '../context.js';
import { progressThrough, type Progress } from '../progress.js';
import { ANNEALING, WALK } from './tuning.js';
import type { AssignmentWalk } from './walk.js';

/** The temperatures between which a cooling spends most of its time. */
interface Band {
  readonly hot: number;
  readonly cold: number;
}

/** Coolings of many lengths and from many temperatures, as no one choice suits all problems. */
export class AssignmentAnnealing implements Strategy {
  /** From hot to cold, the share of the proposals that climbed at each temperature. */
  private readonly rates: { temperature: number; rate: number }[] = [];
  private readonly sweepsPerStep: number;
  private champion: Band | undefined;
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
    const { random } = context;
    const progress = progressThrough(slice);
    let reached = Infinity;
    this.iterations = 0;
    if (this.rates.length === 0) {
      if (!walk.startRound(context.nextStart(), ANNEALING)) return { iterations: 1, reached, isFinished: true };
      this.measureRates();
      reached = walk.endRound();
    }
    while (progress(this.iterations) < ANNEALING.lastStart) {
      if (random.next() < ANNEALING.chanceOfDuel) reached = Math.min(reached, this.duel(progress));
      else {
        const best = random.next() < ANNEALING.chanceOfBest ? context.log.best?.x : undefined;
        const band = this.champion && random.next() < ANNEALING.chanceOfChampion ? this.champion : this.drawBand();
        const steps = random.logUniform(ANNEALING.steps);
        reached = Math.min(reached, this.cool(best ?? context.nextStart(), band, steps, progress));
      }
    }
    return { iterations: Math.ceil(this.iterations), reached };
  }

  /**
   * Two coolings of one length from random points, in the band that last won and in a new one. So the search learns at
   * which temperatures this problem takes its shape, and keeps trying new valleys. Gives the better result.
   */
  private duel(progress: Progress): number {
    const steps = this.context.random.logUniform(ANNEALING.stepsOfADuel);
    const bands = [this.champion ?? this.drawBand(), this.drawBand()];
    const [held, challenged] = bands.map((band) => this.cool(new Float64Array(), band, steps, progress));
    // A cooling that the turn's end has hurried says nothing of its band.
    if (progress(this.iterations) < 1) this.champion = bands[challenged < held ? 1 : 0];
    return Math.min(held, challenged);
  }

  private drawBand(): Band {
    const { random } = this.context;
    const first = random.logUniform(ANNEALING.firstRate);
    const hot = this.temperatureFor(first);
    const cold = this.temperatureFor(first * random.logUniform(ANNEALING.fallOfRate));
    return { hot, cold: Math.min(cold, hot / ANNEALING.leastCooling) };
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

  /** Ends after so many steps, or with the turn if that comes first. Gives the objective that it reached. */
  private cool(start: Float64Array, { hot, cold }: Band, steps: number, progress: Progress): number {
    const { walk } = this;
    const { quenchFrom, quench, countedFrom } = ANNEALING;
    const before = progress(this.iterations);
    if (before >= 1) return Infinity;
    const frozen = Math.min(cold, this.temperatureFor(ANNEALING.measuring.frozenRate)) / quench;
    walk.startRound(start, ANNEALING);
    for (let step = 1, done = 0; done < 1; step++) {
      // While the walk is still leaving its start, that is not to be taken for a find.
      if (done < countedFrom && this.context.log.best) walk.kernel.forgetBest();
      const quenched = (done - quenchFrom) / (1 - quenchFrom);
      this.step(quenched < 0 ? hot * (cold / hot) ** (done / quenchFrom) : cold * (frozen / cold) ** quenched);
      done = Math.max(step / steps, (progress(this.iterations) - before) / (1 - before));
    }
    return walk.endRound();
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
