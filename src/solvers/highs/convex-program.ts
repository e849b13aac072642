import type { Budget } from '../../base/budget.js';
import { variableCount, type Problem } from '../../problem/problem.js';
import { groupByLine } from '../../problem/sparse.js';
import { runToPoint, type NoPoint, type RelaxedPoint } from './linear-program.js';
import { createModel, loadHighs } from './runtime.js';

/** Minimises a convex objective, binaries relaxed, by the active-set method of HiGHS. */
export async function solveConvexProgram(problem: Problem, budget: Budget): Promise<RelaxedPoint | NoPoint> {
  const highs = await loadHighs();
  const dimension = variableCount(problem);
  const { diagonal, terms } = problem;
  const everyVariable = [...diagonal.keys()];
  // HiGHS minimises ½x'Qx, and wants the lower triangle by columns, each led by its diagonal entry.
  const { start, index, value } = groupByLine(
    dimension,
    [...everyVariable, ...terms.first],
    [...everyVariable, ...terms.second],
    [...diagonal.map((coefficient) => 2 * coefficient), ...terms.coefficient],
  );
  const model = createModel(highs, problem, 'relaxed');
  try {
    model.passHessian({ format: 'triangular', dimension, starts: start, indices: index, values: value });
    // The active-set method can cycle, and a budget may have no time limit to stop it.
    model.options.set('qp_iteration_limit', 1000 + 50 * (dimension + problem.rows.lower.length));
    return runToPoint(highs, model, budget);
  } finally {
    model.dispose();
  }
}
