import { groupBy } from '../../base/group.js';
import { meanOf } from '../../base/mean.js';
import { instanceKeyOf, isWithSettings, tableNames, type Attempt } from './attempts.js';
import type { TransferLossRow, TransferRow } from './evaluation.js';
import { estimateOf } from './student.js';

/** The row that stands for every region but the group's own. */
export const ELSEWHERE = 'any other';

interface Trial {
  readonly method: string;
  readonly trainedOn: string;
  readonly group: string;
  readonly instance: string;
  readonly gap: number;
}

/** The mean gap of each method by the region that it learned in and the group that it was tested on. */
export function transferOf(gaps: ReadonlyMap<Attempt, number>): TransferRow[] {
  const cells = groupBy(trialsOf(gaps), ({ trainedOn, method, group }) => JSON.stringify([trainedOn, method, group]));
  const rows = cells.map((cell) => {
    const [{ method, trainedOn, group }] = cell;
    return { method, trained_on: trainedOn, group, primal_gap: meanOf(cell.map(({ gap }) => gap)) };
  });
  // Where each group met one model alone, the summary says it all.
  return groupBy(rows, ({ method, group }) => JSON.stringify([method, group])).some(({ length }) => length > 1)
    ? rows
    : [];
}

/** How much higher the gap is with another region's model than with the group's own, paired by instance. */
export function transferLossOf(gaps: ReadonlyMap<Attempt, number>): TransferLossRow[] {
  return groupBy(trialsOf(gaps), ({ method, group }) => JSON.stringify([method, group])).flatMap((trials) => {
    const [{ method, group }] = trials;
    const isHome = ({ trainedOn }: Trial): boolean => isWithSettings(group, trainedOn);
    const home = new Map(
      groupBy(trials.filter(isHome), ({ instance }) => instance).map((runs) => [
        runs[0].instance,
        meanOf(runs.map(({ gap }) => gap)),
      ]),
    );
    const away = trials.filter((trial) => !isHome(trial) && home.has(trial.instance));
    const rowOf = (trainedOn: string, own: readonly Trial[]): TransferLossRow => {
      const losses = groupBy(own, ({ instance }) => instance).map(
        (runs) => meanOf(runs.map(({ gap }) => gap)) - (home.get(runs[0].instance) as number),
      );
      const { mean: loss, low, high } = estimateOf(losses, [-1, 1]);
      return { method, group, trained_on: trainedOn, loss, low, high, instances: losses.length };
    };
    const rows = groupBy(away, ({ trainedOn }) => trainedOn).map((own) => rowOf(own[0].trainedOn, own));
    return rows.length > 1 ? [rowOf(ELSEWHERE, away), ...rows] : rows;
  });
}

function trialsOf(gaps: ReadonlyMap<Attempt, number>): Trial[] {
  const learned = [...gaps.keys()].filter(({ settings }) => 'trainedOn' in settings);
  return groupBy(learned, ({ settings }) => String(settings.trainedOn)).flatMap((attempts) => {
    const names = tableNames(attempts);
    return attempts.map((attempt) => ({
      method: names.get(attempt) as string,
      trainedOn: String(attempt.settings.trainedOn),
      group: attempt.group,
      instance: instanceKeyOf(attempt),
      gap: gaps.get(attempt) as number,
    }));
  });
}
