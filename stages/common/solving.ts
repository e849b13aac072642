import { InputError } from '../../src/base/input-error.js';
import { choice, integer, number, optional, scalars, type Option, type ValuesOf } from '../../src/base/options.js';
import { optionsOf, type MethodName, type MethodOptionName } from '../../src/methods/registry.js';
import { solverChoiceFor, type SolverChoice } from '../../src/methods/settings.js';
import type { OptionFault, TaskContext, Tool } from '../../src/runner/stage.js';
import { FORMULATIONS, loadSolver, SOLVER_NAMES } from '../../src/solvers/registry.js';
import type { Solver } from '../../src/solvers/solver.js';
import { StrategyTally } from '../../src/solvers/strategy-tally.js';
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

/** The options that these methods declare. They get no default here, as a model or an input may give their values. */
export function methodOptionsOf(methods: readonly MethodName[]): Record<MethodOptionName, Option<number | undefined>> {
  const specs = optionsOf(methods).map(([name, { default: _, meaning, ...range }]) => [name, optional(number(range))]);
  return Object.fromEntries(specs) as ReturnType<typeof methodOptionsOf>;
}

/** What a stage that calls a solver tells the runner. */
export const callsSolver = {
  tools: ({ solver }: SolverOptions): Tool[] => [solverTool(solver)],
  cores: ({ threads }: SolverOptions): number => threads,
  seconds: ({ timeLimit, iterations }: SolverOptions): number | undefined => (iterations ? undefined : timeLimit),
};

/** The search's parameters are checked when a pipeline is planned. Another solver checks its own as it starts. */
export async function checkParameters(choice: SolverChoice): Promise<OptionFault | undefined> {
  const { solver, parameters = {} } = choice;
  if (solver !== 'search' || Object.keys(parameters).length === 0) return undefined;
  const cause = await refusalOf(parameters);
  if (cause === undefined) return undefined;
  for (const [name, value] of Object.entries(parameters))
    if ((await refusalOf({ [name]: value })) === cause) return { option: `parameters.${name}`, cause };
  return { option: 'parameters', cause };
}

async function refusalOf(parameters: SolverChoice['parameters']): Promise<string | undefined> {
  try {
    await loadSolver('search', { parameters });
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** A method that calls its solver thousands of times would fill the cache with its log. */
const MAX_LOG_LINES = 20_000;

/** Lends the solver. It leaves its log in the artifacts folder, and what the search's strategies did in the stage's table. */
export async function withSolver<T>(
  choice: SolverChoice,
  context: TaskContext,
  use: (solver: Solver, tally: StrategyTally) => Promise<T>,
): Promise<T> {
  const tally = new StrategyTally();
  const log = choice.formulation ? `solver-${choice.formulation}.log` : 'solver.log';
  const result = await withLog(log, context, async (onLog) => {
    const solver = await loadSolver(choice.solver, { ...solverChoiceFor(choice), onLog });
    return use({ ...solver, solve: (problem, request) => solver.solve(problem, { ...request, tally }) }, tally);
  });
  for (const { name, seconds, improvements } of tally.reports)
    context.report({ [`${name}.seconds`]: Number(seconds.toFixed(4)), [`${name}.improvements`]: improvements });
  return result;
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
