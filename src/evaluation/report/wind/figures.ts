import { byKey } from '../../../base/group.js';
import type { Instance } from '../../../families/family.js';
import { tableNames, type Attempt } from '../../metrics/attempts.js';
import type { Evaluation } from '../../metrics/evaluation.js';
import { drawComparison } from './layout-comparison.js';
import { methodPalette, strokeOf } from '../charts/palette.js';
import { figureFile, type Figure } from '../section.js';

/** Each method's final layout of one wind farm, ranked by its gap at the time limit. Other instances have none. */
export function layoutFigures(
  { farm }: Instance,
  rivals: readonly Attempt[],
  evaluation: Evaluation,
  number: number,
  names: ReadonlyMap<Attempt, string> = tableNames(rivals),
): Figure[] {
  if (!farm) return [];
  const [{ group, instanceName }] = rivals;
  const palette = methodPalette(evaluation);
  const scores = evaluation.runs.filter((run) => run.group === group && run.instance === instanceName);
  // Of a method's seeds, the first is drawn.
  const panels = [...byKey(rivals, (rival) => names.get(rival) as string)].map(([method, [{ run }]]) => {
    const { objective = null, primal_gap: gap = 1 } = scores.find((score) => score.method === method) ?? {};
    const { colour } = strokeOf(palette, method);
    if (objective === null) return { method, colour, gap: 2, caption: ['no solution'] };
    const isLate = run.trace.some(({ time }) => time > run.timeLimit);
    const caption = [`objective ${objective.toPrecision(4)}, gap ${gap.toFixed(3)}`];
    if (isLate) caption.push('drawn: a better one, past the limit');
    return { method, colour, gap, caption, x: run.best };
  });
  const svg = drawComparison({ ...farm, title: instanceName, panels: panels.sort((a, b) => a.gap - b.gap) });
  return [{ file: figureFile('layouts/', number, instanceName), svg }];
}
