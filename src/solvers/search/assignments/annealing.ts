import type { Budget } from '../../../base/budget.js';
import type { SearchContext } from '../context.js';
import { progressThrough, type Progress } from '../progress.js';
import { defineStrategy, factorOn, FINISHED, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { ANNEALING, WALK } from './tuning.js';
import { mayHaveAssignment, walkOf, type AssignmentWalk } from './walk.js';

const options = { temperature: factorOn('the temperatures'), steps: factorOn('the length of a cooling') };

/** Simulated annealing that moves or exchanges items. It learns which range of temperatures suits the problem. */
export const assignmentAnnealing = defineStrategy({
  appliesTo: mayHaveAssignment,
  turnLength: 2,
  options,
  create(context, values) {
    const walk = walkOf(context);
    return walk && new AssignmentAnnealing(context, walk, values);
  },
});

/** The temperatures between which a cooling spends most of its time. */
interface Band {
  readonly hot: number;
  readonly cold: number;
}

class AssignmentAnnealing implements Strategy {
  /** From hot to cold, the share of the proposals that went uphill at each temperature. */
  private readonly rates: { temperature: number; rate: number }[] = [];
  private readonly sweepsPerStep: number;
  private winner: Band | undefined;
  private iterations = 0;

  constructor(
    private readonly context: SearchContext,
    private readonly walk: AssignmentWalk,
    private readonly values: ValuesOf<typeof options>,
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
      if (!walk.startRound(context.nextStart(), ANNEALING)) return FINISHED;
      this.calibrate();
      reached = walk.endRound();
    }
    while (progress(this.iterations) < ANNEALING.lastStart) {
      if (random.next() < ANNEALING.raceChance) reached = Math.min(reached, this.race(progress));
      else {
        const best = random.next() < ANNEALING.incumbentChance ? context.log.best?.x : undefined;
        const band = this.winner && random.next() < ANNEALING.winnerChance ? this.winner : this.drawBand();
        const steps = random.logUniform(ANNEALING.steps);
        reached = Math.min(reached, this.cool(best ?? context.nextStart(), band, steps, progress));
      }
    }
    return { iterations: Math.ceil(this.iterations), reached };
  }

  /**
   * Two coolings of one length from random points, in the band that last won and in a new one. That finds the critical
   * temperatures of this problem, and serves as a restart too. Gives the better result.
   */
  private race(progress: Progress): number {
    const steps = this.context.random.logUniform(ANNEALING.raceSteps);
    const bands = [this.winner ?? this.drawBand(), this.drawBand()];
    const [held, challenged] = bands.map((band) => this.cool(new Float64Array(), band, steps, progress));
    // A cooling that the end of the turn cut short says nothing about its band.
    if (progress(this.iterations) < 1) this.winner = bands[challenged < held ? 1 : 0];
    return Math.min(held, challenged);
  }

  private drawBand(): Band {
    const { random } = this.context;
    const first = random.logUniform(ANNEALING.firstAcceptance);
    const hot = this.values.temperature * this.temperatureFor(first);
    const cold = this.values.temperature * this.temperatureFor(first * random.logUniform(ANNEALING.acceptanceDecay));
    return { hot, cold: Math.min(cold, hot / ANNEALING.minCooling) };
  }

  /** A quick first cooling, from where nearly all moves are accepted to where none is. It calibrates the temperatures. */
  private calibrate(): void {
    const { hottest, cooling, maxSteps, frozenAcceptance, uphillMoves } = ANNEALING.calibration;
    let rate = 1;
    for (let step = 0; step < maxSteps && rate > frozenAcceptance; step++) {
      const temperature = this.walk.unit * hottest * cooling ** step;
      // Accepted moves are slow, and a few of them are enough to estimate the rate.
      rate = this.step(temperature, Math.min(this.sweepsPerStep, Math.ceil(uphillMoves / rate / this.walk.sweepSize)));
      this.rates.push({ temperature, rate });
      if (this.context.budget.isSpent()) break;
    }
  }

  /** Ends after so many steps, or with the turn if that comes first. Gives the objective that it reached. */
  private cool(start: Float64Array, { hot, cold }: Band, steps: number, progress: Progress): number {
    const { walk } = this;
    const { quenchFrom, quench, countedFrom } = ANNEALING;
    const before = progress(this.iterations);
    if (before >= 1) return Infinity;
    const frozen = Math.min(cold, this.temperatureFor(ANNEALING.calibration.frozenAcceptance)) / quench;
    walk.startRound(start, ANNEALING);
    for (let step = 1, done = 0; done < 1; step++) {
      if (done < countedFrom && this.context.log.best) walk.kernel.forgetBest();
      const quenched = (done - quenchFrom) / (1 - quenchFrom);
      this.step(quenched < 0 ? hot * (cold / hot) ** (done / quenchFrom) : cold * (frozen / cold) ** quenched);
      done = Math.max(step / (this.values.steps * steps), (progress(this.iterations) - before) / (1 - before));
    }
    return walk.endRound();
  }

  private step(temperature: number, sweeps = this.sweepsPerStep): number {
    const { proposed, climbed } = this.walk.kernel.anneal(sweeps, temperature);
    this.iterations += (sweeps * this.walk.sweepSize) / WALK.proposalsPerIteration;
    return climbed / Math.max(1, proposed);
  }

  /** The temperature at which this share of the proposals goes uphill, interpolated from the calibration. */
  private temperatureFor(wanted: number): number {
    const { rates } = this;
    const at = rates.findLastIndex(({ rate }) => rate >= wanted);
    if (at < 0 || at === rates.length - 1) return rates[Math.max(0, at)].temperature;
    const share = (rates[at].rate - wanted) / (rates[at].rate - rates[at + 1].rate);
    return rates[at].temperature * ANNEALING.calibration.cooling ** share;
  }
}
