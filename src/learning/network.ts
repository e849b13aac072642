import * as tf from '@tensorflow/tfjs';
import type { Attention } from './attention.js';
import { ROW_FEATURES, VARIABLE_FEATURES } from './features.js';
import type { Graph, Links } from './graph.js';
import { weightShapes, type Architecture, type ROUNDS, type Weights } from './weights.js';

type Tensors = Readonly<Record<string, tf.Tensor>>;

/** The four-round graph attention network of Figure 1 (C). */
export class Network {
  constructor(
    private readonly architecture: Architecture,
    private readonly attention: Attention,
  ) {}

  /** One logit for each variable. Those of continuous variables mean nothing. */
  logits(weights: Weights, graph: Graph): Float32Array {
    return tf.tidy(() => this.forward(this.tensorsOf(weights), graph).dataSync<'float32'>());
  }

  lossAndGradients(
    weights: Weights,
    graph: Graph,
    lossOf: (logits: tf.Tensor) => tf.Scalar,
  ): { loss: number; gradients: Weights } {
    return tf.tidy(() => {
      const tensors = this.tensorsOf(weights);
      // tfjs refuses to differentiate by a weight that the graph never reaches.
      const names = Object.keys(tensors).filter((name) => graph.entries.from.length > 0 || !/rows/i.test(name));
      const differentiate = tf.valueAndGrads(() => lossOf(this.forward(tensors, graph)));
      const { value, grads } = differentiate(names.map((name) => tensors[name]));
      const gradients = Object.fromEntries(names.map((name, k) => [name, grads[k].dataSync<'float32'>()]));
      return { loss: value.dataSync()[0], gradients };
    });
  }

  private forward(weights: Tensors, graph: Graph): tf.Tensor {
    const { heads } = this.architecture;
    const layer = (name: string, input: tf.Tensor): tf.Tensor =>
      dense(input, weights[`${name}.weights`], weights[`${name}.bias`]);
    const embed = (nodes: string, features: tf.Tensor): tf.Tensor =>
      tf.relu(layer(`${nodes}.embedding`, tf.relu(layer(`${nodes}.hidden`, features))));
    const round = (name: (typeof ROUNDS)[number], edges: Links, sources: tf.Tensor, targets: tf.Tensor): tf.Tensor => {
      const received = this.attention.overEdges(edges, heads, {
        messages: layer(`${name}.message`, sources),
        targets: layer(`${name}.target`, targets),
        edgeWeights: weights[`${name}.edge`],
        attention: weights[`${name}.attention`],
      });
      return tf.relu(tf.add(targets, received));
    };

    const embedded = embed(
      'variables',
      tf.tensor(graph.variableFeatures, [graph.variableCount, VARIABLE_FEATURES.length]),
    );
    const fromTerms = this.attention.overTerms(graph.terms, heads, {
      hiddenWeights: weights['terms.hidden.weights'],
      hiddenBias: weights['terms.hidden.bias'],
      embeddingWeights: weights['terms.embedding.weights'],
      embeddingBias: weights['terms.embedding.bias'],
      inwardMessages: layer('variablesToTerms.message', embedded),
      inwardTargetWeights: weights['variablesToTerms.target.weights'],
      inwardTargetBias: weights['variablesToTerms.target.bias'],
      inwardAttention: weights['variablesToTerms.attention'],
      outwardMessageWeights: weights['termsToVariables.message.weights'],
      outwardMessageBias: weights['termsToVariables.message.bias'],
      outwardTargets: layer('termsToVariables.target', embedded),
      outwardAttention: weights['termsToVariables.attention'],
    });
    let variables = tf.relu(tf.add(embedded, fromTerms));
    const { entries } = graph;
    if (entries.from.length > 0) {
      const embeddedRows = embed('rows', tf.tensor(graph.rowFeatures, [graph.rowCount, ROW_FEATURES.length]));
      const rows = round('variablesToRows', entries, variables, embeddedRows);
      variables = round('rowsToVariables', { ...entries, from: entries.to, to: entries.from }, rows, variables);
    }
    return tf.reshape(layer('head.output', tf.relu(layer('head.hidden', variables))), [graph.variableCount]);
  }

  private tensorsOf(weights: Weights): Tensors {
    const shapes = Object.entries(weightShapes(this.architecture));
    return Object.fromEntries(shapes.map(([name, shape]) => [name, tf.tensor(weights[name], shape)]));
  }
}

/** The stock gradient of matMul asks for transposed operands, which the WebAssembly back end multiplies without SIMD. */
function dense(input: tf.Tensor, weights: tf.Tensor, bias: tf.Tensor): tf.Tensor {
  const op = tf.customGrad((...args) => {
    (args[3] as tf.GradSaveFunc)([input, weights]);
    return {
      value: tf.add(tf.matMul(input, weights), bias),
      gradFunc: (dOut: tf.Tensor, [x, w]: tf.Tensor[]): tf.Tensor[] => [
        tf.matMul(dOut, tf.transpose(w)),
        tf.matMul(tf.transpose(x), dOut),
        tf.sum(dOut, 0),
      ],
    };
  });
  return op(input, weights, bias);
}
