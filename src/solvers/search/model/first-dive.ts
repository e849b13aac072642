import { Random } from '../../../base/random.js';
import type { IncumbentLog } from '../../../problem/incumbents.js';
import { effortWithin } from '../../rounding/relaxer.js';
import type { Guesser, SolveRequest } from '../../solver.js';
import { repairedHint } from '../mixed/quick-start.js';
import { QUICK_START } from '../mixed/tuning.js';
import { DIVE_OPTIONS } from './dive.js';

/** The first turn of `model-dive` on a mixed problem. It comes before presolve, which can take longer than the dive. */
export async function offerFirstDive(
  guesser: Guesser,
  { budget, seed }: Pick<SolveRequest, 'budget' | 'seed'>,
  { steps = DIVE_OPTIONS.steps.default }: { readonly steps?: number },
  log: IncumbentLog,
): Promise<void> {
  const random = new Random('first dive', seed);
  const effort = effortWithin(budget, QUICK_START.timeShare);
  const { probabilities } = guesser.guess({ steps, noise: 0, keptShare: 0, mayHurry: true, random, budget });
  const x = await repairedHint(log.problem, probabilities, random, effort);
  if (x) log.offer(x);
}
