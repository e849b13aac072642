import { valuesAt } from '../problem/restrict.js';
import { paidRelaxation } from './common/relaxation.js';
import type { LearnedMethod } from './method.js';
import { onBinaries, type Guide } from './steps/dive.js';
import { solveInSteps } from './steps/procedure.js';

/** Dives in steps, with a new prediction for what each step leaves. */
export const solve: LearnedMethod = async (problem, settings, request) => {
  const { predictor, relaxation } = settings;
  // The whole problem's relaxation serves every subproblem, as it did in training.
  const { point } = predictor.needsRelaxation ? await paidRelaxation(problem, request.budget, relaxation) : {};
  const guide: Guide = ({ subproblem, free }) =>
    predictor.logits(
      subproblem,
      point && { x: valuesAt(point.x, free), reducedCosts: valuesAt(point.reducedCosts, free) },
    );
  return solveInSteps(problem, onBinaries(guide), settings, request);
};

export function nameInTables(): string {
  return 'stepwise';
}
