import { Budget } from '../../../base/budget.js';
import { objectiveAt } from '../../../problem/evaluate.js';
import type { Problem } from '../../../problem/problem.js';
import type { SolveRequest, SolverSettings } from '../../solver.js';
import type { DriverResult } from '../external.js';

/** What one SCIP process found. */
export interface ScipRun extends DriverResult {
  readonly solutions: readonly { readonly x: Float64Array; readonly time: number }[];
  /** Whether it ended with a proof or at a target of the user's, so that no other run need go on. */
  readonly isConclusive: boolean;
}

export type RunScip = (request: SolveRequest, settings: SolverSettings) => Promise<ScipRun>;

/** Large, so that the runs of one seed are not those of the next. */
const SEED_STRIDE = 1_000_003;

/**
 * Uses threads by running one SCIP on each, under different seeds. SCIP's own `concurrentopt` is missing from builds
 * without a task interface. Where it exists, its log shows an incumbent only when the threads next synchronise.
 */
export async function runInParallel(
  run: RunScip,
  problem: Problem,
  request: SolveRequest,
  settings: SolverSettings,
  count: number,
): Promise<ScipRun> {
  const { onLog, parameters = {} } = settings;
  onLog?.(`Running ${count} independent SCIP processes, each on one thread. This is the log of the first.`);

  const budget = new StoppableBudget(request.budget);
  // A limit on nodes promises a result that repeats, so it must not matter which run is faster.
  const mustRepeat = Number.isFinite(budget.iterations);
  const logs = Array.from({ length: count }, (): string[] => []);
  const failures: unknown[] = [];
  const runs = await Promise.all(
    logs.map(async (log, index): Promise<ScipRun[]> => {
      // This makes the runs differ even if the user's parameters fix the seed.
      const permutation = { 'randomization/permutationseed': index, 'randomization/permutevars': true };
      const own = { parameters: { ...permutation, ...parameters }, onLog: (line: string) => log.push(line) };
      try {
        const result = await run(
          { ...request, budget, seed: request.seed + index * SEED_STRIDE },
          index === 0 ? settings : { ...settings, ...own },
        );
        if (result.isConclusive && !mustRepeat) budget.isStopped = true;
        return [result];
      } catch (error) {
        // A SCIP that has just ended its solve dies of the interrupt that stops it, which is no failure.
        if (!budget.isStopped) failures.push(error);
        budget.isStopped = true;
        return [];
      }
    }),
  );
  for (const [index, log] of logs.entries())
    if (index > 0) for (const line of [`The log of SCIP process ${index + 1}:`, ...log]) onLog?.(line);
  if (failures.length > 0) throw failures[0];
  return merged(mustRepeat ? withoutTies(problem, runs.flat()) : runs.flat());
}

/** The limits and clock of another budget, which can be ended without ending that one. */
class StoppableBudget extends Budget {
  isStopped = false;

  constructor(outer: Budget) {
    super(outer, outer.cancellation);
    this.charge(outer.elapsed());
  }

  override isCancelled(): boolean {
    return this.isStopped || super.isCancelled();
  }
}

/**
 * Of equally good solutions, keeps those of the first run that has any, as the clock would otherwise choose among
 * them. They get the time at which any run first reached their value.
 */
function withoutTies(problem: Problem, runs: readonly ScipRun[]): ScipRun[] {
  const firsts = new Map<number, { run: ScipRun; time: number }>();
  for (const run of runs) {
    for (const { x, time } of run.solutions) {
      const value = objectiveAt(problem, x);
      const first = firsts.get(value) ?? { run, time };
      firsts.set(value, { run: first.run, time: Math.min(first.time, time) });
    }
  }
  return runs.map((run) => ({
    ...run,
    solutions: run.solutions.flatMap(({ x }) => {
      const first = firsts.get(objectiveAt(problem, x));
      return first?.run === run ? [{ x, time: first.time }] : [];
    }),
  }));
}

function merged(runs: readonly ScipRun[]): ScipRun {
  const solutions = runs.flatMap((run) => run.solutions);
  const conclusive = runs.find(({ proof }) => proof) ?? runs.find(({ isConclusive }) => isConclusive);
  if (conclusive) return { ...conclusive, solutions };
  const bounds = runs.flatMap(({ bound }) => bound ?? []);
  return {
    solutions,
    isConclusive: false,
    bound: bounds.length > 0 ? Math.max(...bounds) : undefined,
    statistics: runs.reduce((all, { statistics }) => ({ ...all, ...statistics }), {}),
  };
}
