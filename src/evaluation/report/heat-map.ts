import { groupBy } from '../../base/group.js';
import type { TransferRow } from '../metrics/evaluation.js';
import { element, label, svgDocument } from './markup.js';

const CELL_WIDTH = 64;
const CELL_HEIGHT = 28;
const LETTER = 7.2;

/** A train-by-test matrix for each method, all on one scale. */
export function drawTransfer(rows: readonly TransferRow[]): string {
  const [sources, targets] = [rows.map((row) => row.trained_on), rows.map((row) => row.group)].map((names) =>
    [...new Set(names)].sort(),
  );
  const longest = (names: readonly string[]): number => LETTER * Math.max(...names.map(({ length }) => length));
  const left = 40 + longest(sources);
  const headroom = 40 + 0.5 * longest(targets);
  const height = headroom + CELL_HEIGHT * sources.length + 20;
  const worst = Math.max(1e-9, ...rows.map((row) => row.primal_gap));
  const maps = groupBy(rows, ({ method }) => method).map((cells, k) => {
    const top = 60 + k * height + headroom;
    const xOf = (name: string): number => left + CELL_WIDTH * targets.indexOf(name);
    const yOf = (name: string): number => top + CELL_HEIGHT * sources.indexOf(name);
    return [
      label(cells[0].method, { x: 24, y: top - headroom + 18, 'font-weight': 600, 'font-size': 15 }),
      ...sources.map((name) => label(name, { x: left - 8, y: yOf(name) + 18, 'text-anchor': 'end' })),
      ...targets.map((name) =>
        label(name, { transform: `translate(${xOf(name) + 24} ${Math.round(top - 6)}) rotate(-30)` }),
      ),
      ...cells.flatMap(({ trained_on: source, group, primal_gap: gap }) => {
        const x = xOf(group);
        const y = yOf(source);
        const depth = gap / worst;
        return [
          element('rect', {
            x,
            y,
            width: CELL_WIDTH - 1,
            height: CELL_HEIGHT - 1,
            fill: `hsl(18, 80%, ${Math.round(96 - 64 * depth)}%)`,
          }),
          label(gap.toFixed(3), {
            x: x + CELL_WIDTH / 2,
            y: y + 18,
            'text-anchor': 'middle',
            fill: depth > 0.65 ? '#fff' : '#1c1c1c',
          }),
        ];
      }),
    ].join('');
  });
  return svgDocument(
    Math.max(520, left + CELL_WIDTH * targets.length + longest(targets)),
    60 + maps.length * height,
    label('Mean primal gap', { x: 24, y: 28, 'font-size': 17, 'font-weight': 600 }),
    label('Rows: trained in. Columns: tested in. Paler is better.', { x: 24, y: 48, fill: '#555' }),
    ...maps,
  );
}
