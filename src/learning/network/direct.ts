import { reversed, type Graph, type Links } from '../graphs/graph-types.js';
import { embed, type MatrixOps } from './matrix-ops.js';
import { DIRECT_INPUTS } from './weights.js';

/**
 * Each variable sums its neighbours' states, weighted by the quadratic coefficients. If the states were a solution,
 * that would be the objective's gradient. All rounds share their weights, so the network learns one step of an
 * iteration.
 */
export function directRounds<Matrix>(graph: Graph, rounds: number, width: number, ops: MatrixOps<Matrix>): Matrix {
  const { variableCount, rowCount, terms, entries } = graph;
  const embedding = embed('variables', graph.variableFeatures, variableCount, ops);
  const rowEmbeddings = entries.from.length > 0 ? [embed('rows', graph.rowFeatures, rowCount, ops)] : [];
  const toRows = ops.sumOver(asMeans(entries, rowCount), rowCount);
  const toVariables = ops.sumOver(overTypicalSum(reversed(entries), variableCount), variableCount);
  const toNeighbours = ops.sumBothWays(terms, variableCount);
  const zeros = ops.constant(new Float32Array(variableCount * width), variableCount);
  // A damped step towards a bounded target, so that no number of rounds can overflow.
  const towards = (state: Matrix, target: Matrix): Matrix => ops.blend(state, 0.5, ops.sigmoid(target), -0.5);
  const [last] = ops.iterate([embedding, ...rowEmbeddings], rounds, ([state, ...rowStates]) => {
    const nextRowStates = rowStates.map((rowState) =>
      towards(rowState, ops.linear('updateRows', ops.join([...rowEmbeddings, rowState, toRows(state)]))),
    );
    const neighbours = terms.from.length > 0 ? toNeighbours(state) : zeros;
    const inputs: Record<(typeof DIRECT_INPUTS)[number], Matrix> = {
      embedding,
      state,
      neighbours,
      // In a large instance the sums lie close together, and only their differences matter.
      standardNeighbours: ops.standardise(neighbours),
      rows: nextRowStates.length > 0 ? toVariables(nextRowStates[0]) : zeros,
    };
    const hidden = ops.rectified('update.hidden', ops.join(DIRECT_INPUTS.map((name) => inputs[name])));
    return [towards(state, ops.linear('update.output', hidden)), ...nextRowStates];
  });
  return last;
}

/** Scales the links into each node so that their sizes add up to 1. */
function asMeans(links: Links, nodes: number): Links {
  const sums = absoluteSums(links, nodes);
  return { ...links, features: links.features.map((weight, link) => weight / sums[links.to[link]]) };
}

/** Scales all links by one factor, so that a node with more links still gets a larger sum. */
function overTypicalSum(links: Links, nodes: number): Links {
  const typical = absoluteSums(links, nodes).reduce((total, sum) => total + sum, 0) / nodes;
  return { ...links, features: links.features.map((weight) => weight / typical) };
}

function absoluteSums({ features, to }: Links, nodes: number): Float64Array {
  const sums = new Float64Array(nodes);
  for (let link = 0; link < to.length; link++) sums[to[link]] += Math.abs(features[link]);
  return sums;
}
