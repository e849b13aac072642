import { dive } from './common/diving.js';
import { predictLogits } from './common/prediction.js';
import { fixSurest, rankByConfidence } from './common/ranking.js';
import type { LearnedMethod } from './method.js';

/** The paper's method: fixes the binaries that the model is surest of, and solves the rest. */
export const solve: LearnedMethod = async (problem, settings, request) => {
  const logits = await predictLogits(problem, settings, request.budget);
  const guesses = fixSurest(rankByConfidence(problem, logits), settings.fixRatio);
  return dive(problem, guesses, settings.solver, request);
};
