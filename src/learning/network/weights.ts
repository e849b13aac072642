import type { Random } from '../../base/random.js';
import type { Architecture } from '../architecture.js';
import { ENTRY_TYPES } from '../graphs/bipartite-graph.js';
import { featureNamesOf } from '../graphs/features.js';

/** The network's parameters by name. A matrix is row-major, inputs by outputs. */
export type Weights = Readonly<Record<string, Float32Array>>;

export type Shape = [number] | [number, number];

export const ROUNDS = ['variablesToTerms', 'termsToVariables', 'variablesToRows', 'rowsToVariables'] as const;

/** The concatenated inputs of a variable's update in the direct network. */
export const DIRECT_INPUTS = ['embedding', 'state', 'neighbours', 'standardNeighbours', 'rows'] as const;

/** The number of estimates that a variable makes in each round, and the width of a row's message. */
export const MEAN_FIELD = { guesses: 8, rowChannels: 16 };

export function weightShapes(architecture: Architecture): Record<string, Shape> {
  const { width } = architecture;
  const shapes: Record<string, Shape> = {};
  const addLayer = (name: string, inputs: number, outputs: number = width): void => {
    shapes[`${name}.weights`] = [inputs, outputs];
    shapes[`${name}.bias`] = [outputs];
  };
  const featureNames = featureNamesOf(architecture);
  if (architecture.graph === 'bipartite') {
    for (const [nodes, features] of Object.entries(featureNames)) addLayer(`${nodes}.embedding`, features.length);
    for (let round = 0; round < architecture.rounds; round++) {
      addLayer(`round${round}.message`, width);
      shapes[`round${round}.factors`] = [2 * ENTRY_TYPES, width];
      addLayer(`round${round}.products`, 2 * width);
      addLayer(`round${round}.state`, 2 * width);
    }
    addLayer('head.output', width, 1);
    return shapes;
  }
  for (const [nodes, features] of Object.entries(featureNames)) {
    if (nodes === 'rows' && architecture.graph === 'mean-field') continue;
    addLayer(`${nodes}.hidden`, features.length);
    addLayer(`${nodes}.embedding`, width);
  }
  if (architecture.graph === 'mean-field') {
    const { guesses, rowChannels } = MEAN_FIELD;
    for (let round = 0; round < architecture.rounds; round++) {
      addLayer(`round${round}.guess`, width, guesses);
      addLayer(`round${round}.rows`, guesses + featureNames.rows.length, rowChannels);
      addLayer(`round${round}.hidden`, width + 3 * guesses + rowChannels);
      addLayer(`round${round}.update`, width);
    }
  } else if (architecture.graph === 'direct') {
    addLayer('updateRows', 3 * width);
    addLayer('update.hidden', DIRECT_INPUTS.length * width);
    addLayer('update.output', width);
  } else {
    for (const round of ROUNDS) {
      addLayer(`${round}.message`, width);
      addLayer(`${round}.target`, width);
      shapes[`${round}.attention`] = [width];
      if (round === 'variablesToRows' || round === 'rowsToVariables') shapes[`${round}.edge`] = [width];
    }
  }
  addLayer('head.hidden', width);
  addLayer('head.output', width, 1);
  return shapes;
}

/** Glorot's uniform initialisation. Biases start at zero, as do residual updates, which keeps deep networks stable. */
export function initialWeights(architecture: Architecture, random: Random): Weights {
  const heads = architecture.graph === 'tripartite' ? architecture.heads : 1;
  const entries = Object.entries(weightShapes(architecture)).map(([name, shape]) => {
    const fan = shape.length === 2 ? shape[0] + shape[1] : heads + architecture.width / heads;
    const range = /\.bias$|\.update\./.test(name) ? 0 : Math.sqrt(6 / fan);
    return [name, Float32Array.from({ length: shape[0] * (shape[1] ?? 1) }, () => range * (2 * random.next() - 1) + 0)];
  });
  return Object.fromEntries(entries) as Weights;
}

export function mapWeights(weights: Weights, change: (values: Float32Array) => Float32Array): Weights {
  return Object.fromEntries(Object.entries(weights).map(([name, values]) => [name, change(values)]));
}

export function zerosLike(weights: Weights): Weights {
  return mapWeights(weights, ({ length }) => new Float32Array(length));
}

/** Adds in place, to those weights that `added` has. */
export function addScaled(sums: Weights, added: Weights, factor: number): void {
  for (const [name, values] of Object.entries(added)) {
    const sum = sums[name];
    for (let k = 0; k < sum.length; k++) sum[k] += factor * values[k];
  }
}
