import { groupBy } from '../../base/group.js';
import { sumOf } from '../../base/mean.js';
import type { Attempt } from './attempts.js';
import type { StrategyRow } from './evaluation.js';
import { cellOf } from './instance-scores.js';
import { countAs, rollup, sums } from './rollup.js';

/**
 * Each strategy's shares of the time and of the improvements, for every method that ran the built-in search. They are
 * means of the shares within each run: in plain totals, one instance with thousands of improvements would hide the rest.
 */
export function strategySharesOf(attempts: readonly Attempt[], names: ReadonlyMap<Attempt, string>): StrategyRow[] {
  const inRuns = attempts.flatMap((attempt) => {
    const labels = { group: attempt.group, method: names.get(attempt) as string };
    const rows = (attempt.run.strategies ?? []).map(({ name: strategy, seconds, improvements }) => {
      return { ...labels, strategy, time_share: seconds, improvement_share: improvements, seconds, improvements };
    });
    return normalised(rows);
  });
  const totals = rollup(inRuns, ['group', 'method', 'strategy'], {
    ...sums('time_share', 'improvement_share', 'seconds', 'improvements'),
    ...countAs('runs'),
  });
  return groupBy(totals, cellOf).flatMap((own) => normalised(own).sort((a, b) => b.time_share - a.time_share));
}

/** Scales both shares so that each adds up to 1, unless it is 0 throughout. */
function normalised<Row extends Record<'time_share' | 'improvement_share', number>>(rows: readonly Row[]): Row[] {
  const time = sumOf(rows.map((row) => row.time_share)) || 1;
  const found = sumOf(rows.map((row) => row.improvement_share)) || 1;
  return rows.map((row) => ({
    ...row,
    time_share: row.time_share / time,
    improvement_share: row.improvement_share / found,
  }));
}
