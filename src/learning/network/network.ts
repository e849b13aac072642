import * as tf from '@tensorflow/tfjs';
import { Tape } from '../../kernels/tape.js';
import type { OneShotArchitecture } from '../architecture.js';
import type { Graph } from '../graphs/graph-types.js';
import type { GraphOps } from './graph-ops.js';
import { logitsInKernels, runOnTape } from './kernel-network.js';
import { headOf, summingRounds } from './summing.js';
import { tensorOps, type Tensors } from './tensor-ops.js';
import { tripartiteRounds } from './tripartite.js';
import { weightShapes, type Weights } from './weights.js';

export interface Step {
  readonly loss: number;
  readonly logits: Float32Array;
  /** Only for the weights that this graph uses. */
  readonly gradients: Weights;
}

/** Rounds of message passing, and then a head that gives each variable a logit. */
export class Network {
  constructor(
    private readonly architecture: OneShotArchitecture,
    private readonly ops: GraphOps,
  ) {}

  /** A logit for each variable. Those of continuous variables are meaningless. */
  logits(weights: Weights, graph: Graph): Float32Array {
    const { architecture, ops } = this;
    if (architecture.graph !== 'tripartite' && !ops.sumOver) return logitsInKernels(architecture, weights, graph);
    return tidy(() => this.forward(this.tensorsOf(weights), graph).dataSync<'float32'>());
  }

  lossAndGradients(weights: Weights, graph: Graph, lossOf: (logits: tf.Tensor) => tf.Scalar): Step {
    const { architecture, ops } = this;
    if (architecture.graph === 'tripartite' || ops.sumOver) return this.stepInTensors(weights, graph, lossOf);
    const { logits, backward } = runOnTape(architecture, weights, graph, new Tape(true));
    return tidy(() => {
      const { value, grad } = tf.valueAndGrad(lossOf)(tf.tensor1d(logits));
      return { loss: value.dataSync()[0], logits, gradients: backward(grad.dataSync<'float32'>()) };
    });
  }

  private stepInTensors(weights: Weights, graph: Graph, lossOf: (logits: tf.Tensor) => tf.Scalar): Step {
    return tidy(() => {
      const tensors = this.tensorsOf(weights);
      // tfjs throws if it is asked for the gradient of an unused weight.
      const names = Object.keys(tensors).filter(
        (name) =>
          (graph.entries.from.length > 0 || !/rows/i.test(name)) &&
          (graph.terms.from.length > 0 || !/terms/i.test(name)),
      );
      let logits: Float32Array = new Float32Array();
      const differentiate = tf.valueAndGrads(() => {
        const output = this.forward(tensors, graph);
        logits = output.dataSync<'float32'>();
        return lossOf(output);
      });
      const { value, grads } = differentiate(names.map((name) => tensors[name]));
      const gradients = Object.fromEntries(names.map((name, k) => [name, grads[k].dataSync<'float32'>()]));
      return { loss: value.dataSync()[0], logits, gradients };
    });
  }

  private forward(weights: Tensors, graph: Graph): tf.Tensor {
    const { architecture, ops } = this;
    const matrixOps = tensorOps(weights, ops);
    const variables =
      architecture.graph === 'tripartite'
        ? tripartiteRounds(graph, architecture.heads, weights, ops)
        : summingRounds(architecture, graph, matrixOps);
    return tf.reshape(headOf(variables, graph, matrixOps), [graph.variableCount]);
  }

  private tensorsOf(weights: Weights): Tensors {
    const shapes = Object.entries(weightShapes(this.architecture));
    return Object.fromEntries(shapes.map(([name, shape]) => [name, tf.tensor(weights[name], shape)]));
  }
}

/** `tf.tidy` would look through every number of the result for tensors to keep. */
function tidy<T>(work: () => T): T {
  let result: T | undefined;
  tf.tidy(() => {
    result = work();
  });
  return result as T;
}
