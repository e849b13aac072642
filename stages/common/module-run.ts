import { errorAt } from '../../src/base/input-error.js';
import type { JsonSchema } from '../../src/base/options.js';
import { checkClaims, describeRejections, type Claim } from '../../src/methods/claimed-solutions.js';
import type { Run, TracePoint } from '../../src/methods/clock.js';
import { objectiveTermsAt } from '../../src/problem/evaluate.js';
import { fingerprintOf } from '../../src/problem/fingerprint.js';
import type { Incumbent } from '../../src/problem/incumbents.js';
import { variableCount, type Problem } from '../../src/problem/problem.js';
import { vectorOf, type Call } from './module-call.js';
import { published } from './timed-runs.js';

/** A run as a module gives it. Each point of its trace may have its solution. */
export interface ClaimedRun extends Omit<Run, 'trace' | 'instance'> {
  readonly instance?: string;
  readonly trace?: readonly (Partial<TracePoint> & { readonly time: number; readonly x?: unknown })[];
}

export const RUN_SCHEMA: JsonSchema = {
  type: 'object',
  required: ['method', 'timeLimit'],
  properties: {
    method: { type: 'string', minLength: 1 },
    timeLimit: { type: 'number', exclusiveMinimum: 0 },
    status: { enum: ['optimal', 'feasible', 'infeasible', 'unbounded', 'unknown', 'unsupported'] },
    strategies: {
      type: 'array',
      items: {
        type: 'object',
        required: ['name', 'seconds', 'improvements'],
        properties: {
          name: { type: 'string' },
          seconds: { type: 'number', minimum: 0 },
          improvements: { type: 'number', minimum: 0 },
        },
      },
    },
    trace: {
      type: 'array',
      items: {
        type: 'object',
        required: ['time'],
        properties: { time: { type: 'number', minimum: 0 }, objective: { type: 'number' } },
      },
    },
  },
};

/** As a share of its terms, how far a stated objective may be from the true one and still count as rounding. */
const ROUNDING = 1e-6;
/** A module may need this long to set itself up. */
const OVERRUN_SECONDS = 1;

/** The run with only what holds on the instance's own numbers. */
export function checkedRun(claimed: ClaimedRun, call: Call): Run {
  const problem = call.problemOf(claimed.instance);
  if (!problem) return passedOn(claimed, call);
  const { incumbents, faults } = checkClaims(problem, claimsOf(claimed, problem, call));
  const last = incumbents.at(-1);
  const stated = claimed.trace?.at(-1)?.objective;
  const slack = last ? ROUNDING * objectiveTermsAt(problem, last.x) : 0;
  const isTrue = last !== undefined && Math.abs((stated ?? last.objective) - last.objective) <= slack;
  const source = sourceOf(fingerprintOf(problem), last?.objective, call);
  const plainStatus = claimed.status === 'unsupported' ? claimed.status : 'unknown';
  const run = {
    ...claimed,
    instance: fingerprintOf(problem),
    sense: problem.sense,
    seconds: claimed.seconds ?? call.seconds,
    // Only a run that our own solvers made has a proof behind its status and bound.
    status: source?.status ?? (last ? 'feasible' : plainStatus),
    bound: source?.bound,
    trace: traceOf(incumbents, isTrue ? claimed.trace : []),
    best: last?.x,
    rejected: faults.length || undefined,
  };
  const remarks = [
    faults.length > 0 && describeRejections(faults),
    last &&
      !isTrue &&
      faults.length === 0 &&
      'the objective that it states is not that of its solution, which is used instead',
    call.seconds > claimed.timeLimit + OVERRUN_SECONDS &&
      'it ran well past its timeLimit, and its times are taken on trust',
  ].filter(Boolean);
  if (remarks.length > 0) call.context.note(remarks.join('; '));
  return published(run, problem, call.context);
}

function claimsOf({ trace = [], best }: ClaimedRun, problem: Problem, call: Call): Claim[] {
  const pointOf = (x: unknown, field: string): Float64Array => vectorOf(x, variableCount(problem), field, call);
  const claims = trace.flatMap(({ time, x }) => (x === undefined ? [] : [{ time, x: pointOf(x, 'x') }]));
  const last = trace.at(-1);
  if (last?.x !== undefined) return claims;
  if (best) return [...claims, { time: last?.time ?? call.seconds, x: pointOf(best, 'best') }];
  if (last) throw errorAt(call, 'the run that it returned has a trace, and lacks "best", the solution at its end');
  return claims;
}

/** Earlier points that come without their solutions cannot be checked. They stand if they lead down to a true end. */
function traceOf(incumbents: readonly Incumbent[], claimed: ClaimedRun['trace'] = []): TracePoint[] {
  const last = incumbents.at(-1);
  const unchecked = claimed
    .slice(0, -1)
    .flatMap(({ time, objective, x }) => (x === undefined && objective !== undefined ? [{ time, objective }] : []));
  const isPlausible = unchecked.every(({ time, objective }) => last && time <= last.time && objective > last.objective);
  const trace: TracePoint[] = [];
  for (const { time, objective } of [...(isPlausible ? unchecked : []), ...incumbents].sort((a, b) => a.time - b.time))
    if (objective < (trace.at(-1)?.objective ?? Infinity)) trace.push({ time, objective });
  return trace;
}

/** Without the instance, a run is sound only if it ends as one that the module was given. */
function passedOn(claimed: ClaimedRun, call: Call): Run {
  const given = call.runs();
  const instance = claimed.instance ?? (given.length === 1 ? given[0].instance : undefined);
  const sense = given.find((run) => run.instance === instance)?.sense ?? claimed.sense;
  const trace = (claimed.trace ?? []).map(({ time, objective = NaN }) => ({ time, objective }));
  if (instance === undefined || !sense || trace.some(({ objective }) => Number.isNaN(objective)))
    throw errorAt(
      call,
      'a module that returns a run needs the instance as a single input, so that the run can be checked',
    );
  const source = sourceOf(instance, trace.at(-1)?.objective, call);
  const status = source?.status ?? (trace.length > 0 ? 'feasible' : 'unknown');
  return {
    ...claimed,
    instance,
    sense,
    trace,
    status,
    bound: source?.bound,
    isUnchecked: source ? source.isUnchecked : true,
  };
}

function sourceOf(instance: string, objective: number | undefined, call: Call): Run | undefined {
  return call.runs().find((run) => run.instance === instance && run.trace.at(-1)?.objective === objective);
}
