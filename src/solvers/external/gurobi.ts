import gracePeriodSource from '#drivers/grace_period';
import gurobiSource from '#drivers/gurobi';
import { Budget } from '../../base/budget.js';
import { quote } from '../../base/input-error.js';
import { runGuarded } from '../../base/processes/guarded-process.js';
import { variableCount } from '../../problem/problem.js';
import type { Solver, SolveRequest, SolverSettings } from '../solver.js';
import { anonymousLp, externalSolver, type Driver, type DriverResult } from './external.js';
import { locate } from './locate.js';
import { driverCommand, type ProgramSpec } from './program.js';

/** What drivers/gurobi.py sends. */
interface Message {
  readonly solution?: readonly number[];
  readonly finished?: { readonly proof: DriverResult['proof'] | null; readonly bound: number | null };
  readonly failure?: string;
  readonly isTooLarge?: boolean;
}

const PREFIX = '@mbqp ';
/** However we end the driver, it has time to give its licence back, and `runGuarded` waits until its output closes. */
const driverSource = `${gracePeriodSource}\n${gurobiSource}`;

export const program: ProgramSpec = {
  name: 'gurobi',
  setting: 'MBQP_GUROBI_PYTHON',
  onPath: 'python3',
  commandFor: (python) => driverCommand(driverSource, python),
  versionLine: /^Gurobi version (\S+)/,
  wheel: 'gurobipy',
  driver: driverSource,
  describeLicence,
};

/** Gurobi, through gurobipy. Iterations are its nodes. */
export async function createSolver(settings: SolverSettings): Promise<Solver> {
  const { command } = await locate(program);
  // Its heuristics at the root find local solutions; the tree would only prove one global.
  const rootOnly = { ...settings, parameters: { NodeLimit: 1, ...settings.parameters } };
  const local = externalSolver('gurobi', driver(command, rootOnly));
  return { ...externalSolver('gurobi', driver(command, settings)), own: { local } };
}

function driver(command: readonly string[], { parameters = {}, onLog }: SolverSettings): Driver {
  return async (problem, request, onSolution) => {
    const { budget, start } = request;
    const own = Object.entries(parameters).map(([name, value]) => [
      name,
      typeof value === 'boolean' ? Number(value) : value,
    ]);
    const job = { parameters: [...Object.entries(parametersFor(request)), ...own], start: start && [...start] };
    let report: DriverResult = {};
    const { by, description } = await runGuarded({
      command,
      files: { 'model.lp': anonymousLp(problem), 'request.json': JSON.stringify(job) },
      budget,
      onLine(line, control) {
        if (!line.startsWith(PREFIX)) return line === '' ? undefined : onLog?.(line);
        const { solution, finished, failure, isTooLarge } = parseMessage(line, variableCount(problem));
        if (solution) onSolution(Float64Array.from(solution), budget.elapsed());
        if (failure !== undefined) {
          const advice = isTooLarge
            ? ` The problem has ${variableCount(problem)} variables; the solver "scip" has no such limit.`
            : '';
          throw new Error(`gurobi failed: ${failure.replace(/\.$/, '')}.${advice}`);
        }
        if (!finished) return;
        report = { proof: finished.proof ?? undefined, bound: finished.bound ?? undefined };
        control.finish();
      },
    });
    if (by === 'exit') throw new Error(`gurobi gave no result and ${description}`);
    return by === 'watchdog' ? { statistics: { watchdog: 'killed' } } : report;
  };
}

function parametersFor({ budget, seed, threads = 1 }: SolveRequest): Record<string, number> {
  return {
    Threads: threads,
    Seed: seed % 2e9,
    MIPGap: 0,
    MIPFocus: 1,
    NonConvex: 2,
    ...(Number.isFinite(budget.seconds) && { TimeLimit: budget.remaining() }),
    ...(Number.isFinite(budget.iterations) && { NodeLimit: budget.iterations }),
  };
}

function parseMessage(line: string, variables: number): Message {
  try {
    const message = JSON.parse(line.slice(PREFIX.length)) as Message;
    if ((message.solution?.length ?? variables) === variables) return message;
  } catch {
    // Reported below, like any other line that makes no sense.
  }
  throw new Error(`gurobi's output could not be read: ${quote(line)}`);
}

/** What Gurobi says of its licence as it starts. */
async function describeLicence(command: readonly string[]): Promise<string | undefined> {
  let licence: string | undefined;
  await runGuarded({
    command: [...command, '--licence'],
    budget: new Budget({ seconds: 30 }),
    onLine(line) {
      if (line.startsWith(PREFIX))
        licence = `The licence was refused: ${(JSON.parse(line.slice(PREFIX.length)) as Message).failure}`;
      else if (/license/i.test(line) && !line.startsWith('Set parameter')) licence = line;
    },
  });
  return licence?.startsWith('Restricted') ? `${licence}; at most 200 variables with quadratic terms` : licence;
}
