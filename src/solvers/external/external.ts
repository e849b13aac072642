import { Budget } from '../../base/budget.js';
import { formatLp } from '../../formats/lp/writer.js';
import { objectiveAt } from '../../problem/evaluate.js';
import type { Proof, Verdict } from '../../problem/incumbents.js';
import { isPureBinary, type Problem } from '../../problem/problem.js';
import { settleUnboundedness } from '../../problem/unboundedness.js';
import { completeContinuous } from '../continuous/complete.js';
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

const SECONDS_TO_MEND = 5;

/** The name under which a variable goes out. Users' names never reach another program. */
export function exportedName(variable: number): string {
  return `x${variable}`;
}

/** Makes a solver of a program that reads LP files. */
export function externalSolver(name: string, drive: Driver): Solver {
  return solverOf(async (problem, request, log) => {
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
    // Rounding a binary that was 1 within tolerance can break a row with a large coefficient.
    const [nearly] = rejected.toSorted((a, b) => objectiveAt(problem, a.x) - objectiveAt(problem, b.x));
    if (nearly && !isPureBinary(problem) && objectiveAt(problem, nearly.x) < (log.best?.objective ?? Infinity)) {
      const mended = await completeContinuous(problem, nearly.x, new Budget({ seconds: SECONDS_TO_MEND }));
      if (typeof mended !== 'string') log.offer(mended, nearly.time);
    }
    if (!log.best && verdict.proof !== 'unbounded' && (nearly || verdict.proof === 'optimal')) {
      throw new Error(`${name} reported a solution, but gave none that is feasible`);
    }
    return verdict;
  });
}

/** The problem as it goes out: minimised, with no constant, and under generated names. */
export function anonymousLp(problem: Problem): string {
  const variableNames = problem.variableNames.map((_, variable) => exportedName(variable));
  const rows = { ...problem.rows, names: problem.rows.names.map((_, row) => `r${row}`) };
  return formatLp({ ...problem, sense: 'min', constant: 0, variableNames, rows });
}
