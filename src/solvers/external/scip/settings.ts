import { InputError, quote } from '../../../base/input-error.js';
import type { SolveRequest, SolverSettings } from '../../solver.js';

export type ScipJob = 'solve' | 'rens' | 'undercover' | 'local';

type Parameters = Record<string, string | number | boolean>;

/** Solutions beyond this many would be dropped from the pool, worst first. */
export const POOL_SIZE = 10_000;
/**
 * A heuristic's solutions appear only when it returns, which is often when SCIP's limit stops it. So that limit is
 * sooner than ours by this share. In a whole solve, a second is enough for SCIP's later start and its stopping.
 */
const MARGIN = 0.05;
const LONGEST_MARGIN_OF_A_SOLVE = 1;

/**
 * On large problems Ipopt's MUMPS would order by METIS, which corrupts the heap (scipopt/scip#211). Order 2 is AMF.
 * A SCIP built without Ipopt lacks the parameter.
 */
export const IPOPT_OPTIONS = { parameter: 'nlpi/ipopt/optfile', file: 'ipopt.opt', text: 'mumps_pivot_order 2\n' };

/** The shell commands that come before our parameters. */
export function emphasisFor(job: ScipJob): string[] {
  if (job === 'solve') return ['set heuristics emphasis aggressive'];
  return [
    'set heuristics emphasis off',
    'set separating emphasis off',
    ...(job === 'local' ? ['set presolving emphasis off'] : []),
  ];
}

/** The text of a SCIP settings file. */
export function settingsFor(
  job: ScipJob,
  { formulation, parameters = {} }: SolverSettings,
  request: SolveRequest,
  last: Parameters = {},
): string {
  const { budget, seed } = request;
  const isNonlinear = formulation === 'nonlinear';
  const remaining = budget.remaining();
  const seconds = Math.max((1 - MARGIN) * remaining, job === 'solve' ? remaining - LONGEST_MARGIN_OF_A_SOLVE : 0);
  const ours: Parameters = {
    'timing/reading': true,
    'limits/time': Math.min(1e20, seconds),
    'limits/totalnodes': job === 'solve' && Number.isFinite(budget.iterations) ? budget.iterations : -1,
    'limits/maxsol': POOL_SIZE,
    'randomization/randomseedshift': seed % 2 ** 27,
    'constraints/nonlinear/reformbinprods': !isNonlinear,
    // That formulation's LP has all products in one row, which SoPlex's presolver copies once for each of them.
    ...(isNonlinear && { 'lp/presolving': false }),
    [IPOPT_OPTIONS.parameter]: IPOPT_OPTIONS.file,
    ...(job !== 'solve' && { ...ROOT_ONLY, ...heuristicSettings(job, isNonlinear) }),
  };
  // The log is how incumbents are timed, so its form is not the user's to change.
  const log = { 'display/verblevel': 4, 'display/primalbound/active': 2 };
  return Object.entries({ ...ours, ...parameters, ...log, ...last })
    .map(formatParameter)
    .join('');
}

/**
 * At a limit of one node SCIP counts as stopped before the heuristics that follow the root have run.
 * Strong branching would find solutions that are not the heuristic's.
 */
const ROOT_ONLY = { 'limits/nodes': 2, 'branching/mostinf/priority': 100_000_000, 'propagating/obbt/freq': -1 };

function heuristicSettings(job: Exclude<ScipJob, 'solve'>, isNonlinear: boolean): Parameters {
  if (job === 'rens') {
    return {
      'heuristics/rens/freq': 0,
      // By default it gives up unless half of the variables come out integral, and stops after a few hundred nodes.
      'heuristics/rens/minfixingrate': 0,
      'heuristics/rens/nodesofs': 5000,
      'heuristics/rens/addallsols': true,
      'heuristics/rens/startsol': isNonlinear ? 'n' : 'l',
    };
  }
  if (job === 'undercover') {
    return {
      'heuristics/undercover/freq': 0,
      // By default it stays silent unless several constraints are nonlinear, and the objective is only one.
      'heuristics/undercover/mincoveredabs': 0,
      'heuristics/undercover/mincoveredrel': 0,
      'heuristics/undercover/fixingalts': isNonlinear ? 'nli' : 'li',
    };
  }
  return {
    'limits/nodes': 1,
    'heuristics/subnlp/freq': 1,
    'heuristics/subnlp/nodesoffset': 100_000,
    'heuristics/subnlp/iterinit': 3000,
    'separating/maxroundsroot': 0,
    'nlhdlr/quadratic/enabled': false,
    'misc/usesymmetry': 0,
  };
}

function formatParameter([name, value]: [string, string | number | boolean]): string {
  if (!/^[\w-]+(\/[\w-]+)+$/.test(name))
    throw new InputError(`${quote(name)} is not the name of a SCIP parameter, such as limits/gap`);
  if (typeof value !== 'string')
    return `${name} = ${typeof value === 'number' ? value : String(value).toUpperCase()}\n`;
  // SCIP writes a character bare and a text in quotes. A text of one character must come with its quotes.
  const text = /^(\w|".*")$/.test(value) ? value : `"${value}"`;
  if (/[\n\r]|.".+/.test(text)) throw new InputError(`the SCIP parameter ${name} cannot hold a line break or a quote`);
  return `${name} = ${text}\n`;
}
