import { Random } from '../base/random.js';
import type { Predictor } from '../learning/predictor.js';
import { probabilityOf } from '../learning/probability.js';
import { gradientAt } from '../problem/evaluate.js';
import { IncumbentLog, type Verdict } from '../problem/incumbents.js';
import { isPureBinary, type Problem } from '../problem/problem.js';
import { unrestricted, valuesAt } from '../problem/restrict.js';
import type { RelaxedPoint } from '../solvers/highs/linear-program.js';
import { verdictOf, type Hints, type SolveRequest } from '../solvers/solver.js';
import { predictLogits } from './common/prediction.js';
import type { LearnedMethod } from './method.js';
import { diveInSteps, onBinaries, pointAt } from './steps/dive.js';

/**
 * A local search first runs alone. A pause costs its length times the gap, so it must come after the search's steep
 * descent. Under an iteration budget a pause costs nothing.
 */
const HEAD_START = { seconds: 2, timeShare: 0.5, iterationShare: 0.1 };
const ROUNDING = { steps: 1, noise: 0, undos: 3 };
const COMPLETION_SHARE = 0.1;

/** Fixes nothing. The solver has the whole problem, the rounded prediction as a start, and the probabilities as hints. */
export const solve: LearnedMethod = async (problem, settings, request) => {
  const { solver, predictor } = settings;
  if (!problem.isBinary.includes(1)) return solver.solve(problem, request);
  const { budget } = request;
  const log = new IncumbentLog(problem, budget, request.onIncumbent);
  const logged: SolveRequest = { ...request, onIncumbent: ({ x, time }) => log.offer(x, time) };
  const solveWith = async (changes: Partial<SolveRequest>): Promise<Verdict> =>
    verdictOf(await solver.solve(problem, { ...logged, ...changes }));
  const ask = async (): Promise<Hints> => {
    const logits = solver.isLocal
      ? predictor.logits(problem, standInFor(predictor, problem, log.best?.x))
      : await predictLogits(problem, settings, budget);
    // The search gives continuous variables their values by itself.
    const rounded = isPureBinary(problem) || !solver.isLocal ? await roundedPoint(problem, logits, request) : undefined;
    if (rounded) log.offer(rounded);
    const probabilities = Float64Array.from(logits, probabilityOf);
    return { start: log.best?.x ?? request.start, probabilities };
  };
  if (request.start) log.offer(request.start);
  if (solver.isLocal) {
    const headStart = headStartOf(request);
    // A search that starts again has forgotten what works. Threads cannot be paused, and few iterations are one turn.
    const canPause = (request.threads ?? 1) === 1 && !Number.isFinite(budget.iterations);
    if (canPause) return log.outcome(await solveWith({ lateHints: { after: headStart, ask } }));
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

/** For a model that reads a relaxation, the search's own solution takes its place, so that the search waits for none. */
function standInFor(predictor: Predictor, problem: Problem, x?: Float64Array): RelaxedPoint | undefined {
  if (!predictor.needsRelaxation || !x) return undefined;
  return { x, reducedCosts: gradientAt(problem, x) };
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
