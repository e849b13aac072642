import * as Plot from '@observablehq/plot';
import { sumOf } from '../../../base/mean.js';
import { element, FIGURE_WIDTH, heading, svgDocument, widthOf, widthOfTitle } from '../markup.js';
import { bandsOf, plotAt } from './plot.js';

export interface HeatMap {
  readonly title: string;
  readonly subtitle: string;
  readonly rows: readonly { readonly name: string; readonly colour?: string }[];
  readonly columns: readonly string[];
  readonly cells: readonly Cell[];
}

interface Cell {
  readonly row: string;
  readonly column: string;
  readonly text: string;
  /** From 0 for the palest to 1 for the darkest. */
  readonly depth: number;
  readonly isMarked?: boolean;
}

const MIN_CELL_WIDTH = 54;
const MAX_CELL_WIDTH = 110;
const CELL_HEIGHT = 28;

/** One below another, in one picture. */
export function drawHeatMaps(maps: readonly HeatMap[]): string {
  const drawn = maps.map(drawHeatMap);
  const topOf = (k: number): number => sumOf(drawn.slice(0, k).map(({ height }) => height));
  const placed = drawn.map(({ markup }, k) => element('g', { transform: `translate(0 ${topOf(k)})` }, markup));
  return svgDocument(Math.max(...drawn.map(({ width }) => width)), topOf(maps.length), ...placed);
}

function drawHeatMap(map: HeatMap): { markup: string; width: number; height: number } {
  const { title, subtitle, rows, columns, cells } = map;
  const names = rows.map(({ name }) => name);
  const room = FIGURE_WIDTH - 38 - widthOf(names);
  const cellWidth = Math.min(MAX_CELL_WIDTH, Math.max(MIN_CELL_WIDTH, room / columns.length));
  // A slanted name ends at its column, so the first one needs room to the left.
  const isSlanted = widthOf(columns) > cellWidth;
  const marginLeft = Math.max(30 + widthOf(names), isSlanted ? 0.87 * widthOf(columns.slice(0, 1)) : 0);
  const marginTop = isSlanted ? 64 + 0.5 * widthOf(columns) : 76;
  const width = marginLeft + cellWidth * columns.length + 8;
  const height = marginTop + CELL_HEIGHT * rows.length + 14;
  const place = { x: ({ column }: Cell) => columns.indexOf(column), y: ({ row }: Cell) => names.indexOf(row) };
  const shadeOf = ({ depth }: Cell): string => `hsl(18, 80%, ${Math.round(96 - 64 * depth)}%)`;
  const inkOf = ({ depth }: Cell): string => (depth > 0.75 ? '#fff' : '#1c1c1c');
  const marked = cells.filter(({ isMarked }) => isMarked);
  const frame = { width, height, marginLeft, marginTop, marginRight: 8, marginBottom: 14 };
  const plot = plotAt(0, {
    ...frame,
    x: { ...bandsOf(columns), axis: 'top', tickPadding: 6, tickRotate: isSlanted ? 30 : 0 },
    y: { ...bandsOf(names), tickPadding: rows[0].colour ? 22 : 8 },
    marks: [
      Plot.dot(rows, { y: (_, k) => k, fill: 'colour', r: 5, frameAnchor: 'left', dx: -11 }),
      Plot.cell(cells, { ...place, inset: 1, fill: shadeOf }),
      Plot.cell(marked, { ...place, inset: 1, stroke: '#1c1c1c', strokeWidth: 2 }),
      Plot.text(cells, { ...place, text: 'text', fontSize: 13, fill: inkOf }),
    ],
  });
  return { markup: heading(title, subtitle) + plot, width: Math.max(FIGURE_WIDTH, width, widthOfTitle(title)), height };
}
