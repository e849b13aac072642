import { Budget } from '../base/budget.js';
import { loadPredictor } from '../learning/predictor.js';
import { probabilityOf } from '../learning/probability.js';
import { relax } from '../methods/common/relaxation.js';
import { ownNames } from '../problem/encoding.js';
import { withBits } from '../problem/integers/bits.js';
import { binariesOf } from '../problem/problem.js';
import { checkedModel, checkedProblem } from './checks.js';
import type { Model, Problem } from './files.js';

const SECONDS_TO_RELAX = 10;

/** For each binary by its name, the network's probability that it is 1 in a good solution. It runs on this thread. */
export async function predict(problem: Problem, model: Model): Promise<Record<string, number>> {
  const given = checkedProblem('predict', problem);
  const whole = withBits(given).problem;
  const predictor = await loadPredictor(checkedModel('predict', model));
  const { point } = predictor.needsRelaxation ? await relax(whole, new Budget({ seconds: SECONDS_TO_RELAX })) : {};
  const logits = predictor.logits(whole, point);
  const own = new Set(ownNames(given));
  const binaries = binariesOf(whole).filter((k) => own.has(whole.variableNames[k]));
  return Object.fromEntries(binaries.map((k) => [whole.variableNames[k], probabilityOf(logits[k])]));
}
