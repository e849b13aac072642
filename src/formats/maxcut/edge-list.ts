import { errorAt, type Place } from '../../base/input-error.js';
import { NumberLines } from '../common/number-lines.js';
import { Pairs } from '../common/pairs.js';

export interface EdgeList {
  readonly header?: Header;
  readonly pairs: Pairs;
}

interface Header {
  readonly nodes: number;
  readonly edges: number;
  readonly place: Place;
}

const NODE = "a node's number";
/** How NetworkX writes an edge's weight, or that it has none. */
const ATTRIBUTES = /\{(?:'weight': ([^,{}\n]*))?\}/g;
const TITLES = /^\p{L}\S* \p{L}\S*( (w|weight|value|cost))?$/iu;

/** Reads lines "i j" or "i j weight", under the header of Gset, DIMACS or Matrix Market, or under none. */
export function readEdgeList(original: string, file: string): EdgeList {
  const text = original.replace(ATTRIBUTES, (_, weight?: string) => weight ?? '1').replace(/^e /gm, '');
  const start = (): NumberLines => {
    const lines = new NumberLines(text, file, { comment: /^c(\s|$)/ });
    lines.advance();
    if (TITLES.test(lines.cells.join(' '))) lines.advance();
    return lines;
  };
  const lines = start();
  const { cells, place } = lines;
  const isDimacs = cells.length === 4 && cells[0] === 'p' && cells[1] !== 'qubo';
  if (isDimacs) return underHeader(lines, 2, 3);
  if (cells.length === 3 && text.startsWith('%%MatrixMarket')) return underHeader(lines, 0, 2);
  if (cells.length !== 2 && cells.length !== 3) throw lines.unexpected('the numbers of nodes and edges, or an edge');
  const one = lines.whole(0, NODE);
  const other = lines.whole(1, NODE);
  const { pairs, width } = readEdges(lines);
  const last = pairs.numbers().at(-1) ?? 0;
  const isHeader = cells.length === 2 && (width !== 2 || (one >= last && other === pairs.length));
  if (isHeader) return { header: headerOf(start(), 0, 1), pairs };
  // Taken for an edge, a header with a wrong count or a third number would change the graph without a word.
  if (one >= last && pairs.length > 0 && (cells.length === 2 || (other === pairs.length && other > last)))
    throw errorAt(
      place,
      `this could be an edge, or a header that does not fit the ${pairs.length} lines below; start the file with the numbers of nodes and edges alone`,
    );
  const again = start();
  return { pairs: readEdges(again, true).pairs };
}

function underHeader(lines: NumberLines, nodesColumn: number, edgesColumn: number): EdgeList {
  const header = headerOf(lines, nodesColumn, edgesColumn);
  return { header, pairs: readEdges(lines).pairs };
}

function headerOf(lines: NumberLines, nodesColumn: number, edgesColumn: number): Header {
  const nodes = lines.size(nodesColumn, 'nodes');
  return { nodes, edges: lines.whole(edgesColumn, 'the number of edges'), place: lines.place };
}

/** All edges have a weight or none has, so that a line that is cut short is noticed. */
function readEdges(lines: NumberLines, isAtFirst = false): { pairs: Pairs; width?: number } {
  const pairs = new Pairs(lines);
  let width: number | undefined;
  for (let hasLine = isAtFirst || lines.advance(); hasLine; hasLine = lines.advance()) {
    width ??= lines.cells.length === 2 ? 2 : 3;
    lines.assertCells(width, width === 2 ? 'two nodes' : 'two nodes and a weight');
    pairs.read(NODE, width === 2 ? 1 : lines.number(2));
  }
  return { pairs, width };
}
