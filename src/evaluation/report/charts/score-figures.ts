import { byKey, groupBy } from '../../../base/group.js';
import type { Evaluation } from '../../metrics/evaluation.js';
import { intervalsOf } from '../../metrics/instance-scores.js';
import { standingsOf } from '../../metrics/standings.js';
import { formatGap, GAP_SCALE, placeOfGap } from './gap-scale.js';
import { drawHeatMaps } from './heat-map.js';
import { strokeOf, type Palette } from './palette.js';
import { drawChart } from './line-chart.js';
import { drawDots } from './row-charts.js';
import { figureFile, type Figure } from '../section.js';

/** A picture shows no more, as a sweep may have hundreds. The tables have them all. */
const MAX_METHODS = 16;

/** For each group, the gap that each method ends with. */
export function finalGapFigures(evaluation: Evaluation, palette: Palette): Figure[] {
  const intervals = byKey(intervalsOf(evaluation), ({ group }) => group);
  return groupsOf(evaluation).map((group, k) => {
    const own = intervals.get(group) ?? [];
    const rows = own
      .toSorted((a, b) => a.gap.mean - b.gap.mean)
      .slice(0, MAX_METHODS)
      .map(({ method, gap }) => ({ name: method, colour: strokeOf(palette, method).colour, estimate: gap }));
    const subtitle = `${leftOut(own.length)}Means with 95% intervals. Lower is better.`;
    const svg = drawDots({ title: `Final primal gap on ${group}`, subtitle, rows, scale: GAP_SCALE });
    return { file: figureFile('plots/final-gap-', k + 1, group), svg };
  });
}

/** The paper's Figures 2 and 3. Each legend is in the order in which the lines end, from the top. */
export function gapCurveFigures({ curves }: Evaluation, palette: Palette): Figure[] {
  return groupBy(curves, ({ group }) => group).map((own, k) => {
    const series = own
      .toSorted((a, b) => (b.points.at(-1)?.gap ?? 0) - (a.points.at(-1)?.gap ?? 0))
      .map(({ method, points }) => ({
        name: method,
        stroke: strokeOf(palette, method),
        points: points.map(({ time, gap }) => [time, gap] as const),
      }));
    const axes = { x: { label: 'Seconds' }, y: { label: 'Mean primal gap', ...GAP_SCALE } };
    const svg = drawChart({ title: own[0].group, curve: 'step-after', ...axes, series });
    return { file: figureFile('plots/gap-', k + 1, own[0].group), svg };
  });
}

/** All groups in one picture. */
export function overviewFigure(evaluation: Evaluation, palette: Palette): Figure {
  const standings = standingsOf(evaluation.summary);
  const shown = standings.slice(0, MAX_METHODS).sort((a, b) => a.gap - b.gap);
  const cells = shown.flatMap(({ rows }) =>
    rows.map(({ method, group, primal_gap: gap }) => ({
      row: method,
      column: group,
      text: gap > 0 && gap < 1e-4 ? '<0.01%' : formatGap(gap),
      depth: placeOfGap(gap),
    })),
  );
  const map = {
    title: 'Final primal gap',
    subtitle: `${leftOut(standings.length)}Means over the instances. Paler is better.`,
    rows: shown.map(({ method }) => ({ name: method, colour: strokeOf(palette, method).colour })),
    columns: groupsOf(evaluation),
    cells,
  };
  return { file: 'plots/overview.svg', svg: drawHeatMaps([map]) };
}

/** In the pipeline's order. */
export function groupsOf({ runs }: Evaluation): string[] {
  return [...new Set(runs.map(({ group }) => group))];
}

function leftOut(methods: number): string {
  return methods > MAX_METHODS ? `The best ${MAX_METHODS} of ${methods}. ` : '';
}
