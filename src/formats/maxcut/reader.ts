import { counted } from '../../base/counted.js';
import { errorAt } from '../../base/input-error.js';
import { ProblemBuilder } from '../../problem/builder.js';
import type { Problem } from '../../problem/problem.js';
import type { ProblemFormat } from '../format.js';
import type { ReadOptions } from '../read-options.js';
import { readEdgeList } from './edge-list.js';

export const maxcut: ProblemFormat = {
  title: 'max-cut',
  extensions: [],
  sharedExtensions: ['txt', 'mc', 'mtx', 'edges', 'edgelist'],
  choices: ['repeats'],
  parse: parseMaxCut,
};

/** A node's binary says on which side of the cut it is, and the weight of the edges across is maximised. */
function parseMaxCut(text: string, file: string, options: ReadOptions): Problem {
  const { header, pairs, comments } = readEdgeList(text, file);
  comments.vartype([]);
  comments.assertNoAmounts('in an edge list');
  const builder = new ProblemBuilder();
  builder.sense = comments.fixedSense('max', 'negate the weights to minimise, and remove the comment');
  const edges = pairs.enter(builder, header ? pairs.numbersUpTo(header.nodes) : pairs.numbers(), options);
  // Where each edge is listed from both ends, a header may count either.
  if (header && header.edges !== pairs.length && header.edges !== edges.length) {
    const hint = pairs.length < header.edges ? '; it may have been cut off' : '';
    const cause = `this line promises ${counted(header.edges, 'edge')}, and the file has ${pairs.length}${hint}`;
    throw errorAt(header.place, cause);
  }
  edges.forEach((one, other, weight) => {
    // No cut crosses a loop.
    if (one === other) return;
    builder.addLinear(one, weight);
    builder.addLinear(other, weight);
    builder.addProduct(one, other, -2 * weight);
  });
  return builder.build();
}
