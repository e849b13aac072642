import type { Model } from 'highs';
import type { Budget } from '../../base/budget.js';
import { InputError, messageOf } from '../../base/input-error.js';
import type { Verdict } from '../../problem/incumbents.js';
import type { Problem } from '../../problem/problem.js';
import { settleUnboundedness } from '../../problem/unboundedness.js';
import { createModel, limitTime, loadHighs, proofOf } from './runtime.js';

export interface MilpRequest {
  /** Iterations are nodes of the tree. */
  readonly budget: Budget;
  readonly seed: number;
  /** Called with every improving solution. The caller checks it. */
  readonly onSolution: (x: Float64Array) => void;
  /** Values for the first variables, which HiGHS completes. */
  readonly start?: Float64Array;
  readonly parameters?: Readonly<Record<string, string | number | boolean>>;
  readonly onLog?: (line: string) => void;
}

/** The share of its work that HiGHS gives to heuristics; its default of 0.05 favours the bound over solutions. */
const HEURISTIC_EFFORT = 0.8;

const FEASIBLE_SOLUTION = 2;

/** Solves the linear part of `problem` by branch and cut. */
export async function solveMilp(problem: Problem, request: MilpRequest): Promise<Verdict> {
  const { start, onSolution, onLog } = request;
  const highs = await loadHighs();
  const { callbackType, modelStatus } = highs.constants;
  const model = createModel(highs, problem, 'kept');
  try {
    configure(model, request);
    if (start) model.setSolution({ indices: Int32Array.from(start.keys()), values: start });
    model.run({
      [callbackType.mipImprovingSolution]({ data }): undefined {
        if (data.mip_solution) onSolution(data.mip_solution);
      },
      ...(onLog && {
        [callbackType.logging]: ({ message }): undefined => {
          onLog(message.trimEnd());
        },
      }),
    });
    if (model.getModelStatus() === modelStatus.unboundedOrInfeasible) {
      return await settleUnboundedness(problem, (flat) => solveMilp(flat, request));
    }
    // An LP, or a problem that presolve finishes, calls nothing back.
    if (model.info.get('primal_solution_status') === FEASIBLE_SOLUTION) onSolution(model.getSolution().colValue);
    const bound = problem.isBinary.includes(1) ? Number(model.info.get('mip_dual_bound')) : NaN;
    return { proof: proofOf(highs, model), bound: Number.isFinite(bound) ? bound : undefined };
  } finally {
    model.dispose();
  }
}

function configure(model: Model, { budget, seed, parameters = {}, onLog }: MilpRequest): void {
  model.options.set({ mip_rel_gap: 0, mip_heuristic_effort: HEURISTIC_EFFORT, random_seed: seed % 2 ** 31 });
  if (Number.isFinite(budget.iterations)) model.options.set('mip_max_nodes', Math.min(budget.iterations, 2 ** 31 - 1));
  limitTime(model, budget);
  for (const [name, value] of Object.entries(parameters)) {
    try {
      model.options.set(name, value);
    } catch (error) {
      throw new InputError(`highs refused the parameter ${name} = ${value}: ${messageOf(error)}`);
    }
  }
  if (onLog) model.options.set({ log_to_console: true, output_flag: true });
}
