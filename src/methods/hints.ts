import { Random } from '../base/random.js';
import { probabilityOf } from '../learning/probability.js';
import type { Problem } from '../problem/problem.js';
import { effortWithin } from '../solvers/rounding/relaxer.js';
import { repairedHint } from '../solvers/search/mixed/quick-start.js';
import { verdictOf, type Hints, type SolveRequest } from '../solvers/solver.js';
import { guesserOf, rounded } from './common/guesser.js';
import { logFor, solveInto } from './common/log.js';
import { predictLogits } from './common/prediction.js';
import type { LearnedMethod, LearnedSettings } from './method.js';
import { pointAt } from './steps/dive.js';

const COMPLETION_SHARE = 0.1;

/** Fixes nothing. The built-in search runs the model among its strategies. Another solver gets its guess as a start. */
export const solve: LearnedMethod = async (problem, settings, request) => {
  const { solver, predictor } = settings;
  if (!problem.isBinary.includes(1)) return solver.solve(problem, request);
  if (solver.isLocal) return solver.solve(problem, { ...request, guesser: guesserOf(problem, predictor) });
  const log = logFor(problem, request);
  const { start, probabilities } = await hintsFor(problem, settings, request);
  if (start) log.offer(start);
  const hinted = { ...request, start: log.best?.x ?? request.start, probabilities };
  return log.outcome(verdictOf(await solveInto(log, (asked) => solver.solve(problem, asked), hinted)));
};

async function hintsFor(problem: Problem, settings: LearnedSettings, { budget, seed }: SolveRequest): Promise<Hints> {
  const random = new Random('hints', seed);
  const probabilities = settings.predictor.dive?.(problem, { steps: settings.steps, random, budget });
  if (probabilities)
    return {
      start: await repairedHint(problem, probabilities, random, effortWithin(budget, COMPLETION_SHARE)),
      probabilities,
    };
  const logits = await predictLogits(problem, settings, budget);
  const { end } = rounded(problem, logits, { random, budget });
  const start = end && (await pointAt(end, budget.portion({ seconds: COMPLETION_SHARE * budget.remaining() })));
  return { start, probabilities: Float64Array.from(logits, probabilityOf) };
}
