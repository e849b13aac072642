import { errorAt } from '../../base/input-error.js';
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
  while (lines.advance() && lines.cells.every((cell) => Number.isNaN(lines.parse(cell))))
    above = { cells: lines.cells, place: lines.place };
  const titles = above?.cells ?? [];
  const [source, target, weight] = [SOURCE, TARGET, WEIGHT].map((title) =>
    titles.findIndex((cell) => title.test(cell)),
  );
  const hasNodes = source >= 0 && target >= 0;
  if (!above || !(hasNodes || (weight >= 0 && titles.length === 3))) return undefined;
  const others = [...titles.keys()].filter((k) => k !== weight && (!hasNodes || (k !== source && k !== target)));
  const nodes = hasNodes ? [source, target] : others;
  if (weight >= 0) return { used: [...nodes, weight], count: titles.length };
  if (others.length === 0) return { used: nodes, count: titles.length };
  throw errorAt(above.place, 'it is not clear if a column holds the weights; call it "weight", or keep only the nodes');
}
