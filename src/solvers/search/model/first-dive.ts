import { sumOf } from '../../../base/mean.js';
import { Random } from '../../../base/random.js';
import { objectiveAt } from '../../../problem/evaluate.js';
import type { IncumbentLog } from '../../../problem/incumbents.js';
import { binariesOf } from '../../../problem/problem.js';
import { effortWithin } from '../../rounding/relaxer.js';
import type { Guesser, SolveRequest } from '../../solver.js';
import { repairedHint } from '../mixed/quick-start.js';
import { DIVE_OPTIONS } from './dive.js';
import { FIRST_DIVES } from './tuning.js';

interface Attempt {
  readonly objective: number;
  /** The share of the solution's ones that repairing the guess has added. */
  readonly added: number;
}

/**
 * The first turn of `model-dive` on a mixed problem. It comes before presolve, which can take longer than a dive. Away
 * from its training size, a network often sets a few too many or too few binaries, so this searches along its tilt.
 */
export async function offerFirstDives(
  guesser: Guesser,
  { budget, seed }: Pick<SolveRequest, 'budget' | 'seed'>,
  { steps = DIVE_OPTIONS.steps.default }: { readonly steps?: number },
  log: IncumbentLog,
): Promise<void> {
  const { problem } = log;
  const random = new Random('first dives', seed);
  const attempt = async (tilt: number, timeShare: number): Promise<Attempt | undefined> => {
    const { probabilities } = guesser.guess({ steps, tilt, mayHurry: true, random, budget });
    const x = await repairedHint(problem, probabilities, random, effortWithin(budget, timeShare));
    if (!x) return undefined;
    log.offer(x);
    const onesIn = (point: Float64Array): number => sumOf(binariesOf(problem).map((k) => Math.round(point[k])));
    return { objective: objectiveAt(problem, x), added: 1 - onesIn(probabilities) / onesIn(x) };
  };
  const { tiltStep, mostTilts, leastGain, timeShares, mostRepaired } = FIRST_DIVES;
  const first = await attempt(0, timeShares.first);
  if (!first || first.added > mostRepaired) return;
  // A guess that needed more ones is tilted up first. The other way is tried only if that gains nothing.
  for (const direction of first.added > 0 ? [1, -1] : [-1, 1]) {
    let best = first.objective;
    for (let tilts = 1; tilts <= mostTilts && budget.remaining() > 0; tilts++) {
      const { objective = Infinity } = (await attempt(direction * tilts * tiltStep, timeShares.later)) ?? {};
      // A small tilt may leave the guess as it was.
      if (objective === best) continue;
      if (objective > best - leastGain * Math.abs(best)) break;
      best = objective;
    }
    if (best < first.objective) return;
  }
}
