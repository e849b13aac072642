import { formatLp } from '../../formats/lp/writer.js';
import { activityAt, objectiveAt } from '../../problem/evaluate.js';
import type { Proof, Verdict } from '../../problem/incumbents.js';
import { withIntegersShifted } from '../../problem/integers/shift.js';
import { largestTerm } from '../../problem/presolve/ranges.js';
import type { Problem } from '../../problem/problem.js';
import { settleUnboundedness } from '../../problem/unboundedness.js';
import { audited, type ClaimingEngine } from '../exact/audit.js';
import { solverOf, type Solver, type SolveRequest } from '../solver.js';

export interface DriverResult extends Omit<Verdict, 'proof'> {
  readonly proof?: Proof | 'infeasible-or-unbounded';
}

/** Runs a program on the problem. Its bound leaves out the objective's constant. It throws if the program fails. */
export type Driver = (
  problem: Problem,
  request: SolveRequest,
  onSolution: (x: Float64Array, time: number) => void,
) => Promise<DriverResult>;

const LOOSEST_TOLERANCE = 1e-2;

/** The name under which a variable goes out. Users' names never reach another program. */
export function exportedName(variable: number): string {
  return `x${variable}`;
}

/** Makes a solver of a program that reads LP files. */
export function externalSolver(name: string, drive: Driver): Solver {
  const engine: ClaimingEngine = async (problem, request, log) => {
    const rejected: { x: Float64Array; time: number }[] = [];
    const run = async (target: Problem): Promise<Verdict> => {
      const { proof, bound, statistics } = await drive(target, request, (x, time) => {
        request.onPooled?.(x);
        if (log.admits(x)) log.offer(x, time);
        else rejected.push({ x, time });
      });
      if (proof === 'infeasible-or-unbounded')
        return target === problem ? settleUnboundedness(problem, run) : { proof: 'infeasible' };
      return { proof, bound: bound === undefined ? undefined : bound + target.constant, statistics };
    };
    const verdict = await run(problem);
    const isClaimed = verdict.proof === 'optimal' || (rejected.length > 0 && verdict.proof !== 'unbounded');
    if (isClaimed && !log.best && !rejected.some(({ x }) => isWithinTolerances(problem, x)))
      throw new Error(`${name} reported a solution, but gave none that is feasible`);
    const best = rejected.toSorted((a, b) => objectiveAt(problem, a.x) - objectiveAt(problem, b.x)).at(0);
    const isWanted = best && objectiveAt(problem, best.x) < (log.best?.objective ?? Infinity);
    return isWanted ? { ...verdict, rejected: best } : verdict;
  };
  return solverOf(audited(name, engine), withIntegersShifted);
}

/** Whether a solver's tolerances could explain what the point misses the rows by. Otherwise its output is garbled. */
function isWithinTolerances(problem: Problem, x: Float64Array): boolean {
  return problem.rows.lower.every((lower, row) => {
    const activity = activityAt(problem, row, x);
    const miss = Math.max(lower - activity, activity - problem.rows.upper[row]);
    return miss <= LOOSEST_TOLERANCE * Math.max(1, Math.abs(activity), largestTerm(problem, row));
  });
}

/** The problem as it goes out: minimised, with no constant, and under generated names. */
export function anonymousLp(problem: Problem): string {
  const variableNames = problem.variableNames.map((_, variable) => exportedName(variable));
  const rows = { ...problem.rows, names: problem.rows.names.map((_, row) => `r${row}`) };
  return formatLp({ ...problem, sense: 'min', constant: 0, variableNames, rows });
}
