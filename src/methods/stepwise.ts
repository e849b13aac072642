import { relaxedOn } from '../learning/steps/relaxed-part.js';
import { valuesAt } from '../problem/restrict.js';
import { paidRelaxation } from './common/relaxation.js';
import type { LearnedMethod } from './method.js';
import { onBinaries, type Guide } from './steps/dive.js';
import { solveInSteps } from './steps/procedure.js';

/** Dives in steps, with a new prediction for what each step leaves. */
export const solve: LearnedMethod = async (problem, settings, request) => {
  const { predictor, relaxation } = settings;
  const { point } = predictor.needsRelaxation ? await paidRelaxation(problem, request.budget, relaxation) : {};
  const votes = predictor.votesOn(problem);
  const guide: Guide = ({ subproblem, free }) =>
    predictor.logits(subproblem, point && relaxedOn(point, free), votes && valuesAt(votes, free));
  return solveInSteps(problem, onBinaries(guide), settings, request);
};
