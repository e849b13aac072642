import * as tf from '@tensorflow/tfjs';
import { reversed } from '../graphs/graph-types.js';
import type { GraphOps, SumOver } from './graph-ops.js';
import { MIN_VARIANCE, type MatrixOps } from './matrix-ops.js';

export type Tensors = Readonly<Record<string, tf.Tensor>>;

/** The matrix ops in TensorFlow.js. */
export function tensorOps(weights: Tensors, ops: GraphOps): MatrixOps<tf.Tensor> {
  // Only the direct and mean-field networks sum, and they run in tensors only where the back end has this op.
  const sumOver = ops.sumOver as SumOver;
  return {
    constant: (values, rows) => tf.tensor(values, [rows, values.length / rows]),
    linear: (name, input) => dense(input, weights[`${name}.weights`], weights[`${name}.bias`], 'linear'),
    rectified: (name, input) => dense(input, weights[`${name}.weights`], weights[`${name}.bias`], 'relu'),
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

/** The stock gradient of matMul asks for transposed operands, which the WebAssembly back end multiplies without SIMD. */
function dense(input: tf.Tensor, weights: tf.Tensor, bias: tf.Tensor, activation: 'linear' | 'relu'): tf.Tensor {
  const op = tf.customGrad((...args) => {
    const value = tf.fused.matMul({ a: input, b: weights, bias, activation });
    (args[3] as tf.GradSaveFunc)([input, weights, value]);
    return {
      value,
      gradFunc(dOut: tf.Tensor, [x, w, out]: tf.Tensor[]): tf.Tensor[] {
        const dSum = activation === 'relu' ? tf.mul(dOut, tf.step(out)) : dOut;
        return [tf.matMul(dSum, tf.transpose(w)), tf.matMul(tf.transpose(x), dSum), sumOfRows(dSum)];
      },
    };
  });
  return op(input, weights, bias);
}

/** Written as a matrix product, as `tf.sum` over the first axis would transpose the matrix. */
function sumOfRows(matrix: tf.Tensor): tf.Tensor {
  return tf.reshape(tf.matMul(tf.ones([1, matrix.shape[0]]), matrix), [-1]);
}
