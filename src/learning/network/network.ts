import * as tf from '@tensorflow/tfjs';
import type { Architecture } from '../architecture.js';
import type { Graph } from '../graphs/graph.js';
import { directRounds } from './direct.js';
import type { GraphOps } from './graph-ops.js';
import { Layers, type Tensors } from './layers.js';
import { tripartiteRounds } from './tripartite.js';
import { weightShapes, type Weights } from './weights.js';

export interface Step {
  readonly loss: number;
  /** Of the weights that the graph reaches. */
  readonly gradients: Weights;
}

/** Rounds over the graph, and then a head that gives each variable a logit. */
export class Network {
  constructor(
    private readonly architecture: Architecture,
    private readonly ops: GraphOps,
  ) {}

  /** Those of continuous variables mean nothing. */
  logits(weights: Weights, graph: Graph): Float32Array {
    return tidy(() => this.forward(this.tensorsOf(weights), graph).dataSync<'float32'>());
  }

  lossAndGradients(weights: Weights, graph: Graph, lossOf: (logits: tf.Tensor) => tf.Scalar): Step {
    return tidy(() => {
      const tensors = this.tensorsOf(weights);
      // tfjs refuses to differentiate by a weight that the graph never reaches.
      const names = Object.keys(tensors).filter(
        (name) =>
          (graph.entries.from.length > 0 || !/rows/i.test(name)) &&
          (graph.terms.from.length > 0 || !/terms/i.test(name)),
      );
      const differentiate = tf.valueAndGrads(() => lossOf(this.forward(tensors, graph)));
      const { value, grads } = differentiate(names.map((name) => tensors[name]));
      const gradients = Object.fromEntries(names.map((name, k) => [name, grads[k].dataSync<'float32'>()]));
      return { loss: value.dataSync()[0], gradients };
    });
  }

  private forward(weights: Tensors, graph: Graph): tf.Tensor {
    const { architecture, ops } = this;
    const layers = new Layers(weights);
    const variables =
      architecture.graph === 'direct'
        ? directRounds(graph, architecture.rounds, layers, ops)
        : tripartiteRounds(graph, architecture.heads, layers, ops);
    return tf.reshape(layers.linear('head.output', layers.rectified('head.hidden', variables)), [graph.variableCount]);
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
