import { groupBy } from '../../base/group.js';
import { meanOf } from '../../base/mean.js';
import { isWithSettings } from './attempts.js';
import type { Evaluation, SummaryRow } from './evaluation.js';

/** A method's means over the groups that it ran on. */
export interface Standing {
  readonly method: string;
  readonly rows: readonly SummaryRow[];
  readonly gap: number;
  readonly integral: number;
}

/** Ranks the methods by the number of groups that they ran on, and then by primal integral. */
export function standingsOf(summary: readonly SummaryRow[]): Standing[] {
  return groupBy(summary, ({ method }) => method)
    .map((rows) => ({
      method: rows[0].method,
      rows,
      gap: meanOf(rows.map((row) => row.primal_gap)),
      integral: meanOf(rows.map((row) => row.primal_integral)),
    }))
    .sort((a, b) => b.rows.length - a.rows.length || a.integral - b.integral);
}

export function usesModel({ learned = [] }: Evaluation, name: string): boolean {
  return learned.some((method) => isWithSettings(name, method));
}
