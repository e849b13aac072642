import { oneOf } from '../base/input-error.js';
import { harmless, unread, type Unread } from '../base/unread.js';
import { SOLVER_NAMES, SOLVERS, type SolverName } from '../solvers/registry.js';
import type { SolverSettings } from '../solvers/solver.js';
import { METHOD_OPTION_NAMES, METHODS, type MethodName } from './registry.js';

// Which settings a method and its solver would ignore. The command line, the library and the stages all ask here.

export interface Solving extends Pick<SolverSettings, 'parameters'> {
  readonly solver: SolverName;
  readonly threads?: number;
}

/** The solver's own parameters that take the place of an option of ours. */
const OVERRIDING: Partial<Record<SolverName, Readonly<Record<string, RegExp>>>> = {
  highs: { seed: /^random_seed$/ },
  scip: { seed: /^randomization\/randomseedshift$/, formulation: /^constraints\/nonlinear\/reformbinprods$/ },
  gurobi: { seed: /^seed$/i, threads: /^threads$/i },
};

export function unreadByMethod(method: MethodName, options: Solving): Unread[] {
  const { solver = options.solver, needsModel, options: own = {} } = METHODS[method];
  const role = needsModel ? 'strategy' : 'method';
  const subject = `the ${role} "${method}"`;
  const oneCall = `${subject} is one call of a heuristic of ${solver}`;
  const names = Object.keys(options.parameters ?? {});
  const foreign = names.filter((name) => !isMeantFor(name, solver, options.solver)).map(asOption);
  return [
    ...METHOD_OPTION_NAMES.filter((name) => !(name in own)).flatMap((name) =>
      unread([name], `${subject} has no ${name.replace(/[A-Z]/g, ' $&').toLowerCase()}`, role),
    ),
    ...unread(method === 'surco' ? ['formulation'] : [], `${subject} gives its solver no products`, role),
    ...(isSolversOwn(method, solver)
      ? [...spareThreads(options, oneCall), ...unread(['iterations'], oneCall, role, 'solver')]
      : []),
    ...(solver === options.solver
      ? unreadBySolver(options)
      : unread(['solver', 'formulation', ...foreign], `${subject} always runs the solver "${solver}"`, role, 'solver')),
  ];
}

export function unreadBySolver(options: Solving): Unread[] {
  const { solver, parameters = {} } = options;
  const names = Object.keys(parameters);
  const withFormulations = SOLVER_NAMES.filter((name) => SOLVERS[name].formulations).map((name) => `"${name}"`);
  const ofScipsThreads = names.filter((name) => solver === 'scip' && /^(parallel|concurrent)\//.test(name));
  const ofSearch = names.filter((name) => !isMeantFor(name, solver, solver));
  return [
    ...unread(
      SOLVERS[solver].formulations ? [] : ['formulation'],
      `only the solver ${oneOf(withFormulations)} has formulations`,
      'solver',
    ),
    ...(solver === 'highs' ? spareThreads(options, 'the solver "highs" has one thread') : []),
    ...unread(ofScipsThreads.map(asOption), 'each thread runs a SCIP of its own'),
    ...unread(ofSearch.map(asOption), `the solver "${solver}" has none of the search's strategies`, 'solver'),
    ...names.flatMap((name) => {
      const option = optionOverriddenBy(name, solver);
      const cause = `the parameter ${name} is set`;
      return option === 'threads' ? harmless(unread([option], cause)) : unread(option ? [option] : [], cause);
    }),
  ];
}

/**
 * Whether a parameter is for the solver that is `called`, where the option `solver` says `asked`. The search's own are
 * `strategies` and NAME.OPTION, and no other solver has such names. So one stage can steer both the search and its rival.
 */
export function isMeantFor(parameter: string, called: SolverName, asked: SolverName): boolean {
  return called === (parameter === 'strategies' || parameter.includes('.') ? 'search' : asked);
}

export function optionOverriddenBy(parameter: string, solver: SolverName): string | undefined {
  return Object.entries(OVERRIDING[solver] ?? {}).find(([, pattern]) => pattern.test(parameter))?.[0];
}

/** With a built-in solver, a relaxation is made by Frank-Wolfe. An external solver stops after its root node. */
export function unreadInRelaxing(options: Solving): Unread[] {
  const { solver } = options;
  const subject = `a relaxation by "${solver}"`;
  return [
    ...unread(['formulation'], 'a relaxation has no binaries'),
    ...(solver === 'gurobi' ? [] : spareThreads(options, `${subject} has one thread`)),
    ...(SOLVERS[solver].isProgram
      ? unread(['iterations'], `${subject} ends at the root node`, 'solver')
      : [
          ...unread(['parameters'], `${subject} is made by Frank-Wolfe`, 'solver'),
          ...harmless(unread(['seed'], `${subject} is made by Frank-Wolfe, which draws nothing`, 'solver')),
        ]),
    ...unreadBySolver(options),
  ];
}

/** Whether a method that needs no model starts from a relaxation of ours. */
export function readsRelaxation(method: MethodName, solver: SolverName): boolean {
  return Boolean(METHODS[method].usesRelaxation) && !isSolversOwn(method, solver);
}

function asOption(parameter: string): string {
  return `parameters.${parameter}`;
}

function isSolversOwn(method: MethodName, solver: SolverName): boolean {
  return solver === 'scip' && (method === 'rens' || method === 'undercover');
}

/** `threads` is an upper limit, so unused ones change no result and can only mislabel a run. */
function spareThreads({ threads = 1 }: Solving, cause: string): Unread[] {
  return harmless(unread(threads > 1 ? ['threads'] : [], cause));
}
