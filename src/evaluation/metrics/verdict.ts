import { counted } from '../../base/counted.js';
import { groupBy } from '../../base/group.js';
import { meanOf } from '../../base/mean.js';
import type { Run } from '../../methods/clock.js';
import { tableNames, instanceKeyOf, type Attempt } from './attempts.js';
import type { SummaryRow } from './evaluation.js';
import { isTest } from './grouping.js';

/**
 * One sentence on which method to use on a group, and on when its training pays. The saving per solve is how much
 * sooner the learned method reaches the best other method's final value, or comes `within` that share of it.
 */
export function verdictOn(
  attempts: readonly Attempt[],
  summary: readonly SummaryRow[],
  trainingSeconds: number,
  within: number = 0,
): string {
  const names = tableNames(attempts);
  const instances = groupBy(attempts, instanceKeyOf);
  const ranked = summary
    .filter((row) => row.group === attempts[0].group && row.instances === instances.length)
    .toSorted((a, b) => a.primal_integral - b.primal_integral);
  if (!isTest(attempts[0])) return 'These are no test instances, so they cannot tell which method to use.';
  if (ranked.length === 0) return 'No method ran on all the instances, so they cannot tell which to use.';
  const isLearned = ({ method }: SummaryRow): boolean =>
    attempts.some((attempt) => names.get(attempt) === method && attempt.run.isLearned);
  const learned = ranked.find(isLearned);
  const plain = ranked.find((row) => !isLearned(row));
  const tested = counted(ranked[0].instances, 'test instance');
  if (ranked.every((row) => row.feasible_rate === 0)) return `No method found a solution on the ${tested}.`;
  if (!learned || !plain)
    return `Use ${ranked[0].method}; to tell whether training pays, compare methods with and without a model.`;
  const cost = `training (${duration(trainingSeconds)} on one core)`;
  const integrals = (a: SummaryRow, b: SummaryRow): string =>
    `primal integral ${a.primal_integral.toPrecision(2)} against ${b.primal_integral.toPrecision(2)}`;
  const outcome = plain.primal_integral < learned.primal_integral ? 'beat' : 'tied with';
  if (plain.primal_integral <= learned.primal_integral)
    return `Use ${plain.method}, which needs no model: it ${outcome} ${learned.method} on the ${tested} (${integrals(plain, learned)}), so ${cost} never pays for itself.`;
  const savings = instances.flatMap((rivals) => {
    const [ours, theirs] = [learned, plain].map(({ method }) =>
      rivals.filter((attempt) => names.get(attempt) === method),
    );
    const pairs = theirs.flatMap(({ run }) => {
      const target = run.trace.findLast(({ time }) => time <= run.timeLimit)?.objective ?? Infinity;
      return ours.map((own) => secondsTo(target, within, run) - secondsTo(target, within, own.run));
    });
    return meanOf(pairs);
  });
  const saving = meanOf(savings);
  const use = `Use ${learned.method}: it beat ${plain.method} on the ${tested} (${integrals(learned, plain)})`;
  const goal = `${within > 0 ? `within ${Number((100 * within).toPrecision(6))}% of` : 'at'} that method's final value`;
  if (!(saving > 0)) return `${use}, but it is no sooner ${goal}, so ${cost} never pays for itself in time.`;
  const gain = within > 0 ? `is ${saving.toPrecision(2)} s sooner ${goal}` : `saves ${saving.toPrecision(2)} s a solve`;
  return `${use} and ${gain}, so ${cost} pays for itself after ${Math.ceil(trainingSeconds / saving)} solves.`;
}

/** The whole time limit, for a run that never gets there. */
function secondsTo(target: number, within: number, { trace, timeLimit }: Run): number {
  const reached = trace.find(({ objective }) => objective <= target + (within + 1e-9) * Math.abs(target));
  return Math.min(timeLimit, reached?.time ?? Infinity);
}

export function duration(seconds: number): string {
  if (seconds < 120) return `${Number(seconds.toPrecision(2))} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${Number((seconds / 3600).toPrecision(3))} h`;
}
