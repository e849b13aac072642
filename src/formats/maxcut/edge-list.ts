import { counted } from '../../base/counted.js';
import { errorAt, type Place } from '../../base/input-error.js';
import type { Comments } from '../common/comments.js';
import { NumberLines } from '../common/number-lines.js';
import { Pairs } from '../common/pairs.js';
import { readColumns, type Columns } from './columns.js';

interface EdgeList {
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

/** Reads lines "i j" or "i j weight", under the header of Gset, DIMACS or Matrix Market, or under none. */
export function readEdgeList(original: string, file: string): EdgeList & { readonly comments: Comments } {
  const text = original.replace(ATTRIBUTES, (_, weight?: string) => weight ?? '1').replace(/^e /gm, '');
  const fromTop = (): NumberLines => new NumberLines(text, file, { comment: /^c(\s|$)/ });
  const lines = fromTop();
  return { ...readLayout(lines, fromTop, text.startsWith('%%MatrixMarket')), comments: lines.comments };
}

function readLayout(lines: NumberLines, fromTop: () => NumberLines, isMatrixMarket: boolean): EdgeList {
  const columns = readColumns(lines);
  if (columns && lines.cells.length > 0) return { pairs: readTable(lines, columns) };
  const { cells } = lines;
  if (cells.length === 4 && cells[0] === 'p' && !/^(qubo|w?cnf)$/.test(cells[1])) return underHeader(lines, 2, 3);
  if (cells.length === 3 && isMatrixMarket) {
    if (cells[0] !== cells[1]) throw lines.unexpected('as many rows as columns, one of each for a node');
    return underHeader(lines, 0, 2);
  }
  if (cells.length !== 2 && cells.length !== 3) throw lines.unexpected('the numbers of nodes and edges, or an edge');
  const again = fromTop();
  readColumns(again);
  const pairs = edgesUnderHeader(lines);
  return pairs ? { header: headerOf(again, 0, 1), pairs } : { pairs: readEdges(again).pairs };
}

/** The edges below the current line, if that is a header. Nothing if it is an edge itself. */
function edgesUnderHeader(lines: NumberLines): Pairs | undefined {
  const { cells, place } = lines;
  const nodes = lines.whole(0, NODE);
  const edges = lines.whole(1, NODE);
  lines.advance();
  const { pairs, width } = readEdges(lines);
  const last = pairs.numbers().at(-1) ?? 0;
  if (cells.length === 2 && (width !== 2 || (nodes >= last && edges === pairs.length))) return pairs;
  // Taken for an edge, a header with a wrong count or a third number would silently change the graph.
  const isDoubtful = cells.length === 2 ? nodes >= last : nodes >= last && edges === pairs.length && edges > last;
  if (!isDoubtful) return undefined;
  const doubt = `this could be an edge, or a header that does not fit the ${counted(pairs.length, 'line')} below`;
  throw errorAt(place, `${doubt}; start the file with a line of only the numbers of nodes and edges`);
}

function underHeader(lines: NumberLines, nodesColumn: number, edgesColumn: number): EdgeList {
  const header = headerOf(lines, nodesColumn, edgesColumn);
  lines.advance();
  return { header, pairs: readEdges(lines).pairs };
}

function headerOf(lines: NumberLines, nodesColumn: number, edgesColumn: number): Header {
  const nodes = lines.size(nodesColumn, 'nodes');
  return { nodes, edges: lines.whole(edgesColumn, 'the number of edges'), place: lines.place };
}

/** All edges have a weight or none has, so that a line that is cut short is noticed. */
function readEdges(lines: NumberLines): { pairs: Pairs; width?: number } {
  const pairs = new Pairs(lines);
  let width: number | undefined;
  for (; lines.cells.length > 0; lines.advance()) {
    width ??= lines.cells.length === 2 ? 2 : 3;
    lines.assertCells(width, width === 2 ? 'two nodes' : 'two nodes and a weight');
    pairs.read(NODE, width === 2 ? 1 : lines.numberAt(2));
  }
  return { pairs, width };
}

function readTable(lines: NumberLines, { used, count }: Columns): Pairs {
  const pairs = new Pairs(lines);
  for (; lines.cells.length > 0; lines.advance()) {
    // A decimal comma in a table with commas as its delimiter shows in this way.
    if (lines.cells.length > count) throw lines.error('the line has more cells than the header');
    lines.cells = used.map((column) => lines.cells[column] ?? '');
    pairs.read(NODE, used.length === 2 ? 1 : lines.numberAt(2));
  }
  return pairs;
}
