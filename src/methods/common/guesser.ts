import type { Predictor } from '../../learning/predictor.js';
import { probabilityOf } from '../../learning/probability.js';
import { gradientAt } from '../../problem/evaluate.js';
import { isPureBinary, type Problem } from '../../problem/problem.js';
import { unrestricted, valuesAt } from '../../problem/restrict.js';
import type { Guesser, GuessRequest } from '../../solvers/solver.js';
import { diveInSteps, onBinaries, type Dive } from '../steps/dive.js';

const ROUNDING = { steps: 1, noise: 0, undos: 3 };

/** A model as the built-in search asks it. The problem has no integers. */
export function guesserOf(problem: Problem, predictor: Predictor): Guesser {
  const { dive } = predictor;
  if (dive)
    return {
      isDiving: true,
      guess({ incumbent, keptShare = 0, ...request }) {
        const isKept = (k: number): boolean => problem.isBinary[k] === 1 && request.random.next() < keptShare;
        const given = keptShare > 0 ? incumbent?.map((value, k) => (isKept(k) ? value : NaN)) : undefined;
        return { probabilities: dive(problem, { ...request, given }) };
      },
    };
  return {
    isDiving: false,
    guess(request) {
      // So that the search waits for no relaxation, its incumbent serves as the relaxed point.
      const x = predictor.needsRelaxation ? request.incumbent : undefined;
      const logits = predictor.logits(problem, x && { x, reducedCosts: gradientAt(problem, x) });
      // The search gives continuous variables their values by itself.
      const start = isPureBinary(problem) ? rounded(problem, logits, request).end?.lift(new Float64Array()) : undefined;
      return { start, probabilities: Float64Array.from(logits, probabilityOf) };
    },
  };
}

/** Fixes all binaries as one prediction says, shifted to meet the rows. */
export function rounded(
  problem: Problem,
  logits: Float32Array,
  { random, budget }: Pick<GuessRequest, 'random' | 'budget'>,
): Dive {
  const guide = onBinaries(({ free }) => valuesAt(logits, free));
  return diveInSteps(unrestricted(problem), guide, ROUNDING, random, budget);
}
