import { desc, from, op } from 'arquero';
import { byKey, groupBy } from '../../base/group.js';
import { describeLabels, labelsWhere } from '../../base/labels.js';
import { meanOf } from '../../base/mean.js';
import { isSeed } from '../../base/seeds.js';
import type { Run, TracePoint } from '../../methods/clock.js';
import { inSense } from '../../problem/problem.js';
import { instanceKeyOf, tableNames, type Attempt } from './attempts.js';
import { bestByInstance } from './best-runs.js';
import type { CollectionRow, CollectionStatistics, Evaluation, GapCurve, RunScore, SummaryRow } from './evaluation.js';
import { overSeeds } from './over-seeds.js';
import { gapAt, primalIntegral } from './primal.js';
import { sweepOf } from './sweep.js';
import { transferLossOf, transferOf } from './transfer.js';

export interface References {
  /** Longer runs, which count towards the reference value and are not ranked. */
  readonly runs: readonly Run[];
  /** By instance name, in each instance's own sense. */
  readonly published: ReadonlyMap<string, number>;
}

interface Scored {
  readonly attempt: Attempt;
  readonly score: RunScore;
  readonly trace: readonly TracePoint[];
  readonly reference: number;
  readonly horizon: number;
}

const CURVE_POINTS = 100;

/** Scores every attempt against the best value known for its instance, and tabulates by group and method. */
export function compare(attempts: readonly Attempt[], references: References): Omit<Evaluation, 'collection'> {
  const names = tableNames(attempts);
  const found = bestByInstance([...attempts.map(({ run }) => run), ...references.runs]);
  const methodsIn = byKey(
    groupBy(attempts, (attempt) => JSON.stringify([attempt.group, names.get(attempt)])),
    ([{ group }]) => group,
  );
  const scored = groupBy(attempts, instanceKeyOf).flatMap((rivals) => {
    const [{ group, instanceName, run }] = rivals;
    const published = references.published.get(instanceName);
    const reference = Math.min(
      found.get(run.instance) ?? Infinity,
      published === undefined ? Infinity : inSense(run.sense, published),
    );
    return scoreRivals(rivals, reference, names, methodsIn.get(group)?.length ?? 0);
  });
  const runs = scored.map(({ score }) => score);
  const sweep = sweepOf(new Map(scored.map(({ attempt, score }) => [attempt, score])));
  const gaps = new Map(scored.map(({ attempt, score }) => [attempt, score.primal_gap]));
  const transfer = { transfer: transferOf(gaps), transferLoss: transferLossOf(gaps) };
  const learned = [...new Set(attempts.flatMap(({ run }) => (run.isLearned ? run.method : [])))];
  return { summary: summarise(runs), runs, curves: curvesOf(scored), sweep, ...transfer, learned };
}

/**
 * Runs with different time limits are integrated to the longest, each holding the gap that it ended with.
 * Only an instance that all of the group's methods ran has a winner.
 */
function scoreRivals(
  rivals: readonly Attempt[],
  reference: number,
  names: ReadonlyMap<Attempt, string>,
  methods: number,
): Scored[] {
  const horizon = Math.max(...rivals.map(({ run }) => run.timeLimit));
  const traces = rivals.map(({ run }) => run.trace.filter(({ time }) => time <= run.timeLimit));
  const integrals = traces.map((trace) => primalIntegral(trace, reference, horizon));
  const repeats = groupBy(rivals.keys(), (k) => names.get(rivals[k]) as string);
  const means = repeats.map((own) => meanOf(own.map((k) => integrals[k])));
  const lowest = Math.min(...means);
  const winners = repeats.filter((_, method) => repeats.length === methods && means[method] === lowest);
  const wins = new Map(winners.flatMap((own) => own.map((k) => [k, 1 / winners.length / own.length])));
  return rivals.map((attempt, k) => {
    const { group, instanceName, run } = attempt;
    const last = traces[k].at(-1);
    const seeds = describeLabels(labelsWhere(attempt.settings, isSeed));
    const score = {
      group,
      instance: instanceName,
      method: names.get(attempt) as string,
      status: last || run.trace.length === 0 ? run.status : ('late' as const),
      objective: last ? inSense(run.sense, last.objective) : null,
      reference: Number.isFinite(reference) ? inSense(run.sense, reference) : null,
      primal_gap: gapAt(traces[k], reference, horizon),
      primal_integral: integrals[k],
      win: wins.get(k) ?? 0,
      ...(seeds !== '' && { seeds }),
    };
    return { attempt, score, trace: traces[k], reference, horizon };
  });
}

/** A method that ran on fewer instances comes after those that it cannot be compared with. */
function summarise(runs: readonly RunScore[]): SummaryRow[] {
  return from(overSeeds(runs))
    .groupby('group', 'method')
    .rollup({
      primal_gap: op.mean('primal_gap'),
      primal_integral: op.mean('primal_integral'),
      wins: op.sum('win'),
      feasible_rate: op.mean('feasible'),
      instances: op.count(),
    })
    .orderby('group', desc('instances'), 'primal_integral')
    .objects() as SummaryRow[];
}

function curvesOf(scored: readonly Scored[]): GapCurve[] {
  return groupBy(scored, ({ score }) => JSON.stringify([score.group, score.method])).map((runs) => {
    const { group, method } = runs[0].score;
    const horizon = Math.max(...runs.map((run) => run.horizon));
    const points = Array.from({ length: CURVE_POINTS + 1 }, (_, step) => {
      const time = (horizon * step) / CURVE_POINTS;
      return {
        time,
        gap: runs.reduce((sum, { trace, reference }) => sum + gapAt(trace, reference, time), 0) / runs.length,
      };
    });
    return { group, method, points };
  });
}

/** The paper's Table 1: the means over each group's instances. */
export function summariseCollection(instances: readonly (CollectionStatistics & { group: string })[]): CollectionRow[] {
  if (instances.length === 0) return [];
  const columns = ['positives', 'negatives', 'infeasible_subproblems', 'mean_objective', 'frac_u'];
  return from(instances, ['group', ...columns])
    .groupby('group')
    .rollup({ instances: op.count(), ...Object.fromEntries(columns.map((column) => [column, op.mean(column)])) })
    .objects() as CollectionRow[];
}
