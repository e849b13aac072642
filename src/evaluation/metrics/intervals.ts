import { byKey } from '../../base/group.js';
import type { Evaluation, SummaryRow } from './evaluation.js';
import { overSeeds } from './over-seeds.js';
import { estimateOf, type Estimate } from './student.js';

export interface Intervals {
  readonly row: SummaryRow;
  readonly gap: Estimate;
  readonly integral: Estimate;
}

/** The confidence intervals of each row of the summary, over its instances. */
export function intervalsOf({ summary, runs, curves }: Evaluation): Intervals[] {
  const cells = byKey(overSeeds(runs), cellOf);
  const curvesByCell = byKey(curves, cellOf);
  return summary.map((row) => {
    const over = (figure: 'primal_gap' | 'primal_integral', most: number): Estimate =>
      estimateOf(
        (cells.get(cellOf(row)) ?? []).map((run) => run[figure]),
        [0, most],
      );
    const horizon = curvesByCell.get(cellOf(row))?.[0].points.at(-1)?.time ?? Infinity;
    return { row, gap: over('primal_gap', 1), integral: over('primal_integral', horizon) };
  });
}

export function cellOf({ group, method }: { group: string; method: string }): string {
  return JSON.stringify([group, method]);
}
