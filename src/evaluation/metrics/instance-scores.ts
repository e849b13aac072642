import { byKey } from '../../base/group.js';
import type { Evaluation, RunScore, SummaryRow } from './evaluation.js';
import { means, rollup, sums } from './rollup.js';
import { estimateOf, type Estimate } from './student.js';

type Key = 'group' | 'instance' | 'method';
type Score = 'primal_gap' | 'primal_integral' | 'feasible' | 'win';

/** One score for each method and instance. Seeds are repeats, so a mean, an interval or a test counts an instance once. */
export function overSeeds(runs: readonly RunScore[]): (Record<Key, string> & Record<Score, number>)[] {
  const rows = runs.map((run) => ({ ...run, feasible: Number(run.objective !== null) }));
  const aggregates = { ...means('primal_gap', 'primal_integral', 'feasible'), ...sums('win') };
  const scores = rollup(rows, ['group', 'instance', 'method'], aggregates);
  return scores.map((score) => ({ ...score, win: Number(score.win.toPrecision(15)) }));
}

/** Each row of the summary, with confidence intervals over its instances. */
export function intervalsOf(evaluation: Evaluation): (SummaryRow & Record<'gap' | 'integral', Estimate>)[] {
  const { summary, runs, curves } = evaluation;
  const scores = byKey(overSeeds(runs), cellOf);
  const horizons = new Map(curves.map((curve) => [cellOf(curve), curve.points.at(-1)?.time]));
  return summary.map((row) => {
    const own = scores.get(cellOf(row)) ?? [];
    const valuesOf = (metric: Score): number[] => own.map((score) => score[metric]);
    const integral = estimateOf(valuesOf('primal_integral'), [0, horizons.get(cellOf(row)) ?? Infinity]);
    return { ...row, gap: estimateOf(valuesOf('primal_gap'), [0, 1]), integral };
  });
}

/** The key of one method in one group. */
export function cellOf({ group, method }: { group: string; method: string }): string {
  return JSON.stringify([group, method]);
}
