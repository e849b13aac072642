import { groupBy } from '../../base/group.js';
import type { Evaluation } from '../metrics/evaluation.js';
import { drawChart } from './line-chart.js';
import { figureFile, type Section } from './section.js';

/** The paper's Figures 2 and 3. Each legend is in the order of the final gaps, as the lines end beside it. */
export function gapSection({ curves }: Evaluation): Section {
  const methods = [...new Set(curves.map(({ method }) => method))];
  const figures = groupBy(curves, ({ group }) => group).map((own, k) => ({
    file: figureFile('plots/gap-', k + 1, own[0].group),
    svg: drawChart({
      title: own[0].group,
      curve: 'step-after',
      x: { label: 'Seconds' },
      y: {
        label: 'Mean primal gap (square-root scale)',
        type: 'sqrt',
        domain: [0, 1],
        ticks: [0, 0.01, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 1],
        tickFormat: String,
      },
      series: own
        .toSorted((a, b) => (b.points.at(-1)?.gap ?? 0) - (a.points.at(-1)?.gap ?? 0))
        .map(({ method, points }) => ({
          name: method,
          style: methods.indexOf(method),
          points: points.map(({ time, gap }) => [time, gap]),
        })),
    }),
  }));
  return { heading: 'Primal gap over time', figures };
}
