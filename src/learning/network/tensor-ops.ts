import * as tf from '@tensorflow/tfjs';
import { reversed } from '../graphs/graph-types.js';
import type { SumOver } from './graph-ops.js';
import type { Layers } from './layers.js';
import { MIN_VARIANCE, type MatrixOps } from './matrix-ops.js';

/** The matrix ops in TensorFlow.js. */
export function tensorOps(layers: Layers, sumOver: SumOver): MatrixOps<tf.Tensor> {
  return {
    constant: (values, rows) => layers.constant(values, rows),
    linear: (name, input) => layers.linear(name, input),
    rectified: (name, input) => layers.rectified(name, input),
    join: (parts) => tf.concat(parts, 1),
    blend: (one, share, other, constant) => tf.add(tf.add(tf.mul(one, share), other), constant),
    mapRows: (input, { factors, shifts }) => tf.add(tf.mul(input, tf.expandDims(factors, 1)), tf.expandDims(shifts, 1)),
    sigmoid: (input) => tf.sigmoid(input),
    standardise(input) {
      const centred = tf.sub(input, tf.mean(input, 0, true));
      return tf.mul(centred, tf.rsqrt(tf.add(tf.mean(tf.square(centred), 0, true), MIN_VARIANCE)));
    },
    sumOver: (links, nodes) => (sources) => sumOver(links, sources, nodes),
    sumBothWays: (links, nodes) => (sources) =>
      tf.add(sumOver(links, sources, nodes), sumOver(reversed(links), sources, nodes)),
    iterate(states, rounds, next) {
      let current = states;
      for (let round = 0; round < rounds; round++) current = next(current, round);
      return current;
    },
  };
}
