import type { Graph, MeanFieldParts, RowMap } from '../graphs/graph-types.js';
import { embed, type MatrixOps } from './matrix-ops.js';
import { MEAN_FIELD } from './weights.js';

/**
 * A learned mean-field iteration. In each round, a variable makes several estimates of its probability of being 1. It
 * is then updated from its local field under its neighbours' estimates, and from its rows' messages. Each round has its
 * own weights.
 */
export function meanFieldRounds<Matrix>(graph: Graph, rounds: number, ops: MatrixOps<Matrix>): Matrix {
  const { variableCount, rowCount, terms, entries } = graph;
  const { toChange, toCost, outward } = graph.meanField as MeanFieldParts;
  const toNeighbours = ops.sumBothWays(terms, variableCount);
  const toRows = ops.sumOver(entries, rowCount);
  const toVariables = ops.sumOver({ features: outward, from: entries.to, to: entries.from }, variableCount);
  const rowFeatures = entries.from.length > 0 ? ops.constant(graph.rowFeatures, rowCount) : undefined;
  const zeros = (channels: number): Matrix => ops.constant(new Float32Array(variableCount * channels), variableCount);
  const embedding = embed('variables', graph.variableFeatures, variableCount, ops);
  const [last] = ops.iterate([embedding], rounds, ([state], round) => {
    const name = `round${round}`;
    const guesses = ops.sigmoid(ops.mapRows(ops.linear(`${name}.guess`, state), graph.prior as RowMap));
    const changes = ops.mapRows(guesses, toChange);
    const field = ops.mapRows(terms.from.length > 0 ? toNeighbours(changes) : zeros(MEAN_FIELD.guesses), toCost);
    const rowMessages = rowFeatures
      ? toVariables(ops.rectified(`${name}.rows`, ops.join([toRows(changes), rowFeatures])))
      : zeros(MEAN_FIELD.rowChannels);
    const hidden = ops.rectified(
      `${name}.hidden`,
      ops.join([state, guesses, field, ops.standardise(field), rowMessages]),
    );
    return [ops.blend(state, 1, ops.linear(`${name}.update`, hidden), 0)];
  });
  return last;
}
