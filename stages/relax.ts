import { Budget } from '../src/control/budget.js';
import { relax as solveRelaxation } from '../src/heuristics/relaxation.js';
import { loadHighs } from '../src/highs/runtime.js';
import { objectiveAt } from '../src/problem/evaluate.js';
import { inSense } from '../src/problem/problem.js';
import { defineStage, one } from '../src/runner/stage.js';
import { instance, relaxation } from './artifacts.js';
import { limitOptions, limitsOf } from './limits.js';

/** Line 1 of Algorithm 1. Its time is a fact and not part of the artifact, so an equal relaxation reruns nothing. */
export const relax = defineStage({
  kind: 'relax',
  options: limitOptions,
  inputs: { instance: one(instance) },
  output: relaxation,
  async run({ instance: problem }, options, context) {
    await loadHighs();
    const budget = new Budget(limitsOf(options));
    const result = await solveRelaxation(problem, budget);
    context.report({ seconds: budget.elapsed() });
    if (result.point) context.report({ objective: inSense(problem.sense, objectiveAt(problem, result.point.x)) });
    return result;
  },
});
