import { isPureBinary } from '../../../problem/problem.js';
import type { Guesser } from '../../solver.js';
import type { SearchContext } from '../context.js';
import { mixedContextOf } from '../mixed/context.js';
import { defineStrategy } from '../strategy.js';
import { SWEEP_OPTIONS, WindowSweep, type Seeding } from '../windows/sweep.js';
import { workOfDive } from './dive.js';
import { MODEL_WINDOWS } from './tuning.js';

/** Dives again on a part of the incumbent, and solves a window around each binary that the network would change. */
export const modelWindows = defineStrategy({
  appliesTo: ({ problem, guesser }) => guesser?.isDiving === true && !isPureBinary(problem),
  role: 'improve',
  isCooperative: true,
  options: SWEEP_OPTIONS,
  create: (context, values) => new WindowSweep(mixedContextOf(context), values, (x) => doubtedIn(context, x)),
});

function doubtedIn({ problem, binaries, guesser, random, budget }: SearchContext, x: Float64Array): Seeding {
  const { steps, keptShare, leastDoubt } = MODEL_WINDOWS;
  const { probabilities } = (guesser as Guesser).guess({ steps, keptShare, incumbent: x, random, budget });
  const doubtOf = (variable: number): number => Math.abs(probabilities[variable] - x[variable]);
  const ranked = binaries.toSorted((a, b) => doubtOf(a) - doubtOf(b));
  const count = Math.max(1, ranked.filter((variable) => doubtOf(variable) > leastDoubt).length);
  return { seeds: ranked.slice(-count), work: workOfDive(problem, steps) };
}
