import { Budget, type Limits } from '../base/budget.js';
import { fingerprintOf } from '../problem/fingerprint.js';
import type { Outcome, Status } from '../problem/incumbents.js';
import type { Problem, Sense } from '../problem/problem.js';
import { UnsupportedProblem } from '../problem/unsupported.js';
import type { SolverSettings } from '../solvers/solver.js';
import { StrategyTally, type StrategyReport } from '../solvers/strategy-tally.js';

export interface TracePoint {
  readonly time: number;
  readonly objective: number;
}

/** How a run was made. Besides these fields, it has one for each of its method's options. */
export interface RunSettings extends Pick<SolverSettings, 'parameters' | 'formulation'> {
  /** The method's name in the registry. */
  readonly method: string;
  readonly solver: string;
  readonly fixRatio?: number;
}

/** One method's timed attempt at one instance. Objectives are in the minimised sense. */
export interface Run extends Pick<Outcome, 'bound' | 'statistics'> {
  readonly method: string;
  /** The fingerprint of the instance. */
  readonly instance: string;
  readonly sense: Sense;
  readonly timeLimit: number;
  /** How long it took. Runs of earlier releases do not say. */
  readonly seconds?: number;
  /** The time of the run that gave it a warm start. `timeLimit`, `seconds` and `trace` include that run. */
  readonly startSeconds?: number;
  readonly fixRatio?: number;
  readonly settings?: RunSettings;
  /** What ran in place of `recall`, where the model remembers no instance like this one. */
  readonly instead?: { readonly method: string; readonly settings: RunSettings };
  /** Whether the method uses a model. */
  readonly isLearned?: boolean;
  /** Whether that model learned from this very instance. */
  readonly wasTrainedOn?: boolean;
  /** Whether it comes from a user's module that was not given the instance, so that nothing could be checked. */
  readonly isUnchecked?: boolean;
  /** How many of the solutions of a user's method were infeasible, and so do not count. */
  readonly rejected?: number;
  /** What a user's command measured itself. */
  readonly metrics?: Readonly<Record<string, number>>;
  /** What the strategies of the built-in search did, if it ran. */
  readonly strategies?: readonly StrategyReport[];
  readonly status: Status | 'unsupported';
  /** Why the method could not take the instance. */
  readonly refusal?: string;
  /** May go on past the time limit, as solvers overrun. */
  readonly trace: readonly TracePoint[];
  readonly best?: Float64Array;
}

interface PlannedRun extends Pick<Run, 'method' | 'fixRatio' | 'settings' | 'isLearned' | 'wasTrainedOn'> {
  readonly limits: Limits & { seconds: number };
}

/** Starts the clock, with the instance in memory, and records what the method finds. */
export async function timeRun(
  problem: Problem,
  { limits, ...method }: PlannedRun,
  attempt: (budget: Budget) => Promise<Outcome>,
): Promise<Run> {
  const about = { ...method, instance: fingerprintOf(problem), sense: problem.sense, timeLimit: limits.seconds };
  const budget = new Budget(limits);
  try {
    const { status, incumbents, bound, warning, notice, ...outcome } = await attempt(budget);
    const seconds = budget.elapsed();
    const remarks = { ...(warning !== undefined && { warning }), ...(notice !== undefined && { notice }) };
    const statistics = Object.keys(remarks).length > 0 ? { ...outcome.statistics, ...remarks } : outcome.statistics;
    const trace = incumbents.map(({ time, objective }) => ({ time, objective }));
    return { ...about, seconds, status, bound, statistics, trace, best: incumbents.at(-1)?.x };
  } catch (error) {
    if (!(error instanceof UnsupportedProblem)) throw error;
    return { ...about, status: 'unsupported', refusal: error.message, trace: [] };
  }
}

export function withStrategies(run: Run, { reports }: StrategyTally): Run {
  return reports.length > 0 ? { ...run, strategies: reports } : run;
}

/** A run that was given another's best solution, as one run that does both in turn. */
export function afterStart(run: Run, start: Run | undefined): Run {
  if (!start || run.refusal) return run;
  const startSeconds = Math.max(start.seconds ?? start.timeLimit, start.trace.at(-1)?.time ?? 0);
  const reached = start.trace.at(-1)?.objective ?? Infinity;
  const later = run.trace.filter(({ objective }) => objective < reached);
  const tally = new StrategyTally();
  for (const report of [...(start.strategies ?? []), ...(run.strategies ?? [])]) tally.add(report);
  return {
    ...withStrategies(run, tally),
    timeLimit: startSeconds + run.timeLimit,
    seconds: startSeconds + (run.seconds ?? 0),
    startSeconds,
    status: start.best && !run.best ? 'feasible' : run.status,
    trace: [...start.trace, ...later.map(({ time, objective }) => ({ time: startSeconds + time, objective }))],
    best: later.length > 0 ? run.best : start.best,
  };
}
