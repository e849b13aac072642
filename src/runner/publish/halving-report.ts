import type { Cell } from '../../base/files/csv.js';
import { InputError } from '../../base/input-error.js';
import { describeLabels } from '../../base/labels.js';
import type { Standing, Standings } from '../plan/standings.js';
import type { Rung, Task } from '../plan/task.js';
import type { Halving } from '../spec/halving.js';

/** A row for each setting in each rung that it reached, and a sentence on each winner. */
export function halvingReport(
  tasks: readonly Task[],
  { option, metric }: Halving,
  standings: Standings,
): { rows: Record<string, Cell>[]; choices: string[] } {
  const rows: Record<string, Cell>[] = [];
  const choices: string[] = [];
  for (const rung of new Set(tasks.flatMap(({ trial }) => trial?.rung ?? []))) {
    for (const [place, standing] of rankingOf(rung, standings).entries()) {
      const { setting, score } = standing;
      const outcome = outcomeOf(standing, rung, place);
      rows.push({ ...rung.labels, ...setting, [option]: rung.budget, rank: place + 1, outcome, score });
      if (outcome !== 'best') continue;
      const subject = describeLabels(rung.labels);
      const figure = `${metric} ${Number(score?.toPrecision(4))}`;
      choices.push(`the best setting${subject && ` for ${subject}`} is ${describeLabels(setting)}, with ${figure}`);
    }
  }
  return { rows, choices };
}

/** Empty if no trial has the metric. The tasks of the next rung have failed with that message already. */
function rankingOf(rung: Rung, standings: Standings): Standing[] {
  try {
    return standings.of(rung) ?? [];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

function outcomeOf({ score, isPromoted }: Standing, { isLast }: Rung, place: number): string {
  if (score === undefined) return 'failed';
  if (isLast) return place === 0 ? 'best' : 'finished';
  return isPromoted ? 'promoted' : 'stopped';
}
