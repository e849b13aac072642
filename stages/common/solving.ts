import { choice, integer, optional, scalars, type ValuesOf } from '../../src/base/options.js';
import type { OptionFault, TaskContext, Tool } from '../../src/runner/stage.js';
import { FORMULATIONS, loadSolver, SOLVER_NAMES } from '../../src/solvers/registry.js';
import type { Solver } from '../../src/solvers/solver.js';
import { limitOptions } from './limits.js';
import { solverTool } from './versions.js';

/** The options of every stage that calls a solver. */
export const solverOptions = {
  solver: choice(SOLVER_NAMES, 'search'),
  ...limitOptions,
  seed: integer({ default: 0, minimum: 0 }),
  threads: integer({ default: 1, minimum: 1 }),
  parameters: optional(scalars()),
  formulation: optional(choice(FORMULATIONS)),
};

export type SolverOptions = ValuesOf<typeof solverOptions>;

/** What such a stage tells the runner. */
export const callsSolver = {
  tools: ({ solver }: SolverOptions): Tool[] => [solverTool(solver)],
  cores: ({ threads }: SolverOptions): number => threads,
  seconds: ({ timeLimit, iterations }: SolverOptions): number | undefined => (iterations ? undefined : timeLimit),
};

export function checkParameters({ solver, parameters = {} }: SolverOptions): OptionFault | undefined {
  const [name] = Object.keys(parameters);
  if (solver !== 'search' || name === undefined) return undefined;
  return { option: 'parameters', cause: `the solver "search" has no parameters, and was given "${name}"` };
}

/** A method that calls its solver thousands of times would fill the cache with its log. */
const MAX_LOG_LINES = 20_000;

/** Lends the solver that the options describe, and leaves its log in the artifacts folder. */
export async function withSolver<T>(
  { solver, parameters, formulation }: SolverOptions,
  context: TaskContext,
  use: (solver: Solver) => Promise<T>,
): Promise<T> {
  const name = formulation ? `solver-${formulation}.log` : 'solver.log';
  return withLog(name, context, async (onLog) => use(await loadSolver(solver, { parameters, formulation, onLog })));
}

/** Leaves the lines that the work logs in the artifacts folder. */
export async function withLog<T>(
  name: string,
  context: TaskContext,
  work: (onLog: (line: string) => void) => Promise<T>,
): Promise<T> {
  const lines: string[] = [];
  const result = await work((line) => {
    context.log(line);
    if (lines.length <= MAX_LOG_LINES) lines.push(lines.length < MAX_LOG_LINES ? line : '(The log is cut here.)');
  });
  if (lines.length > 0) context.publish(name, `${lines.join('\n')}\n`);
  return result;
}
