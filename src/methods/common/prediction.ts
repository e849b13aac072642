import type { Budget } from '../../base/budget.js';
import type { Problem } from '../../problem/problem.js';
import type { LearnedSettings } from '../method.js';
import { paidRelaxation } from './relaxation.js';

/** The model's logit for each variable. The budget pays for a relaxation if the model reads one. */
export async function predictLogits(
  problem: Problem,
  { predictor, relaxation }: LearnedSettings,
  budget: Budget,
): Promise<Float32Array> {
  const relaxed = predictor.needsRelaxation ? await paidRelaxation(problem, budget, relaxation) : undefined;
  return predictor.logits(problem, relaxed?.point);
}
