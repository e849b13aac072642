import { counted } from '../../base/counted.js';
import { errorAt } from '../../base/input-error.js';
import { ProblemBuilder } from '../../problem/builder.js';
import type { Problem } from '../../problem/problem.js';
import { addBinaryProduct, addSpinBias } from '../common/binary.js';
import { NumberLines } from '../common/number-lines.js';
import { Pairs } from '../common/pairs.js';
import type { ReadOptions } from '../read-options.js';

const HEADER =
  '"p qubo topology maxNodes nNodes nCouplers", or "# vartype=BINARY" or SPIN above a COO file of dimod ' +
  '(a file that starts with "n m" needs --format orlib)';
const NODE = "a node's number";
const VARTYPES = ['binary', 'spin'];

/**
 * Reads qbsolv's format, in which a line "i j v" adds v xᵢxⱼ, or dimod's COO, which has a comment for a header.
 * A node that no line has is no variable.
 */
export function parseQubo(text: string, file: string, options: ReadOptions): Problem {
  const lines = new NumberLines(text, file, { comment: /^\s*c/i });
  const { comments } = lines;
  lines.advance();
  const isCoo = lines.cells.length === 3 && comments.vartype(VARTYPES) !== undefined;
  const pairs = isCoo ? readPairs(lines).pairs : readUnderHeader(lines);
  const builder = new ProblemBuilder();
  builder.sense = comments.sense(options.sense, 'min');
  const hasSpins = comments.vartype(VARTYPES) === 'spin';
  pairs.enter(builder, pairs.numbers(), options).forEach((i, j, value) => {
    if (hasSpins) addSpinBias(builder, value, i, i === j ? undefined : j);
    else addBinaryProduct(builder, i, j, value);
  });
  const problem = comments.withAmounts(builder.build());
  return hasSpins ? { ...problem, encoding: { kind: 'spins' } } : problem;
}

function readUnderHeader(lines: NumberLines): Pairs {
  if (lines.cells.length !== 6 || !/^p qubo /i.test(lines.cells.join(' '))) throw lines.unexpected(HEADER);
  const header = lines.place;
  const maxNodes = lines.whole(3, 'maxNodes');
  const stated = { nodes: lines.whole(4, 'nNodes'), couplers: lines.whole(5, 'nCouplers') };
  lines.advance();
  const { pairs, nodes } = readPairs(lines, maxNodes);
  const couplers = pairs.length - nodes;
  if (nodes === stated.nodes && couplers === stated.couplers) return pairs;
  const both = (counts: typeof stated): string =>
    `${counted(counts.nodes, 'node')} and ${counted(counts.couplers, 'coupler')}`;
  const hint = pairs.length < stated.nodes + stated.couplers ? '; it may have been cut off' : '';
  throw errorAt(header, `this line promises ${both(stated)}, and the file has ${both({ nodes, couplers })}${hint}`);
}

/** `nodes` counts those on the diagonal. */
function readPairs(lines: NumberLines, maxNodes: number = Infinity): { pairs: Pairs; nodes: number } {
  const pairs = new Pairs(lines);
  let nodes = 0;
  for (; lines.cells.length > 0; lines.advance()) {
    lines.assertCells(3, 'two nodes and a value');
    pairs.read(NODE);
    const one = lines.whole(0, NODE);
    const other = lines.whole(1, NODE);
    // A file that counts from 1 means the same, as the variables are named after its numbers.
    if (Math.max(one, other) > maxNodes)
      throw lines.error(`the node ${Math.max(one, other)} is beyond maxNodes, ${maxNodes}`);
    if (one === other) nodes++;
  }
  return { pairs, nodes };
}
