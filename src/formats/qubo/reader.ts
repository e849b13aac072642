import { counted } from '../../base/counted.js';
import { errorAt } from '../../base/input-error.js';
import { ProblemBuilder } from '../../problem/builder.js';
import type { Problem } from '../../problem/problem.js';
import { addBinaryProduct } from '../common/binary.js';
import { NumberLines } from '../common/number-lines.js';
import { Pairs } from '../common/pairs.js';
import type { ReadOptions } from '../read-options.js';

const HEADER = '"p qubo topology maxNodes nNodes nCouplers" (a file that starts with "n m" needs --format orlib)';
const NODE = "a node's number";

/** Reads qbsolv's format, in which a line "i j v" adds v xᵢxⱼ. A node that no line has is no variable. */
export function parseQubo(text: string, file: string, options: ReadOptions = {}): Problem {
  const lines = new NumberLines(text, file, { comment: /^\s*c/i });
  lines.advance();
  if (lines.cells.length !== 6 || !/^p qubo /i.test(lines.cells.join(' '))) throw lines.unexpected(HEADER);
  const header = lines.place;
  const maxNodes = lines.whole(3, 'maxNodes');
  const stated = { nodes: lines.whole(4, 'nNodes'), couplers: lines.whole(5, 'nCouplers') };
  const pairs = new Pairs(lines);
  let nodes = 0;
  while (lines.advance()) {
    lines.assertCells(3, 'two nodes and a value');
    pairs.read(NODE);
    const one = lines.whole(0, NODE);
    const other = lines.whole(1, NODE);
    // A file that counts from 1 means the same, as the variables are named after its numbers.
    if (Math.max(one, other) > maxNodes)
      throw lines.error(`the node ${Math.max(one, other)} is beyond maxNodes, ${maxNodes}`);
    if (one === other) nodes++;
  }
  const couplers = pairs.length - nodes;
  if (nodes !== stated.nodes || couplers !== stated.couplers) {
    const both = (counts: typeof stated): string =>
      `${counted(counts.nodes, 'node')} and ${counted(counts.couplers, 'coupler')}`;
    const hint = pairs.length < stated.nodes + stated.couplers ? '; it may have been cut off' : '';
    throw errorAt(header, `this line promises ${both(stated)}, and the file has ${both({ nodes, couplers })}${hint}`);
  }
  const builder = new ProblemBuilder();
  builder.sense = options.sense ?? 'min';
  pairs.enter(builder, pairs.numbers(), options).forEach((i, j, value) => addBinaryProduct(builder, i, j, value));
  return builder.build();
}
