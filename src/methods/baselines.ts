import type { Outcome } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import type { Fixings } from '../problem/restrict.js';
import type { RelaxedPoint } from '../solvers/highs/linear-program.js';
import type { SolverName } from '../solvers/names.js';
import type { Solver, SolveRequest } from '../solvers/solver.js';
import { dive } from './common/diving.js';
import { fixSurest, rankByIntegrality } from './common/ranking.js';
import { paidRelaxation, type TimedRelaxation } from './common/relaxation.js';
import { rankByDegree } from './degree.js';
import type { BaselineName } from './names.js';
import { rensFixings } from './rens.js';
import { surco } from './surco.js';
import { undercoverFixings } from './undercover.js';

export interface BaselineSettings {
  readonly solver: Solver;
  readonly fixRatio: number;
  readonly relaxation?: TimedRelaxation;
}

type Method = (problem: Problem, settings: BaselineSettings, request: SolveRequest) => Promise<Outcome>;

interface Baseline {
  readonly solve: Method;
  readonly usesFixRatio?: boolean;
  /** Whether SCIP does all of the work, so that the paper reports the stronger of its formulations. */
  readonly isScipsOwn?: boolean;
}

const solverAlone: Method = (problem, { solver }, request) => solver.solve(problem, request);

/** Without a relaxed point there is nothing to fix by, and so no solution. */
function divingOnRelaxation(fixingsOf: (problem: Problem, point: RelaxedPoint, fixRatio: number) => Fixings): Method {
  return async (problem, { solver, fixRatio, relaxation }, request) => {
    const { point } = await paidRelaxation(problem, request.budget, relaxation);
    return point
      ? dive(problem, fixingsOf(problem, point, fixRatio), solver, request)
      : { status: 'unknown', incumbents: [] };
  };
}

function solversOwnOr(heuristic: 'rens' | 'undercover', ours: Method): Method {
  return (problem, settings, request) =>
    settings.solver.own?.[heuristic]?.solve(problem, request) ?? ours(problem, settings, request);
}

const degree: Method = async (problem, { solver, fixRatio }, request) =>
  dive(problem, fixSurest(await rankByDegree(problem, request.budget), fixRatio), solver, request);

/** The methods that need no training. */
export const BASELINES: Readonly<Record<BaselineName, Baseline>> = {
  solver: { solve: solverAlone, isScipsOwn: true },
  rens: { solve: solversOwnOr('rens', divingOnRelaxation(rensFixings)), isScipsOwn: true },
  undercover: { solve: solversOwnOr('undercover', divingOnRelaxation(undercoverFixings)), isScipsOwn: true },
  'relax-search': {
    solve: divingOnRelaxation((problem, point, fixRatio) => fixSurest(rankByIntegrality(problem, point), fixRatio)),
    usesFixRatio: true,
  },
  surco: { solve: (problem, { solver }, request) => surco(problem, solver, request) },
  degree: { solve: degree, usesFixRatio: true },
  search: { solve: solverAlone },
};

/** The method `search` is the built-in search alone, whichever solver the others use. */
export function solverFor(method: string, solver: SolverName): SolverName {
  return method === 'search' ? 'search' : solver;
}
