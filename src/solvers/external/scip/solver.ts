import driverSource from '#drivers/scip';
import { Budget } from '../../../base/budget.js';
import { builderOnRegionOf } from '../../../problem/builder.js';
import { isConvex } from '../../../problem/convex/convexity.js';
import { quadraticPartAt } from '../../../problem/evaluate.js';
import { variableCount, type Problem } from '../../../problem/problem.js';
import { entriesIn, neighboursOf } from '../../../problem/algebra/sparse.js';
import { withinReach } from '../../continuous/minimise.js';
import type { Solver, SolveRequest, SolverSettings } from '../../solver.js';
import { anonymousLp, exportedName, externalSolver, type Driver } from '../external.js';
import { locate } from '../locate.js';
import type { ProgramSpec } from '../program.js';
import { timesOf } from './output.js';
import { runInParallel, type RunScip } from './parallel.js';
import { emphasisFor, settingsFor, type ScipJob } from './settings.js';
import { runScipShell, type Transcript } from './shell.js';
import { processCount, warningOfUnusedThreads } from './threads.js';

/** SCIP's name for the heuristic that does each job. */
const HEURISTICS = { solve: undefined, local: 'subnlp', rens: 'rens', undercover: 'undercover' };

export const program: ProgramSpec = {
  name: 'scip',
  setting: 'MBQP_SCIP',
  onPath: 'scip',
  commandFor: (scip) => [scip],
  versionLine: /^SCIP version (\S+)/,
  wheel: 'pyscipopt',
  driver: driverSource,
};

/** SCIP with aggressive heuristics, through its shell. Iterations are its nodes. */
export async function createSolver(settings: SolverSettings): Promise<Solver> {
  const { command } = await locate(program);
  const solverFor = (job: ScipJob): Solver =>
    warningOfUnusedThreads(externalSolver('scip', driver(command, job, settings)), job);
  const own = {
    rens: solverFor('rens'),
    undercover: solverFor('undercover'),
    local: externalSolver('scip', withFewProducts(driver(command, 'local', settings))),
  };
  return { ...solverFor('solve'), own };
}

function driver(command: readonly string[], job: ScipJob, settings: SolverSettings): Driver {
  return async (problem, request, onSolution) => {
    const run = scipOn(problem, command, job);
    const count = processCount(job, request);
    const { solutions, proof, bound, statistics } = await (count > 1
      ? runInParallel(run, problem, request, settings, count)
      : run(request, settings));
    for (const { x, time } of solutions.toSorted((a, b) => a.time - b.time)) onSolution(x, time);
    return { proof, bound, statistics };
  };
}

function scipOn(problem: Problem, command: readonly string[], job: ScipJob): RunScip {
  const lp = anonymousLp(problem);
  return async (request, settings) => {
    const { budget, start } = request;
    const runShell = (asked: SolveRequest, last?: Record<string, number>): Promise<Transcript> =>
      runScipShell({
        command,
        emphasis: emphasisFor(job),
        files: {
          'model.lp': lp,
          'mbqp.set': settingsFor(job, settings, asked, last),
          ...(start && { 'start.sol': startFile(problem, start) }),
        },
        variables: variableCount(problem),
        heuristic: HEURISTICS[job],
        budget: asked.budget,
        onLog: settings.onLog,
      });
    const { log, pool, statistics, endedAt } = await runShell(request);
    let solutions = pool ?? [];
    if (!pool && log.stamps.length > 0 && !budget.isCancelled()) {
      // The shell shows values only after a solve. SCIP is deterministic, so a second one can stop at the last incumbent.
      settings.onLog?.('The watchdog killed SCIP. It runs again up to its last incumbent, to recover the solutions.');
      const again = new Budget({ seconds: 1 + 2 * endedAt, iterations: budget.iterations }, budget.cancellation);
      const replay = await runShell({ ...request, budget: again }, { 'limits/bestsol': log.stamps.length });
      if (!replay.pool && !budget.isCancelled())
        throw new Error('scip overran its time limit twice, and its solutions were lost');
      solutions = replay.pool ?? [];
    }
    const times = timesOf(solutions, log.stamps, Math.min(endedAt, budget.seconds));
    return {
      solutions: solutions.map(({ x }, index) => ({ x, time: times[index] })),
      proof: log.proof,
      bound: log.bound,
      isConclusive: log.isConclusive,
      statistics: { ...statistics, ...(!pool && { watchdog: 'killed' }) },
    };
  };
}

/** SCIP moves a quadratic objective into a row through a variable of its own, which needs a value too. */
function startFile(problem: Problem, start: Float64Array): string {
  const isQuadratic = problem.terms.first.length > 0 || problem.diagonal.some((coefficient) => coefficient !== 0);
  const lines = Array.from(start, (value, variable) => `${exportedName(variable)} ${value}\n`);
  return lines.join('') + (isQuadratic ? `quadobjvar ${quadraticPartAt(problem, start)}\n` : '');
}

/**
 * Ipopt is called only after SCIP's first LP, which has rows for every product and can take many minutes.
 * With y = Hx as rows, the objective x·y has one product for each variable, and the same local solutions.
 */
function withFewProducts(drive: Driver): Driver {
  return async (problem, request, onSolution) => {
    if (isConvex(problem)) return drive(problem, request, onSolution);
    const builder = builderOnRegionOf(withinReach(problem));
    const neighbours = neighboursOf(problem);
    problem.linear.forEach((cost, variable) => {
      builder.addLinear(variable, cost);
      builder.addProduct(variable, variable, problem.diagonal[variable]);
      const halves = entriesIn(neighbours, variable).map(([other, coefficient]) => [other, coefficient / 2] as const);
      if (halves.length === 0) return;
      const sum = builder.addContinuous('sum', -Infinity, Infinity);
      builder.addRow({ name: 'sum', lower: 0, upper: 0 }, [[sum, -1], ...halves]);
      builder.addProduct(variable, sum, 1);
    });
    const onLifted = (x: Float64Array, time: number): void => onSolution(x.slice(0, variableCount(problem)), time);
    return { statistics: (await drive(builder.build(), { ...request, start: undefined }, onLifted)).statistics };
  };
}
