import highsModule, { type Highs, type Model } from 'highs';
import type { Budget } from '../../base/budget.js';
import type { Proof } from '../../problem/incumbents.js';
import { rowCount, variableCount, type Problem } from '../../problem/problem.js';

// The package's types describe its CommonJS build; its ES module exports the loader itself.
const loadModule = highsModule as unknown as typeof highsModule.default;

let runtime: Promise<Highs> | undefined;

/** Compiles HiGHS once for each thread. Its log is read through a callback, never from the console. */
export function loadHighs(): Promise<Highs> {
  return (runtime ??= loadModule({ print: () => {} }));
}

/** A silent model of the linear part of `problem`. The caller disposes of it. */
export function createModel(highs: Highs, problem: Problem, binaries: 'kept' | 'relaxed'): Model {
  const numCols = variableCount(problem);
  const numRows = rowCount(problem);
  const { start, index, value, lower, upper } = problem.rows;
  const model = highs.createModel();
  try {
    model.options.set('output_flag', false);
    model.passModel({
      numCols,
      numRows,
      offset: problem.constant,
      colCost: problem.linear,
      colLower: problem.lower,
      colUpper: problem.upper,
      rowLower: lower,
      rowUpper: upper,
      matrix: { format: 'csr', numRows, numCols, starts: start, indices: index, values: value },
      ...(binaries === 'kept' && problem.isBinary.includes(1) && { integrality: Int32Array.from(problem.isBinary) }),
    });
    return model;
  } catch (error) {
    model.dispose();
    throw error;
  }
}

/** HiGHS counts its time limit over all the runs of a model, so its clocks are reset for each. */
export function limitTime(model: Model, budget: Budget): void {
  model.zeroAllClocks();
  model.options.set('time_limit', Math.min(budget.remaining(), 1e9));
}

export function proofOf(highs: Highs, model: Model): Proof {
  const { optimal, infeasible, unbounded } = highs.constants.modelStatus;
  const proofs: Record<number, Proof> = { [optimal]: 'optimal', [infeasible]: 'infeasible', [unbounded]: 'unbounded' };
  return proofs[model.getModelStatus()];
}
