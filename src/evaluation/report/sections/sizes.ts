import { byKey } from '../../../base/group.js';
import type { Evaluation } from '../../metrics/evaluation.js';
import { drawChart } from '../charts/line-chart.js';
import { strokeOf, type Palette } from '../charts/palette.js';
import { figureFile, type Section } from '../section.js';
import { tableOf, type Table } from '../tables.js';

/** How the time to a good solution grows with the size. */
export function sizeSection({ sizes = [] }: Evaluation, palette: Palette): Section {
  const goal = `${Number((100 * (sizes[0]?.within ?? 0)).toPrecision(6))}% of the best known value`;
  const figures = [...byKey(sizes, ({ group }) => group)].flatMap(([group, rows], k) => {
    const series = [...byKey(rows, ({ method }) => method)].map(([name, own]) => {
      const points = own.flatMap(({ variables, median_seconds: time }) => (time ? [[variables, time] as const] : []));
      return { name, stroke: strokeOf(palette, name), points, dots: points.map(([x, y]) => [x, y, 0] as const) };
    });
    if (series.every(({ points }) => points.length === 0)) return [];
    const ticks = [...new Set(rows.map(({ variables }) => variables))];
    const svg = drawChart({
      title: `${group}: time to within ${goal}`,
      x: { type: 'log', label: 'Variables', ticks, tickFormat: ',', inset: 20 },
      y: { type: 'log', label: 'Median seconds', tickFormat: '~g', ticks: 6, nice: true },
      curve: 'linear',
      series,
    });
    return { file: figureFile('plots/sizes-', k + 1, group), svg };
  });
  const caption = `The median time to come within ${goal}. There is none where half of the runs never do.`;
  return {
    heading: 'Time by size',
    figures,
    tables: [{ name: 'sizes', caption, table: sizeTable(sizes), records: sizes }],
  };
}

export function sizeTable(sizes: Evaluation['sizes'] = []): Table {
  return tableOf(
    sizes,
    ['group', 'method'],
    ['variables', ['median seconds', (row) => row.median_seconds?.toFixed(3) ?? '-'], 'reached', 'runs'],
  );
}
