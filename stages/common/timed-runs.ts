import { number, optional, text } from '../../src/base/options.js';
import type { Run } from '../../src/evaluation/metrics/run.js';
import { formatSolution } from '../../src/formats/solution-file.js';
import type { Relaxation, TimedRelaxation } from '../../src/methods/common/relaxation.js';
import { inSense, type Problem } from '../../src/problem/problem.js';
import type { OptionFault, TaskContext } from '../../src/runner/stage.js';
import { solverOptions } from './solving.js';

/** The options of the stages whose runs are compared. */
export const runOptions = {
  ...solverOptions,
  fixRatio: optional(number({ minimum: 0, maximum: 1 })),
  name: optional(text()),
};

export function checkOneFixRatio(
  { fixRatio }: { fixRatio?: number },
  given: ReadonlySet<string>,
): OptionFault | undefined {
  if (fixRatio === undefined || !given.has('fixRatio')) return undefined;
  return { option: 'fixRatio', cause: '"fixRatio" is both an option and an input; keep one' };
}

/** The input `relaxation`, with the time that its task reported. */
export function timedRelaxation(relaxation: Relaxation | undefined, context: TaskContext): TimedRelaxation | undefined {
  return relaxation && { ...relaxation, seconds: Number(context.factsOf('relaxation').seconds) };
}

/** Leaves the run's result where people can read it. */
export function published(run: Run, problem: Problem, context: TaskContext): Run {
  const last = run.trace.at(-1);
  context.report({ status: run.status, ...(run.refusal && { refusal: run.refusal }) });
  context.report({ ...run.statistics, ...(run.bound !== undefined && { bound: inSense(run.sense, run.bound) }) });
  if (last && run.best) {
    context.report({ objective: inSense(run.sense, last.objective), foundAt: Number(last.time.toFixed(4)) });
    context.publish('best.sol', formatSolution(problem, { x: run.best, objective: last.objective }));
  }
  return run;
}
