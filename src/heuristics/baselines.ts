import type { Outcome } from '../problem/incumbents.js';
import type { Problem } from '../problem/problem.js';
import type { SolverName } from '../solvers/names.js';
import type { Solver, SolveRequest } from '../solvers/solver.js';
import type { BaselineName } from './baseline-names.js';
import { rankByDegree } from './degree.js';
import { dive } from './diving.js';
import { fixSurest, rankByIntegrality } from './ranking.js';
import { relax, type Relaxation } from './relaxation.js';

export interface BaselineSettings {
  readonly solver: Solver;
  readonly fixRatio: number;
  /** One computed earlier, whose time the caller has charged. */
  readonly relaxation?: Relaxation;
}

type Method = (problem: Problem, settings: BaselineSettings, request: SolveRequest) => Promise<Outcome>;

interface Baseline {
  readonly solve: Method;
  readonly usesFixRatio?: boolean;
  readonly usesRelaxation?: boolean;
}

/** The share of the time that a method may spend on its own relaxation. */
const RELAXATION_SHARE = 0.25;

const solverAlone: Method = (problem, { solver }, request) => solver.solve(problem, request);

const relaxSearch: Method = async (problem, { solver, fixRatio, relaxation }, request) => {
  const { budget } = request;
  const { point } =
    relaxation ?? (await relax(problem, budget.portion({ seconds: RELAXATION_SHARE * budget.seconds })));
  return dive(problem, fixSurest(point ? rankByIntegrality(problem, point) : [], fixRatio), solver, request);
};

const degree: Method = async (problem, { solver, fixRatio }, request) =>
  dive(problem, fixSurest(await rankByDegree(problem, request.budget), fixRatio), solver, request);

/** The methods that need no training. */
export const BASELINES: Readonly<Record<BaselineName, Baseline>> = {
  solver: { solve: solverAlone },
  'relax-search': { solve: relaxSearch, usesFixRatio: true, usesRelaxation: true },
  degree: { solve: degree, usesFixRatio: true },
  search: { solve: solverAlone },
};

/** The method `search` is the built-in search alone, whichever solver the others use. */
export function solverFor(method: string, solver: SolverName): SolverName {
  return method === 'search' ? 'search' : solver;
}
