import { groupBy } from '../../base/group.js';
import type { Evaluation } from '../metrics/evaluation.js';
import { formatGap, GAP_TICKS, LINEAR_BELOW } from './gap-scale.js';
import { drawChart } from './line-chart.js';
import { strokeOf, type Palette } from './palette.js';
import { figureFile, type Section } from './section.js';

/** The paper's Figures 2 and 3. Each legend is in the order in which the lines end, from the top. */
export function gapSection({ curves }: Evaluation, palette: Palette): Section {
  const figures = groupBy(curves, ({ group }) => group).map((own, k) => ({
    file: figureFile('plots/gap-', k + 1, own[0].group),
    svg: drawChart({
      title: own[0].group,
      curve: 'step-after',
      x: { label: 'Seconds' },
      y: {
        label: 'Mean primal gap',
        type: 'symlog',
        constant: LINEAR_BELOW,
        domain: [0, 1],
        ticks: GAP_TICKS,
        tickFormat: formatGap,
      },
      series: own
        .toSorted((a, b) => (b.points.at(-1)?.gap ?? 0) - (a.points.at(-1)?.gap ?? 0))
        .map(({ method, points }) => ({
          name: method,
          stroke: strokeOf(palette, method),
          points: points.map(({ time, gap }) => [time, gap]),
        })),
    }),
  }));
  return { heading: 'Gap over time', figures };
}
