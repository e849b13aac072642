import { byKey } from '../../base/group.js';
import type { Instance } from '../../families/family.js';
import { tableNames, type Attempt } from '../metrics/attempts.js';
import type { Evaluation } from '../metrics/evaluation.js';
import { drawComparison } from './layout-comparison.js';
import { drawTransfer } from './heat-map.js';
import { figureFile, type Figure } from './section.js';

export function transferFigures({ transfer }: Evaluation): Figure[] {
  return transfer.length > 0 ? [{ file: 'transfer.svg', svg: drawTransfer(transfer) }] : [];
}

/** The rivals' last layouts of one instance, best first by their scores at the limit. None unless it is a farm. */
export function layoutFigures(
  { farm }: Instance,
  rivals: readonly Attempt[],
  { runs }: Evaluation,
  number: number,
  names: ReadonlyMap<Attempt, string> = tableNames(rivals),
): Figure[] {
  if (!farm) return [];
  const [{ group, instanceName }] = rivals;
  const scores = runs.filter((run) => run.group === group && run.instance === instanceName);
  // Of a method's seeds, the first is drawn.
  const panels = [...byKey(rivals, (rival) => names.get(rival) as string)].map(([method, [{ run }]]) => {
    const { objective = null, primal_gap: gap = 1 } = scores.find((score) => score.method === method) ?? {};
    if (objective === null) return { method, gap: 2, caption: ['no solution'] };
    const isLate = run.trace.some(({ time }) => time > run.timeLimit);
    const caption = [`objective ${objective.toPrecision(4)}, gap ${gap.toFixed(3)}`];
    if (isLate) caption.push('drawn: a better one, past the limit');
    return { method, gap, caption, x: run.best };
  });
  const svg = drawComparison({ ...farm, title: instanceName, panels: panels.sort((a, b) => a.gap - b.gap) });
  return [{ file: figureFile('layouts/', number, instanceName), svg }];
}
