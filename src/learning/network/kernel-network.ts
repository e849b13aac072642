import { Tape, type Matrix } from '../../kernels/tape.js';
import type { Graph } from '../graphs/graph-types.js';
import { MIN_VARIANCE, type MatrixOps } from './matrix-ops.js';
import { asFirstColumn, firstColumn, PlacedWeights } from './placed-weights.js';
import { headOf, summingRounds, type SummingArchitecture } from './summing.js';
import type { Weights } from './weights.js';

// The direct and mean-field networks, run entirely in our kernels.

interface Recording {
  readonly logits: Float32Array;
  /** From the logits' gradient to those of the weights in use. It must be called before another network runs. */
  readonly backward: (dLogits: Float32Array) => Weights;
}

export function logitsInKernels(architecture: SummingArchitecture, weights: Weights, graph: Graph): Float32Array {
  return runOnTape(architecture, weights, graph, new Tape(false)).logits;
}

export function runOnTape(architecture: SummingArchitecture, weights: Weights, graph: Graph, tape: Tape): Recording {
  const placed = new PlacedWeights(tape, weights, architecture.width);
  const ops = opsOn(tape, placed);
  const output = headOf(summingRounds(architecture, graph, ops), graph, ops);
  return {
    logits: firstColumn(tape.viewOf(output)),
    backward(dLogits) {
      tape.backward(output, asFirstColumn(dLogits));
      return placed.gradients();
    },
  };
}

function opsOn(tape: Tape, weights: PlacedWeights): MatrixOps<Matrix> {
  return {
    constant: (values, rows) => tape.constant(values, rows),
    linear: (name, input) => tape.dense(input, weights.layer(name), false),
    rectified: (name, input) => tape.dense(input, weights.layer(name), true),
    join: (parts) => tape.join(parts),
    blend: (one, share, other, constant) => tape.blend(one, share, other, constant),
    mapRows: (input, { factors, shifts }) => tape.mapRows(input, factors, shifts),
    sigmoid: (input) => tape.sigmoid(input),
    standardise: (input) => tape.standardise(input, MIN_VARIANCE),
    sumOver: (links, nodes) => tape.summation(links, nodes, 'sumOver'),
    sumBothWays: (links, nodes) => tape.summation(links, nodes, 'sumBothWays'),
    iterate: (states, rounds, next) => tape.iterate(states, rounds, next),
  };
}
