import { groupBy } from '../../base/group.js';
import type { TracePoint } from '../../methods/clock.js';
import type { Attempt } from './attempts.js';
import type { SizeRow } from './evaluation.js';
import { primalGap } from './primal.js';

export interface TracedAttempt {
  readonly attempt: Attempt;
  readonly method: string;
  /** Up to the time limit. */
  readonly trace: readonly TracePoint[];
  readonly reference: number;
}

/** Where `variables` was swept, how soon each method comes within this gap at each size. */
export function timesBySize(attempts: readonly TracedAttempt[], within: number): SizeRow[] {
  const sized = attempts.filter(({ attempt }) => within > 0 && typeof attempt.settings.variables === 'number');
  const rows = groupBy(sized, ({ attempt, method }) => JSON.stringify([attempt.group, method])).map((runs) => {
    const [{ attempt, method }] = runs;
    const variables = Number(attempt.settings.variables);
    const times = runs
      .map(({ trace, reference }) => trace.find(({ objective }) => primalGap(objective, reference) <= within))
      .map((point) => point?.time ?? Infinity)
      .sort((a, b) => a - b);
    const median = (times[(times.length - 1) >> 1] + times[times.length >> 1]) / 2;
    return {
      group: attempt.group.replace(` variables=${variables}`, ''),
      method,
      variables,
      within,
      median_seconds: median < Infinity ? median : null,
      reached: times.filter(Number.isFinite).length,
      runs: runs.length,
    };
  });
  const hasSizes = (own: readonly SizeRow[]): boolean => new Set(own.map(({ variables }) => variables)).size > 1;
  return groupBy(rows, ({ group }) => group)
    .filter(hasSizes)
    .flatMap((own) => own.sort((a, b) => a.variables - b.variables));
}
