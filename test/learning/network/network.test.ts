import * as tf from '@tensorflow/tfjs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { parseLp } from '../../../src/formats/lp/reader.js';
import { kernelMemoryBytes } from '../../../src/kernels/arena.js';
import { graphOf } from '../../../src/learning/graphs/graph.js';
import { useBackend } from '../../../src/learning/network/backends.js';
import { Network } from '../../../src/learning/network/network.js';
import { stockOps } from '../../../src/learning/network/stock-ops.js';
import { initialWeights } from '../../../src/learning/network/weights.js';
import { denseModel, denseModels, familyInstance, permuted, problemOf } from '../../support/problems.js';

const { ops: simd } = await useBackend('simd');
const tripartite = (width, heads) => ({ graph: 'tripartite', width, heads, relaxationFeatures: false });
const small = tripartite(16, 4);
const direct = { graph: 'direct', width: 16, rounds: 3, relaxationFeatures: false };
const meanField = { ...direct, graph: 'mean-field', expectedFeatures: true };
const lossOf = (logits) =>
  tf.sum(
    tf.mul(
      logits,
      Array.from({ length: logits.size }, (_, k) => Math.sin(k + 1)),
    ),
  );

/** With biases that are not zero, so that a fault in their handling shows. */
function randomWeights(architecture, seed = 0) {
  const random = new Random(seed);
  const entries = Object.entries(initialWeights(architecture, random));
  return Object.fromEntries(
    entries.map(([name, values]) => [name, values.map((value) => value + 0.2 * (random.next() - 0.5))]),
  );
}

function expectNear(actual, expected, tolerance, what = '') {
  const size = Math.max(1e-2, ...Array.from(expected, Math.abs));
  expect(actual.length).toBe(expected.length);
  expect(Math.max(...Array.from(expected, (value, k) => Math.abs(value - actual[k]))) / size, what).toBeLessThan(
    tolerance,
  );
}

describe('the kernels', () => {
  // 75 terms fill two tiles and part of a third; the last variable is in no term and no row.
  const model = denseModel(4, 16);
  const lonely = (values) => [...values, 0];
  const rows = [...model.rows, ...denseModel(7, 16).rows].map((row) => ({ ...row, a: lonely(row.a) }));
  const problem = problemOf({ ...model, n: 17, c: [...model.c, 3], H: model.H.map(lonely), rows });

  test.each([
    tripartite(8, 1),
    tripartite(16, 2),
    tripartite(24, 4),
    tripartite(64, 8),
    tripartite(48, 12),
    direct,
    { ...direct, expectedFeatures: true },
    meanField,
  ])('agree with stock tfjs ops for %j', async (architecture) => {
    const graph = graphOf(problem, architecture);
    expect(graph.terms.from.length).toBeGreaterThan(64);
    expect(graph.rowCount).toBeGreaterThan(1);
    const weights = randomWeights(architecture);
    const compute = (attention) => {
      const network = new Network(architecture, attention);
      return { logits: network.logits(weights, graph), ...network.lossAndGradients(weights, graph, lossOf) };
    };
    const ours = compute(simd);
    await tf.setBackend('cpu');
    const stock = compute(stockOps);
    await tf.setBackend('wasm');
    expectNear(ours.logits, stock.logits, 1e-4);
    expect(Object.keys(ours.gradients)).toEqual(Object.keys(weights));
    for (const name of Object.keys(weights)) expectNear(ours.gradients[name], stock.gradients[name], 1e-4, name);
  });

  test.each([small, direct, meanField])(
    'give the gradients that finite differences give for $graph',
    (architecture) => {
      const [network, weights] = [new Network(architecture, simd), randomWeights(architecture)];
      const graph = graphOf(problem, architecture);
      const { gradients } = network.lossAndGradients(weights, graph, lossOf);
      for (const [name, gradient] of Object.entries(gradients)) {
        const norm = Math.hypot(...gradient);
        const at = (step) => {
          const moved = {
            ...weights,
            [name]: weights[name].map((value, k) => value + (step * gradient[k]) / (norm || 1)),
          };
          return network.logits(moved, graph).reduce((sum, logit, k) => sum + logit * Math.sin(k + 1), 0);
        };
        // A step may cross the kink of a ReLU, so the best of a few sizes counts.
        const errors = [1e-2, 3e-3, 1e-3, 3e-4, 1e-4].map((step) =>
          Math.abs((at(step) - at(-step)) / (2 * step) - norm),
        );
        expect(Math.min(...errors), name).toBeLessThan(0.02 * norm + 1e-4);
      }
    },
  );

  test('stay finite when scores are far apart', () => {
    const weights = randomWeights(small);
    for (const name of Object.keys(weights))
      if (name.endsWith('attention')) weights[name] = weights[name].map((value) => 1e4 * value);
    const { loss, gradients } = new Network(small, simd).lossAndGradients(weights, graphOf(problem, small), lossOf);
    expect([loss, ...Object.values(gradients).flatMap((values) => [...values])].every(Number.isFinite)).toBe(true);
  });

  test("keep no row for each term at the paper's size, and leak no tensor", () => {
    const [architecture, large] = [tripartite(64, 8), graphOf(familyInstance('cbqp', 1000), small)];
    const before = tf.memory().numTensors;
    new Network(architecture, simd).lossAndGradients(randomWeights(architecture), large, lossOf);
    expect(kernelMemoryBytes()).toBeLessThan(large.terms.from.length * 64);
    expect(tf.memory().numTensors).toBe(before);
  });
});

describe.each([small, { ...small, neighbourFeatures: true }, direct])(
  'predictions of the $graph network',
  (architecture) => {
    const [network, weights] = [new Network(architecture, simd), randomWeights(architecture)];
    const predict = (model) => network.logits(weights, graphOf(problemOf(model), architecture));

    test('do not depend on the order of variables or rows', () => {
      fc.assert(
        fc.property(denseModels(14), fc.nat(), (model, seed) => {
          const other = permuted(model, new Random(seed));
          const logits = predict(model);
          expectNear(
            predict(other.model),
            other.order.map((k) => logits[k]),
            1e-4,
          );
        }),
      );
    });

    test('do not depend on the units of the objective or of a row', () => {
      fc.assert(
        fc.property(denseModels(14), (model) => {
          const times = (factor) => (value) => factor * value;
          const rows = model.rows.map((row) =>
            row.a.some(Boolean) ? { a: row.a.map(times(64)), lower: 64 * row.lower, upper: 64 * row.upper } : row,
          );
          expectNear(
            predict({ ...model, c: model.c.map(times(1024)), H: model.H.map((line) => line.map(times(1024))), rows }),
            predict(model),
            1e-4,
          );
        }),
      );
    });

    test.each([
      ['no terms', 'min\n a - b\nst\n a + b <= 1\nbin\n a b\nend'],
      ['no rows', 'min\n [ a * b ]\nbin\n a b\nend'],
      ['no objective', 'min\nbin\n a b\nend'],
    ])('and gradients exist for a problem with %s', (_, text) => {
      const { loss, gradients } = network.lossAndGradients(
        weights,
        graphOf(parseLp(text, 'a.lp'), architecture),
        lossOf,
      );
      expect([loss, ...gradients['variables.hidden.weights']].every(Number.isFinite)).toBe(true);
    });
  },
);
