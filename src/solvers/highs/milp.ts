import type { Budget } from '../../base/budget.js';
import type { Verdict } from '../../problem/incumbents.js';
import type { Problem } from '../../problem/problem.js';
import { settleUnboundedness } from '../../problem/unboundedness.js';
import { linearModelOf, type Options } from './protocol.js';
import { HighsThread } from './runtime.js';

export interface MilpRequest {
  /** Iterations are nodes of the tree. */
  readonly budget: Budget;
  readonly seed: number;
  /** Called with every improving solution. The caller checks it. */
  readonly onSolution: (x: Float64Array) => void;
  /** Values for the first variables, which HiGHS completes. */
  readonly start?: Float64Array;
  readonly parameters?: Options;
  readonly onLog?: (line: string) => void;
}

export interface MilpVerdict extends Verdict {
  readonly nodes?: number;
}

/** The share of its work that HiGHS gives to heuristics; its default of 0.05 favours the bound over solutions. */
const HEURISTIC_EFFORT = 0.8;

/** Solves the linear part of a scaled problem by branch and cut. The verdict is HiGHS's own, and unchecked. */
export async function solveMilp(problem: Problem, request: MilpRequest): Promise<MilpVerdict> {
  const { budget, seed, start, parameters = {}, onSolution, onLog } = request;
  const options = {
    mip_rel_gap: 0,
    mip_heuristic_effort: HEURISTIC_EFFORT,
    random_seed: seed % 2 ** 31,
    mip_max_nodes: Math.min(budget.iterations, 2 ** 31 - 1),
  };
  const job = { model: linearModelOf(problem), parameters, start, isLogged: onLog !== undefined };
  let lastBound: number | undefined;
  const result = await HighsThread.borrow((thread) =>
    thread.within(budget, (api, seconds) => api.solveMilp({ ...job, options: { ...options, time_limit: seconds } }), {
      solution: onSolution,
      log: onLog,
      bound(value) {
        if (Number.isFinite(value)) lastBound = value;
      },
    }),
  );
  if (!result) return { bound: lastBound };
  const { proof, bound, nodes } = result;
  if (proof !== 'infeasible-or-unbounded') return { proof, bound, nodes };
  const isFlat = problem.linear.every((cost) => cost === 0);
  return isFlat ? { proof: 'infeasible' } : settleUnboundedness(problem, (flat) => solveMilp(flat, request));
}
