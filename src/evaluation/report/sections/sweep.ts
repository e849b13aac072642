import { groupBy } from '../../../base/group.js';
import { describeLabels, labelsWhere } from '../../../base/labels.js';
import type { Evaluation, SweepRow } from '../../metrics/evaluation.js';
import { ORIGIN_LABELS } from '../../metrics/sweep.js';
import type { Palette } from '../charts/palette.js';
import type { Section } from '../section.js';
import { MEANING_OF_PLOTS, sweepPlots, type SweepPoint } from '../charts/sweep-plots.js';
import { sweepRows, sweepTable } from '../tables.js';

export function sweepSection(evaluation: Evaluation, palette: Palette): Section {
  const caption = 'Each setting of the swept options, with the standard deviation over its seeds.';
  const tables = [{ name: 'sweep', caption, table: sweepTable(evaluation), records: sweepRows(evaluation) }];
  const figures = groupBy(evaluation.sweep, ({ group }) => group).flatMap((rows, k) => {
    const isEverInfeasible = rows.some((row) => row.feasible_rate < 1);
    const points = rows.map((row) => pointOf(row, isEverInfeasible));
    return sweepPlots(rows[0].group, `plots/sweep-${k + 1}-`, points, palette);
  });
  const remarks = [...bestSettingsOf(evaluation), ...(figures.length > 0 ? [MEANING_OF_PLOTS] : [])];
  return { heading: 'By parameter', tables, remarks, figures };
}

/** A sentence for each method that was swept. */
export function bestSettingsOf({ sweep }: Evaluation): string[] {
  return sweep
    .filter(({ isBest }) => isBest)
    .map(({ group, method, parameters, seeds, primal_integral: integral }) => {
      const figure = `primal integral ${integral.toFixed(4)}${seeds > 1 ? ` over ${seeds} seeds` : ''}`;
      return `On ${group}, the best setting of ${method} is ${describeLabels(parameters) || 'the unchanged one'}, with ${figure}.`;
    });
}

function pointOf(row: SweepRow, showsFeasibility: boolean): SweepPoint {
  const reported = Object.entries(row.metrics ?? {}).map(([name, mean]) => [name, { mean, deviation: null }] as const);
  return {
    series: row.method,
    parameters: labelsWhere(row.parameters, (name) => !ORIGIN_LABELS.includes(name)),
    metrics: {
      'primal integral': { mean: row.primal_integral, deviation: row.primal_integral_sd },
      'primal gap': { mean: row.primal_gap, deviation: row.primal_gap_sd },
      ...(showsFeasibility && { 'feasible rate': { mean: row.feasible_rate, deviation: null } }),
      ...Object.fromEntries(reported),
    },
  };
}
