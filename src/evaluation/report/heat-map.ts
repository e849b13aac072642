import { element, FIGURE_WIDTH, heading, label, svgDocument, widthOf } from './markup.js';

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

const NARROWEST_CELL = 54;
const WIDEST_CELL = 110;
const CELL_HEIGHT = 28;

/** One below another, in one picture. */
export function drawHeatMaps(maps: readonly HeatMap[]): string {
  let width = 0;
  let height = 0;
  const placed = maps.map((map) => {
    const drawn = drawHeatMap(map);
    const group = element('g', { transform: `translate(0 ${height})` }, ...drawn.marks);
    width = Math.max(width, drawn.width);
    height += drawn.height;
    return group;
  });
  return svgDocument(width, height, ...placed);
}

function drawHeatMap({ title, subtitle, rows, columns, cells }: HeatMap): {
  marks: string[];
  width: number;
  height: number;
} {
  const names = rows.map(({ name }) => name);
  const left = 30 + widthOf(names);
  const cellWidth = Math.min(WIDEST_CELL, Math.max(NARROWEST_CELL, (FIGURE_WIDTH - 8 - left) / columns.length));
  const isSlanted = widthOf(columns) > cellWidth;
  const top = Math.round(isSlanted ? 64 + 0.5 * widthOf(columns) : 76);
  const xOf = (column: string): number => left + cellWidth * columns.indexOf(column);
  const yOf = (row: string): number => top + CELL_HEIGHT * names.indexOf(row);
  const rowMarks = rows.flatMap(({ name, colour }) => [
    label(name, { x: left - (colour ? 22 : 8), y: yOf(name) + 18, 'text-anchor': 'end' }),
    colour ? element('circle', { cx: left - 11, cy: yOf(name) + 14, r: 5, fill: colour }) : '',
  ]);
  // A slanted name ends at its column, so that the last one does not stick out.
  const columnMarks = columns.map((name) =>
    label(name, {
      transform: `translate(${Math.round(xOf(name) + cellWidth / 2)} ${top - 7})${isSlanted ? ' rotate(30)' : ''}`,
      'text-anchor': isSlanted ? 'end' : 'middle',
    }),
  );
  const cellMarks = cells.flatMap(({ row, column, text, depth, isMarked }) => [
    element('rect', {
      x: xOf(column) + 1,
      y: yOf(row) + 1,
      width: cellWidth - 2,
      height: CELL_HEIGHT - 2,
      fill: `hsl(18, 80%, ${Math.round(96 - 64 * depth)}%)`,
      ...(isMarked && { stroke: '#1c1c1c', 'stroke-width': 2 }),
    }),
    label(text, {
      x: xOf(column) + cellWidth / 2,
      y: yOf(row) + 18,
      'text-anchor': 'middle',
      fill: depth > 0.75 ? '#fff' : '#1c1c1c',
    }),
  ]);
  const shift = isSlanted ? Math.max(0, 0.87 * widthOf(columns.slice(0, 1)) - left) : 0;
  const body = element(
    'g',
    { transform: `translate(${Math.round(shift)} 0)` },
    ...rowMarks,
    ...columnMarks,
    ...cellMarks,
  );
  return {
    marks: [heading(title, subtitle), body],
    width: Math.max(FIGURE_WIDTH, shift + left + cellWidth * columns.length + 8, 16 + 1.25 * widthOf([title])),
    height: top + CELL_HEIGHT * rows.length + 14,
  };
}
