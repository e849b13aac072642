import { inSense } from '../../problem/problem.js';
import type { Solver, SolverSettings } from '../solver.js';
import { StrategyTally, type StrategyReport, type TurnReport } from '../strategy-tally.js';
import { searchSettingsOf } from './parameters.js';
import { STRATEGIES } from './registry.js';
import { searchSolver } from './search.js';
import { searchOnThreads } from './threads.js';

const NAMES = Object.keys(STRATEGIES);
const NAME_WIDTH = Math.max(...NAMES.map(({ length }) => length));

/** The built-in local search. Iterations are its moves. Its log has a line for each turn that improves, and then a table. */
export function createSolver({ parameters, onLog }: SolverSettings): Solver {
  const settings = searchSettingsOf(parameters);
  return {
    async solve(problem, request) {
      const { budget, threads = 1 } = request;
      const tally = new StrategyTally();
      const onTurn = (report: TurnReport): void => {
        tally.add(report);
        request.onTurn?.(report);
        if (!onLog || report.improvements === 0) return;
        const value = Number(inSense(problem.sense, report.objective).toPrecision(12));
        onLog(`${budget.elapsed().toFixed(3).padStart(9)} s  ${report.name.padEnd(NAME_WIDTH)}  ${value}`);
      };
      const outcome = await (threads > 1
        ? searchOnThreads(problem, request, { settings, onTurn }, threads)
        : searchSolver({ settings, onTurn }).solve(problem, request));
      // Threads report in any order.
      const reports = tally.reports.sort((a, b) => NAMES.indexOf(a.name) - NAMES.indexOf(b.name));
      for (const report of reports) request.tally?.add(report);
      if (onLog) for (const line of tableOf(reports)) onLog(line);
      return outcome;
    },
    isLocal: true,
  };
}

function tableOf(reports: readonly StrategyReport[]): string[] {
  const rows = reports.map(({ name, seconds, improvements }) => [name, seconds.toFixed(3), String(improvements)]);
  return [['strategy', 'seconds', 'improvements'], ...rows].map(
    ([name, seconds, improvements]) =>
      `${name.padEnd(NAME_WIDTH)}  ${seconds.padStart(9)}  ${improvements.padStart(12)}`,
  );
}
