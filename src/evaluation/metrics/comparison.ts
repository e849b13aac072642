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
import { cellOf, overSeeds } from './instance-scores.js';
import type { KeptRun } from './kept-runs.js';
import { gapAt, primalIntegral } from './primal.js';
import { countAs, means, rollup } from './rollup.js';
import { timesBySize } from './sizes.js';
import { strategySharesOf } from './strategy-shares.js';
import { sweepOf } from './sweep.js';
import { transferLossOf, transferOf } from './transfer.js';

interface References {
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

type Comparison = Omit<Evaluation, 'collection'> & { readonly forHistory: KeptRun[] };

const CURVE_POINTS = 100;

/** Scores every attempt against the best value known for its instance, and tabulates by group and method. */
export function compare(attempts: readonly Attempt[], references: References, within = 0): Comparison {
  const names = tableNames(attempts);
  const found = bestByInstance([...attempts.map(({ run }) => run), ...references.runs]);
  const cells = groupBy(attempts, (attempt) => JSON.stringify([attempt.group, names.get(attempt)]));
  const methodsIn = byKey(cells, ([{ group }]) => group);
  const scored = groupBy(attempts, instanceKeyOf).flatMap((rivals) => {
    const [{ group, instanceName, run }] = rivals;
    const published = references.published.get(instanceName);
    const bestKnown = published === undefined ? Infinity : inSense(run.sense, published);
    const reference = Math.min(found.get(run.instance) ?? Infinity, bestKnown);
    return scoreInstance(rivals, reference, names, methodsIn.get(group)?.length ?? 0);
  });
  const runs = scored.map(({ score }) => score);
  const gaps = new Map(scored.map(({ attempt, score }) => [attempt, score.primal_gap]));
  return {
    summary: summarise(runs),
    runs,
    curves: curvesOf(scored),
    sweep: sweepOf(new Map(scored.map(({ attempt, score }) => [attempt, score]))),
    transfer: transferOf(gaps),
    transferLoss: transferLossOf(gaps),
    strategies: strategySharesOf(attempts, names),
    sizes: timesBySize(
      scored.map((each) => ({ ...each, method: each.score.method })),
      within,
    ),
    learned: [...new Set(attempts.flatMap(({ run }) => (run.isLearned ? run.method : [])))],
    forHistory: scored.map(({ attempt, score: { group, method }, trace, reference }) => {
      const { instance, sense, timeLimit } = attempt.run;
      return { group, method, instance, sense, timeLimit, trace, reference: reference < Infinity ? reference : null };
    }),
  };
}

/**
 * Scores the runs on one instance. All are integrated to the longest time limit, a shorter one at its final gap.
 * Only an instance that all of the group's methods ran has a winner.
 */
function scoreInstance(
  rivals: readonly Attempt[],
  reference: number,
  names: ReadonlyMap<Attempt, string>,
  methodsInGroup: number,
): Scored[] {
  const horizon = Math.max(...rivals.map(({ run }) => run.timeLimit));
  const traces = rivals.map(({ run }) => run.trace.filter(({ time }) => time <= run.timeLimit));
  const integrals = traces.map((trace) => primalIntegral(trace, reference, horizon));
  const repeats = groupBy(rivals.keys(), (k) => names.get(rivals[k]) as string);
  const meanIntegrals = repeats.map((own) => meanOf(own.map((k) => integrals[k])));
  const lowest = Math.min(...meanIntegrals);
  const winners = repeats.filter((_, method) => repeats.length === methodsInGroup && meanIntegrals[method] === lowest);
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
  const rows = rollup(overSeeds(runs), ['group', 'method'], {
    ...means('primal_gap', 'primal_integral'),
    wins: op.sum('win'),
    feasible_rate: op.mean('feasible'),
    ...countAs('instances'),
  });
  return from(rows).orderby('group', desc('instances'), 'primal_integral').objects() as SummaryRow[];
}

function curvesOf(scored: readonly Scored[]): GapCurve[] {
  return groupBy(scored, ({ score }) => cellOf(score)).map((runs) => {
    const { group, method } = runs[0].score;
    const horizon = Math.max(...runs.map((run) => run.horizon));
    const points = Array.from({ length: CURVE_POINTS + 1 }, (_, step) => {
      const time = (horizon * step) / CURVE_POINTS;
      return { time, gap: meanOf(runs.map(({ trace, reference }) => gapAt(trace, reference, time))) };
    });
    return { group, method, points };
  });
}

/** The columns of the paper's Table 1, as aggregates over instances. */
export const COLLECTION_MEANS = means('positives', 'negatives', 'infeasible_subproblems', 'mean_objective', 'frac_u');

export function summariseCollection(instances: readonly (CollectionStatistics & { group: string })[]): CollectionRow[] {
  return rollup(instances, ['group'], { ...countAs('instances'), ...COLLECTION_MEANS });
}
