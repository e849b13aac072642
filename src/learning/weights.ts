import type { Random } from '../control/random.js';
import { ROW_FEATURES, TERM_FEATURES, VARIABLE_FEATURES } from './features.js';

export interface Architecture {
  readonly width: number;
  readonly heads: number;
}

/** The network's parameters by name. A matrix is row-major, inputs by outputs. */
export type Weights = Readonly<Record<string, Float32Array>>;

export type Shape = [number] | [number, number];

export const ROUNDS = ['variablesToTerms', 'termsToVariables', 'variablesToRows', 'rowsToVariables'] as const;

/** Why the kernels cannot run this architecture, if they cannot. */
export function architectureFault({ width, heads }: Architecture): string | undefined {
  if (heads > 2 && heads % 4 !== 0) return `heads must be 1, 2 or a multiple of 4, found ${heads}`;
  if (width % 8 !== 0 || width % heads !== 0)
    return `width must be a multiple of 8 and of heads (${heads}), found ${width}`;
  return undefined;
}

export function weightShapes({ width }: Architecture): Record<string, Shape> {
  const shapes: Record<string, Shape> = {};
  const addLayer = (name: string, inputs: number, outputs: number = width): void => {
    shapes[`${name}.weights`] = [inputs, outputs];
    shapes[`${name}.bias`] = [outputs];
  };
  for (const [nodes, features] of Object.entries({
    variables: VARIABLE_FEATURES,
    rows: ROW_FEATURES,
    terms: TERM_FEATURES,
  })) {
    addLayer(`${nodes}.hidden`, features.length);
    addLayer(`${nodes}.embedding`, width);
  }
  for (const round of ROUNDS) {
    addLayer(`${round}.message`, width);
    addLayer(`${round}.target`, width);
    shapes[`${round}.attention`] = [width];
    if (round === 'variablesToRows' || round === 'rowsToVariables') shapes[`${round}.edge`] = [width];
  }
  addLayer('head.hidden', width);
  addLayer('head.output', width, 1);
  return shapes;
}

/** Glorot's uniform initialisation, with zero biases. */
export function initialWeights(architecture: Architecture, random: Random): Weights {
  const { width, heads } = architecture;
  const entries = Object.entries(weightShapes(architecture)).map(([name, shape]) => {
    const fan = shape.length === 2 ? shape[0] + shape[1] : heads + width / heads;
    const range = name.endsWith('.bias') ? 0 : Math.sqrt(6 / fan);
    return [name, Float32Array.from({ length: shape[0] * (shape[1] ?? 1) }, () => range * (2 * random.next() - 1) + 0)];
  });
  return Object.fromEntries(entries) as Weights;
}
