import { Tape, type Layer, type Matrix } from '../../kernels/tape.js';
import type { Graph } from '../graphs/graph-types.js';
import { MIN_VARIANCE, type MatrixOps } from './matrix-ops.js';
import { headOf, summingRounds, type SummingArchitecture } from './summing.js';
import type { Weights } from './weights.js';

// The direct and mean-field networks, run entirely in our kernels.

interface Recording {
  readonly logits: Float32Array;
  /** From the logits' gradient to those of the weights in use. It must be called before another network runs. */
  readonly backward: (dLogits: Float32Array) => Weights;
}

/** A layer's outputs must be a multiple of this, so the head's single logit is padded. */
const CHANNEL_BLOCK = 8;

export function logitsInKernels(architecture: SummingArchitecture, weights: Weights, graph: Graph): Float32Array {
  return runOnTape(architecture, weights, graph, new Tape(false)).logits;
}

export function runOnTape(architecture: SummingArchitecture, weights: Weights, graph: Graph, tape: Tape): Recording {
  const layers = placeLayers(tape, weights);
  const ops = opsOn(tape, layers);
  const output = headOf(summingRounds(architecture, graph, ops), graph, ops);
  return {
    logits: firstColumn(tape.valuesOf(output)),
    backward(dLogits) {
      tape.backward(output, asFirstColumn(dLogits));
      const gradients: Record<string, Float32Array> = {};
      for (const [name, layer] of layers) {
        for (const part of ['weights', 'bias'] as const) {
          const gradient = tape.gradientOf(layer[part]);
          if (gradient) gradients[`${name}.${part}`] = isPadded(weights, name) ? firstColumn(gradient) : gradient;
        }
      }
      return gradients;
    },
  };
}

function placeLayers(tape: Tape, weights: Weights): Map<string, Layer> {
  const layers = new Map<string, Layer>();
  for (const [key, bias] of Object.entries(weights)) {
    if (!key.endsWith('.bias')) continue;
    const name = key.slice(0, -'.bias'.length);
    const matrix = weights[`${name}.weights`];
    const place = (values: Float32Array, rows: number): Matrix =>
      tape.parameter(isPadded(weights, name) ? asFirstColumn(values) : values, rows);
    layers.set(name, { weights: place(matrix, matrix.length / bias.length), bias: place(bias, 1) });
  }
  return layers;
}

function opsOn(tape: Tape, layers: ReadonlyMap<string, Layer>): MatrixOps<Matrix> {
  return {
    constant: (values, rows) => tape.constant(values, rows),
    linear: (name, input) => tape.dense(input, layers.get(name) as Layer, false),
    rectified: (name, input) => tape.dense(input, layers.get(name) as Layer, true),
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

function isPadded(weights: Weights, layer: string): boolean {
  return weights[`${layer}.bias`].length === 1;
}

function firstColumn(block: Float32Array): Float32Array {
  const column = new Float32Array(block.length / CHANNEL_BLOCK);
  for (let row = 0; row < column.length; row++) column[row] = block[row * CHANNEL_BLOCK];
  return column;
}

function asFirstColumn(column: Float32Array): Float32Array {
  const block = new Float32Array(column.length * CHANNEL_BLOCK);
  for (let row = 0; row < column.length; row++) block[row * CHANNEL_BLOCK] = column[row];
  return block;
}
