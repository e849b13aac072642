import { meanOf } from '../../../base/mean.js';
import type { Problem } from '../../../problem/problem.js';
import { chargesOf } from '../../rounding/charges.js';
import { withRelaxer, type Relaxer } from '../../rounding/relaxer.js';
import { guessFrom } from '../../rounding/rounding.js';
import { TOLERANCES } from '../../rounding/tuning.js';
import { defineStrategy, FINISHED, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { iterationsOf, mixedContextOf, type MixedContext } from './context.js';
import { MIXED, REWEIGHTING } from './tuning.js';

const options = {
  rounds: { meaning: 'The relaxations of one attempt', default: 5, minimum: 1, maximum: 1000, type: 'integer' },
  noise: { meaning: 'The noise on the costs of every attempt but the first', default: 0.3, minimum: 0, maximum: 10 },
} as const;

/**
 * Slope scaling (Kim and Pardalos 1999), also known as reweighted L1. Each fixed charge is divided by the share of it that
 * the last relaxation needed, until the relaxation gathers its flows on few binaries and pays for them in full.
 */
export const reweighting = defineStrategy({
  appliesTo: () => true,
  startsAfresh: true,
  options,
  create(context, values) {
    const mixed = mixedContextOf(context);
    const model = mixed.convexModel?.problem;
    return model && chargesOf(model).binaries.length > 0 ? new Reweighting(mixed, model, values) : undefined;
  },
});

class Reweighting implements Strategy {
  private attempts = 0;

  constructor(
    private readonly mixed: MixedContext,
    private readonly model: Problem,
    private readonly values: ValuesOf<typeof options>,
  ) {}

  async work(): Promise<Turn> {
    const { mixed, model } = this;
    if (!mixed.mayGain(MIXED.wideGap)) return FINISHED;
    const effort = mixed.effortOfOneSolve();
    const guess = await withRelaxer(model, effort, (relaxer) => this.concentrate(relaxer));
    const last = mixed.effortOfOneSolve();
    const proof = guess && (await mixed.offerGuess(guess, last));
    return { iterations: iterationsOf(effort.work + last.work), proof };
  }

  private async concentrate(relaxer: Relaxer): Promise<Float64Array | undefined> {
    const { model, values } = this;
    const { random, thread } = this.mixed.search;
    const charges = chargesOf(model);
    const noise = this.attempts++ + thread.index > 0 ? values.noise : 0;
    const biases = charges.binaries.map(() => Math.exp(noise * random.normal()));
    let x = await this.mixed.relaxedBy(relaxer);
    if (!x) return undefined;
    let needs = charges.needsAt(x);
    let offset = 0;
    for (let round = 1; round <= values.rounds; round++) {
      const smoothing = REWEIGHTING.firstOffset * REWEIGHTING.offsetFall ** (round / values.rounds);
      offset = smoothing * Math.max(REWEIGHTING.leastMeanNeed, meanOf(needs));
      const factors = needs.map((need, k) => (biases[k] * (1 + offset)) / (need + offset));
      const scaled = charges.scaledBy(factors, x, 1 / Math.max(1, values.rounds - round));
      const minimum = await relaxer.minimise(round < values.rounds ? TOLERANCES.rough : TOLERANCES.rounding, scaled);
      if (!minimum && round === 1) return undefined;
      if (!minimum) break;
      x = minimum.x;
      needs = charges.needsAt(x);
    }
    const guess = guessFrom(model, x);
    charges.binaries.forEach((variable, k) => {
      guess[variable] = needs[k] / (needs[k] + REWEIGHTING.negligibleNeed * offset);
    });
    return guess;
  }
}
