import { groupBy } from '../../base/group.js';
import { labelsWhere, varyingIn } from '../../base/labels.js';
import { isSeed } from '../../base/seeds.js';
import { instanceKeyOf, type Attempt } from './attempts.js';
import type { RunScore, SweepRow } from './evaluation.js';
import { averagesOf, type Labels } from './repeats.js';

/** Labels that name the method or the instance, and no parameter. */
const OTHER_LABELS = ['split', 'method', 'loss', 'name', 'strategy'];
/** Labels that name where a model comes from, which is no setting to choose. */
export const ORIGIN_LABELS = ['trainedOn'];

/** A row for each setting of the swept options, with the mean and the standard deviation over its seeds. */
export function sweepOf(scores: ReadonlyMap<Attempt, RunScore>): SweepRow[] {
  const methods = groupBy([...scores.keys()], ({ group, run }) => JSON.stringify([group, run.method]));
  const rows = methods.flatMap((attempts) => {
    const varying = varyingIn(attempts.map(({ settings }) => settings));
    const swept = varying.filter((name) => !OTHER_LABELS.includes(name) && !isSeed(name));
    const parametersOf = ({ settings }: Attempt): Labels => labelsWhere(settings, (name) => swept.includes(name));
    const settings = groupBy(attempts, (attempt) => JSON.stringify(parametersOf(attempt)));
    const own = settings.map((repeats) => rowOf(repeats, parametersOf(repeats[0]), scores));
    const instancesIn = (some: readonly Attempt[]): number => new Set(some.map(instanceKeyOf)).size;
    const instances = instancesIn(attempts);
    const rivals = own.filter((_, k) => instancesIn(settings[k]) === instances);
    const isChoice = rivals.length > 1 && swept.some((name) => !ORIGIN_LABELS.includes(name));
    const [best] = rivals.sort((a, b) => a.primal_integral - b.primal_integral);
    return own.map((row) => (isChoice && row === best ? { ...row, isBest: true } : row));
  });
  const isSweep = rows.some(({ parameters, seeds }) => seeds > 1 || Object.keys(parameters).length > 0);
  const byGroup = (a: SweepRow, b: SweepRow): number => Number(a.group > b.group) - Number(a.group < b.group);
  return isSweep ? rows.sort((a, b) => byGroup(a, b) || a.primal_integral - b.primal_integral) : [];
}

function rowOf(repeats: readonly Attempt[], parameters: Labels, scores: ReadonlyMap<Attempt, RunScore>): SweepRow {
  const { seeds, metrics } = averagesOf(
    repeats.map((attempt) => {
      const { primal_gap: gap, primal_integral: integral, objective } = scores.get(attempt) as RunScore;
      return { labels: attempt.settings, metrics: { gap, integral, feasible: Number(objective !== null) } };
    }),
  );
  const reported = averagesOf(repeats.map(({ settings, run }) => ({ labels: settings, metrics: run.metrics ?? {} })));
  const means = Object.entries(reported.metrics).map(([name, { mean }]) => [name, mean] as const);
  return {
    group: repeats[0].group,
    method: repeats[0].run.method,
    parameters,
    seeds,
    primal_gap: metrics.gap.mean,
    primal_gap_sd: metrics.gap.deviation,
    primal_integral: metrics.integral.mean,
    primal_integral_sd: metrics.integral.deviation,
    feasible_rate: metrics.feasible.mean,
    ...(means.length > 0 && { metrics: Object.fromEntries(means) }),
  };
}
