import { Budget, type Limits } from '../base/budget.js';
import { fingerprintOf } from '../problem/fingerprint.js';
import type { Outcome, Status } from '../problem/incumbents.js';
import type { Problem, Sense } from '../problem/problem.js';
import { UnsupportedProblem } from '../problem/unsupported.js';

export interface TracePoint {
  readonly time: number;
  readonly objective: number;
}

/** How a run was made. It holds only the numbers that its method reads. */
export interface RunSettings {
  /** The method's name in the registry. */
  readonly method: string;
  readonly solver: string;
  readonly steps?: number;
  readonly lookahead?: number;
  readonly fixRatio?: number;
  readonly radius?: number;
}

/** One method's timed attempt at one instance. Objectives are in the minimised sense. */
export interface Run extends Pick<Outcome, 'bound' | 'statistics'> {
  readonly method: string;
  /** The fingerprint of the instance. */
  readonly instance: string;
  readonly sense: Sense;
  readonly timeLimit: number;
  readonly fixRatio?: number;
  readonly settings?: RunSettings;
  /** Whether the method uses a model. */
  readonly isLearned?: boolean;
  readonly status: Status | 'unsupported';
  /** Why the method could not take the instance. */
  readonly refusal?: string;
  /** May go on past the time limit, as solvers overrun. */
  readonly trace: readonly TracePoint[];
  readonly best?: Float64Array;
}

/** Starts the clock, with the instance in memory, and records what the method finds. */
export async function timeRun(
  problem: Problem,
  {
    limits,
    ...method
  }: Pick<Run, 'method' | 'fixRatio' | 'settings' | 'isLearned'> & { limits: Limits & { seconds: number } },
  attempt: (budget: Budget) => Promise<Outcome>,
): Promise<Run> {
  const about = { ...method, instance: fingerprintOf(problem), sense: problem.sense, timeLimit: limits.seconds };
  try {
    const { status, incumbents, bound, warning, notice, ...outcome } = await attempt(new Budget(limits));
    const remarks = { ...(warning !== undefined && { warning }), ...(notice !== undefined && { notice }) };
    const statistics = Object.keys(remarks).length > 0 ? { ...outcome.statistics, ...remarks } : outcome.statistics;
    const trace = incumbents.map(({ time, objective }) => ({ time, objective }));
    return { ...about, status, bound, statistics, trace, best: incumbents.at(-1)?.x };
  } catch (error) {
    if (!(error instanceof UnsupportedProblem)) throw error;
    return { ...about, status: 'unsupported', refusal: error.message, trace: [] };
  }
}
