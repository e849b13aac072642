import { errorAt, quote } from '../../base/input-error.js';
import type { NumberLines } from '../common/number-lines.js';

const SOURCE = /^(source|src|from|tail|u|i|node[ _]?1)$/i;
const TARGET = /^(target|dst|to|head|v|j|node[ _]?2)$/i;
const WEIGHT = /^(weight|w|value|cost)$/i;

export interface Columns {
  /** Those of the two nodes, and of any weight. */
  readonly used: readonly number[];
  readonly count: number;
}

/** Steps to the first line that has a number. The text above it may end in the titles of a table. */
export function readColumns(lines: NumberLines): Columns | undefined {
  let above: Pick<NumberLines, 'cells' | 'place'> | undefined;
  while (lines.advance() && lines.cells.every((cell) => Number.isNaN(lines.parse(cell)))) {
    above = { cells: lines.cells, place: lines.place };
    lines.addTitle(above);
  }
  const titles = above?.cells ?? [];
  const columnsWith = (title: RegExp): number[] => [...titles.keys()].filter((k) => title.test(titles[k]));
  const named = columnsWith(/^weight$/i);
  const found = [columnsWith(SOURCE), columnsWith(TARGET), named.length > 0 ? named : columnsWith(WEIGHT)];
  const [source, target, weight] = found.map(([first = -1]) => first);
  const hasNodes = source >= 0 && target >= 0;
  if (!above || !(hasNodes || (weight >= 0 && titles.length === 3))) return undefined;
  const rivals = found.find(({ length }) => length > 1)?.map((k) => quote(titles[k]));
  if (rivals) throw errorAt(above.place, `${rivals.join(' and ')} could be the same column of an edge; keep only one`);
  const others = [...titles.keys()].filter((k) => k !== weight && (!hasNodes || (k !== source && k !== target)));
  const nodes = hasNodes ? [source, target] : others;
  if (weight >= 0) return { used: [...nodes, weight], count: titles.length };
  if (others.length === 0) return { used: nodes, count: titles.length };
  throw errorAt(above.place, 'it is not clear if a column holds the weights; call it "weight", or keep only the nodes');
}
