import { groupBy } from '../../base/group.js';
import { instanceKeyOf, isWithSettings, tableNames, type Attempt } from './attempts.js';
import type { TransferLossRow, TransferRow } from './evaluation.js';
import { lists, means, rollup } from './rollup.js';
import { estimateOf } from './student.js';

/** The row that stands for every region but the group's own. */
const ELSEWHERE = 'any other';

type Trial = TransferRow & { readonly instance: string };

/** The mean gap of each method by the region that it learned in and the group that it was tested on. */
export function transferOf(gaps: ReadonlyMap<Attempt, number>): TransferRow[] {
  const rows = rollup(trialsOf(gaps), ['method', 'trained_on', 'group'], means('primal_gap'));
  // If each group was tested with one region's model only, the summary has these figures already.
  return rollup(rows, ['method', 'group'], {}).length < rows.length ? rows : [];
}

/** How much higher the gap is with another region's model than with the group's own, paired by instance. */
export function transferLossOf(gaps: ReadonlyMap<Attempt, number>): TransferLossRow[] {
  return groupBy(trialsOf(gaps), ({ method, group }) => JSON.stringify([method, group])).flatMap((trials) => {
    const [{ method, group }] = trials;
    const isHome = (trial: Trial): boolean => isWithSettings(group, trial.trained_on);
    const atHome = rollup(trials.filter(isHome), ['instance'], means('primal_gap'));
    const home = new Map(atHome.map((row) => [row.instance, row.primal_gap]));
    const away = trials.filter((trial) => !isHome(trial) && home.has(trial.instance));
    const hasSeveral = away.some((trial) => trial.trained_on !== away[0].trained_on);
    const pooled = hasSeveral ? away.map((trial) => ({ ...trial, trained_on: ELSEWHERE })) : [];
    const losses = rollup([...pooled, ...away], ['trained_on', 'instance'], means('primal_gap')).map((row) => ({
      ...row,
      loss: row.primal_gap - (home.get(row.instance) as number),
    }));
    return rollup(losses, ['trained_on'], lists('loss')).map(({ trained_on, loss }) => {
      const { mean, low, high } = estimateOf(loss, [-1, 1]);
      return { method, group, trained_on, loss: mean, low, high, instances: loss.length };
    });
  });
}

function trialsOf(gaps: ReadonlyMap<Attempt, number>): Trial[] {
  const learned = [...gaps.keys()].filter(({ settings }) => 'trainedOn' in settings);
  return groupBy(learned, ({ settings }) => String(settings.trainedOn)).flatMap((attempts) => {
    const names = tableNames(attempts);
    return attempts.map((attempt) => ({
      method: names.get(attempt) as string,
      trained_on: String(attempt.settings.trainedOn),
      group: attempt.group,
      instance: instanceKeyOf(attempt),
      primal_gap: gaps.get(attempt) as number,
    }));
  });
}
