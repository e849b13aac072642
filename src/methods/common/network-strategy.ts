import type { Predictor } from '../../learning/predictor.js';
import type { Solver } from '../../solvers/solver.js';

/** The way to use a network that cannot hurt, for when no trial has said which is best. */
export function networkStrategyFor(
  { suitsSteps }: Pick<Predictor, 'suitsSteps'>,
  { isLocal }: Solver,
): 'hints' | 'stepwise' | 'repair' {
  if (isLocal) return 'hints';
  return suitsSteps ? 'stepwise' : 'repair';
}
