import type { Random } from '../../../base/random.js';
import type { Proof } from '../../../problem/incumbents.js';
import { entryCount, isPureBinary, type Problem } from '../../../problem/problem.js';
import type { Effort } from '../../rounding/relaxer.js';
import { roundedByPropagation } from '../../rounding/rounding.js';
import type { Guesser, GuessRequest } from '../../solver.js';
import type { SearchContext } from '../context.js';
import { iterationsOf, mixedContextOf } from '../mixed/context.js';
import { costOfRelaxing } from '../set-up-costs.js';
import { defineStrategy, type Strategy, type Turn, type ValuesOf } from '../strategy.js';
import { MODEL_DIVE } from './tuning.js';

export const DIVE_OPTIONS = {
  steps: { meaning: 'The most steps of its first dive', default: 16, minimum: 1, maximum: 10_000, type: 'integer' },
} as const;

/** Makes solutions of a model's guesses. A network that dives makes new ones, of the whole problem or of a part. */
export const modelDive = defineStrategy({
  appliesTo: ({ guesser }) => guesser !== undefined,
  startsAfresh: true,
  setUpCost: costOfRelaxing,
  options: DIVE_OPTIONS,
  create: (context, values) => new ModelDive(context, context.guesser as Guesser, values),
});

/** What a dive counts as, in the unit of `ActiveSet.work`. */
export function workOfDive(problem: Problem, steps: number): number {
  return MODEL_DIVE.workPerEntryAndStep * entryCount(problem) * steps;
}

class ModelDive implements Strategy {
  private attempts = 0;

  constructor(
    private readonly search: SearchContext,
    private readonly guesser: Guesser,
    private readonly values: ValuesOf<typeof DIVE_OPTIONS>,
  ) {}

  async work(): Promise<Turn> {
    const { search, guesser } = this;
    const { problem, log, random } = search;
    const effort = mixedContextOf(search).effortOfOneSolve(MODEL_DIVE.timeShare);
    const plan = this.nextPlan(random);
    const hints = guesser.guess({ ...plan, incumbent: log.best?.x, random, budget: effort.budget });
    effort.work += workOfDive(problem, plan.steps);
    if (!plan.keptShare) search.takeHints(hints);
    const proof = hints.start ? undefined : await this.offer(hints.probabilities, effort);
    return { iterations: iterationsOf(effort.work), proof, isFinished: !guesser.isDiving };
  }

  /** Dives around the incumbent alternate with ever longer ones on the whole problem. */
  private nextPlan(random: Random): Pick<GuessRequest, 'steps' | 'noise' | 'tilt' | 'keptShare'> {
    const { cycle, growth, mostGrowth, noise, tilt, freedShare } = MODEL_DIVE;
    const attempt = this.attempts++;
    const { steps } = this.values;
    const drawn = attempt > 0 && { noise, tilt: tilt * random.normal() };
    if (attempt % cycle > 0 && this.search.log.best)
      return { steps, ...drawn, keptShare: 1 - random.logUniform(freedShare) };
    const factor = Math.min(mostGrowth, growth ** (1 + attempt / cycle));
    return { steps: Math.ceil(factor * steps), ...drawn };
  }

  private offer(guess: Float64Array, effort: Effort): Promise<Proof> | undefined {
    const { search } = this;
    const { problem, log, binaries, random } = search;
    const x = log.best?.x;
    if (x && binaries.every((variable) => Math.round(guess[variable]) === x[variable])) return undefined;
    if (!isPureBinary(problem)) return mixedContextOf(search).offerGuess(guess, effort);
    log.offer(roundedByPropagation(problem, guess, random));
    return undefined;
  }
}
