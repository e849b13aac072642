import type { Budget } from '../control/budget.js';
import type { Proof } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import { createModel, limitTime, loadHighs, proofOf } from './runtime.js';

export interface MilpRequest {
  /** Iterations are nodes of the tree. */
  readonly budget: Budget;
  readonly seed: number;
  /** Called with every improving solution. The caller checks it. */
  readonly onSolution: (x: Float64Array) => void;
}

/** The share of its work that HiGHS gives to heuristics; its default of 0.05 favours the bound over solutions. */
const HEURISTIC_EFFORT = 0.8;

/** Solves the linear part of `problem` by branch and cut. */
export async function solveMilp(problem: Problem, { budget, seed, onSolution }: MilpRequest): Promise<Proof> {
  const highs = await loadHighs();
  const { callbackType, modelStatus } = highs.constants;
  const model = createModel(highs, problem, 'kept');
  try {
    model.options.set({ mip_rel_gap: 0, mip_heuristic_effort: HEURISTIC_EFFORT, random_seed: seed % 2 ** 31 });
    if (Number.isFinite(budget.iterations))
      model.options.set('mip_max_nodes', Math.min(budget.iterations, 2 ** 31 - 1));
    limitTime(model, budget);
    model.run({
      [callbackType.mipImprovingSolution]({ data }): undefined {
        if (data.mip_solution) onSolution(data.mip_solution);
      },
    });
    if (model.getModelStatus() === modelStatus.unboundedOrInfeasible) {
      // With no objective it cannot be unbounded, so one more solve tells which.
      const proof = await solveMilp({ ...problem, linear: problem.linear.map(() => 0) }, { budget, seed, onSolution });
      return proof === 'optimal' ? 'unbounded' : proof;
    }
    // An LP, or a problem that presolve finishes, calls nothing back.
    if (model.info.get('primal_solution_status') === FEASIBLE_SOLUTION) onSolution(model.getSolution().colValue);
    return proofOf(highs, model);
  } finally {
    model.dispose();
  }
}

const FEASIBLE_SOLUTION = 2;
