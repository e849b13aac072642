import { byKey } from '../../base/group.js';
import type { Evaluation, RunScore, SummaryRow } from './evaluation.js';
import { means, rollup, sums } from './rollup.js';
import { estimateOf, type Estimate } from './student.js';

type Key = 'group' | 'instance' | 'method';
type Score = 'primal_gap' | 'primal_integral' | 'feasible' | 'win';

/** One score for each method and instance. Seeds are repeats, so a mean, an interval or a test counts an instance once. */
export function overSeeds(runs: readonly RunScore[]): (Record<Key, string> & Record<Score, number>)[] {
  return rollup(
    runs.map((run) => ({ ...run, feasible: Number(run.objective !== null) })),
    ['group', 'instance', 'method'],
    { ...means('primal_gap', 'primal_integral', 'feasible'), ...sums('win') },
  ).map((score) => ({ ...score, win: Number(score.win.toPrecision(15)) }));
}

/** Each row of the summary, with confidence intervals over its instances. */
export function intervalsOf({
  summary,
  runs,
  curves,
}: Evaluation): (SummaryRow & Record<'gap' | 'integral', Estimate>)[] {
  const scores = byKey(overSeeds(runs), cellOf);
  const horizons = new Map(curves.map((curve) => [cellOf(curve), curve.points.at(-1)?.time]));
  return summary.map((row) => {
    const own = scores.get(cellOf(row)) ?? [];
    const over = (metric: 'primal_gap' | 'primal_integral', max = Infinity): Estimate =>
      estimateOf(
        own.map((score) => score[metric]),
        [0, max],
      );
    return { ...row, gap: over('primal_gap', 1), integral: over('primal_integral', horizons.get(cellOf(row))) };
  });
}

/** The key of one method in one group. */
export function cellOf({ group, method }: { group: string; method: string }): string {
  return JSON.stringify([group, method]);
}
