import * as tf from '@tensorflow/tfjs';

export type Tensors = Readonly<Record<string, tf.Tensor>>;

/** The network's dense layers, by name. */
export class Layers {
  constructor(readonly weights: Tensors) {}

  constant(values: Float32Array, rows: number): tf.Tensor {
    return tf.tensor(values, [rows, values.length / rows]);
  }

  linear(name: string, input: tf.Tensor): tf.Tensor {
    return dense(input, this.weights[`${name}.weights`], this.weights[`${name}.bias`], 'linear');
  }

  rectified(name: string, input: tf.Tensor): tf.Tensor {
    return dense(input, this.weights[`${name}.weights`], this.weights[`${name}.bias`], 'relu');
  }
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

/** As a product, since `tf.sum` down columns first transposes. */
function sumOfRows(matrix: tf.Tensor): tf.Tensor {
  return tf.reshape(tf.matMul(tf.ones([1, matrix.shape[0]]), matrix), [-1]);
}
