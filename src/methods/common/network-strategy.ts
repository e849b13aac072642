import type { Predictor } from '../../learning/predictor.js';
import type { Solver } from '../../solvers/solver.js';

/** The default where validation has chosen none. Each of these can still reach any solution of the problem. */
export function networkStrategyFor(
  { suitsSteps, dive }: Pick<Predictor, 'suitsSteps' | 'dive'>,
  { isLocal }: Solver,
): 'hints' | 'stepwise' | 'repair' {
  if (isLocal || dive) return 'hints';
  return suitsSteps ? 'stepwise' : 'repair';
}
