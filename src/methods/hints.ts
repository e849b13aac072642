import { Random } from '../base/random.js';
import { probabilityOf } from '../learning/probability.js';
import { gradientAt } from '../problem/evaluate.js';
import type { Verdict } from '../problem/incumbents.js';
import { isPureBinary, type Problem } from '../problem/problem.js';
import { unrestricted, valuesAt } from '../problem/restrict.js';
import { verdictOf, type Hints, type SolveRequest } from '../solvers/solver.js';
import { logFor, solveInto } from './common/log.js';
import { predictLogits } from './common/prediction.js';
import type { LearnedMethod } from './method.js';
import { diveInSteps, onBinaries, pointAt } from './steps/dive.js';

/**
 * A local search runs alone before the network is asked. Waiting for the prediction adds its time × the gap to the
 * primal integral, so it comes after the search's steep descent. Under an iteration budget, waiting costs nothing.
 */
const HEAD_START = { seconds: 2, timeShare: 0.5, iterationShare: 0.1 };
const ROUNDING = { steps: 1, noise: 0, undos: 3 };
const COMPLETION_SHARE = 0.1;

/** Fixes nothing. The solver has the whole problem, the rounded prediction as a start, and the probabilities as hints. */
export const solve: LearnedMethod = async (problem, settings, request) => {
  const { solver, predictor } = settings;
  if (!problem.isBinary.includes(1)) return solver.solve(problem, request);
  const { budget } = request;
  const log = logFor(problem, request);
  const solveWith = async (changes: Partial<SolveRequest>): Promise<Verdict> =>
    verdictOf(await solveInto(log, (asked) => solver.solve(problem, asked), { ...request, ...changes }));
  const ask = async (): Promise<Hints> => {
    // So that the search waits for no relaxation, its incumbent serves as the relaxed point.
    const x = solver.isLocal && predictor.needsRelaxation ? log.best?.x : undefined;
    const logits = solver.isLocal
      ? predictor.logits(problem, x && { x, reducedCosts: gradientAt(problem, x) })
      : await predictLogits(problem, settings, budget);
    // The search gives continuous variables their values by itself.
    const rounded = isPureBinary(problem) || !solver.isLocal ? await roundedPoint(problem, logits, request) : undefined;
    if (rounded) log.offer(rounded);
    const probabilities = Float64Array.from(logits, probabilityOf);
    return { start: log.best?.x ?? request.start, probabilities };
  };
  if (solver.isLocal) {
    const headStart = headStartOf(request);
    // A restart loses the bandit's weights. But an iteration budget may end within one turn.
    if (!Number.isFinite(budget.iterations))
      return log.outcome(await solveWith({ lateHints: { after: headStart, ask } }));
    const verdict = await solveWith({ budget: headStart });
    if (verdict.proof || budget.isSpent()) return log.outcome(verdict);
  }
  return log.outcome(await solveWith(await ask()));
};

function headStartOf({ budget }: SolveRequest): SolveRequest['budget'] {
  if (Number.isFinite(budget.iterations))
    return budget.portion({ iterations: Math.ceil(HEAD_START.iterationShare * budget.iterations) });
  return budget.portion({ seconds: Math.min(HEAD_START.seconds, HEAD_START.timeShare * budget.seconds) });
}

async function roundedPoint(
  problem: Problem,
  logits: Float32Array,
  { budget, seed }: SolveRequest,
): Promise<Float64Array | undefined> {
  const guide = onBinaries(({ free }) => valuesAt(logits, free));
  const { end } = diveInSteps(unrestricted(problem), guide, ROUNDING, new Random('hints', seed), budget);
  return end && pointAt(end, budget.portion({ seconds: COMPLETION_SHARE * budget.remaining() }));
}
