import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { Random } from '../../../src/base/random.js';
import { parseLp } from '../../../src/formats/lp/reader.js';
import { BIPARTITE_FEATURES, bipartiteGraphOf, ENTRY_TYPES } from '../../../src/learning/graphs/bipartite-graph.js';
import { BipartiteRun } from '../../../src/learning/network/bipartite.js';
import { mapWeights } from '../../../src/learning/network/weights.js';
import { splitByScore } from '../../../src/learning/steps/decimation.js';
import { diveWithNetwork, logitsOfNetwork } from '../../../src/learning/steps/network-dive.js';
import { orthogonalised } from '../../../src/learning/training/muon.js';
import { binariesOf } from '../../../src/problem/problem.js';
import { divingModel } from '../../support/diving.js';
import { denseModel, familyInstance, permuted, problemOf } from '../../support/problems.js';
import { range } from '../../support/search.js';

/** With biases that are not zero, so that a fault in their handling shows. */
function networkOf(width, rounds) {
  const { architecture, weights } = divingModel({ width, rounds });
  const random = new Random(width);
  return { architecture, weights: mapWeights(weights, (values) => values.map((v) => v + 0.2 * (random.next() - 0.5))) };
}

const rowsOf = (values, width) =>
  range(values.length / width).map((k) => [...values.slice(k * width, (k + 1) * width)]);
const plus = (one, other) => one.map((value, k) => value + other[k]);
const relu = (row) => row.map((value) => Math.max(0, value));
const normalised = (row) => row.map((v) => v / Math.sqrt(row.reduce((sum, u) => sum + u * u, 0) / row.length + 0.01));

/** One step as its definition says, in double precision. */
function plainStep({ architecture: { width, rounds }, weights }, graph, states) {
  const layer = (name) => (row) =>
    Array.from(weights[`${name}.bias`], (bias, out, { length } = weights[`${name}.bias`]) =>
      row.reduce((sum, value, k) => sum + value * weights[`${name}.weights`][k * length + out], bias),
    );
  const ofRows = rowsOf(graph.rowFeatures, BIPARTITE_FEATURES.rows.length).map(layer('rows.embedding'));
  let state = rowsOf(graph.variableFeatures, BIPARTITE_FEATURES.variables.length)
    .map(layer('variables.embedding'))
    .map((row, k) => normalised(states ? plus(row, states[k]) : row));
  const { start, entries } = graph.rows;
  const floats = new Float32Array(entries.buffer);
  for (const name of range(rounds).map((round) => `round${round}`)) {
    const [messages, factors] = [state.map(layer(`${name}.message`)), rowsOf(weights[`${name}.factors`], width)];
    let [sums, neighbours] = [0, 1].map(() => state.map((row) => row.map(() => 0)));
    ofRows.forEach((embedding, row) => {
      const places = range(start[row + 1] - start[row]).map((k) => 4 * (start[row] + k));
      const through = (vector, type, weight) => vector.map((value, c) => value * factors[type][c] * weight);
      const inward = places.map((at) => through(messages[entries[at]], entries[at + 1], floats[at + 2]));
      const own = relu(inward.reduce(plus, embedding));
      for (const at of places)
        sums[entries[at]] = plus(sums[entries[at]], through(own, ENTRY_TYPES + entries[at + 1], floats[at + 3]));
    });
    const { from, to, features } = graph.terms;
    features.forEach((weight, k) => {
      for (const [a, b] of [from, to].map((_, side, ends) => [ends[side][k], ends[1 - side][k]]))
        neighbours[a] = neighbours[a].map((value, c) => value + weight * messages[b][c]);
    });
    const meanOver = (valueOf) =>
      range(width).map((c) => neighbours.reduce((s, row) => s + valueOf(row[c], c), 0) / sums.length);
    const means = meanOver((value) => value);
    const variances = meanOver((value, c) => (value - means[c]) ** 2);
    neighbours = neighbours.map((row) => [
      ...row,
      ...row.map((v, c) => (v - means[c]) / Math.sqrt(variances[c] + 1e-6)),
    ]);
    if (features.length > 0) sums = sums.map((row, k) => plus(row, layer(`${name}.products`)(neighbours[k])));
    state = state.map((row, k) => normalised(plus(row, relu(layer(`${name}.state`)([...row, ...sums[k]])))));
  }
  return { state, logits: state.flatMap(layer('head.output')) };
}

const PROBLEMS = {
  'lot sizing': familyInstance('lot-sizing', 72),
  portfolio: familyInstance('portfolio', 9),
  'no rows': problemOf(denseModel(3, 7, 0)),
};

describe.each(Object.keys(PROBLEMS))('on %s', (name) => {
  const graph = bipartiteGraphOf(PROBLEMS[name]);

  test.each([16, 32])('two steps of width %i are what their definition gives', (width) => {
    const network = networkOf(width, 2);
    const run = new BipartiteRun(network, graph);
    const first = plainStep(network, graph);
    for (const { logits } of [first, plainStep(network, graph, first.state)])
      run.step().forEach((logit, k) => expect(logit).toBeCloseTo(logits[k], 3));
  });

  test('the gradient is that of finite differences', () => {
    const network = networkOf(32, 2);
    const { state } = plainStep(network, graph);
    const slopes = Float32Array.from(state, (_, k) => Math.sin(k + 1));
    const run = new BipartiteRun(network, graph, { isRecorded: true, state: Float32Array.from(state.flat()) });
    run.step();
    const gradients = run.backward(slopes);
    expect(Object.keys(gradients).length).toBeGreaterThan(12);
    for (const [weight, gradient] of Object.entries(gradients)) {
      const lossAt = (step) => {
        const moved = Float64Array.from(network.weights[weight], (value, k) => value + step * Math.cos(3 * k));
        const { logits } = plainStep({ ...network, weights: { ...network.weights, [weight]: moved } }, graph, state);
        return logits.reduce((sum, logit, k) => sum + logit * slopes[k], 0);
      };
      const expected = (lossAt(1e-7) - lossAt(-1e-7)) / 2e-7;
      const actual = gradient.reduce((sum, slope, k) => sum + slope * Math.cos(3 * k), 0);
      expect(Math.abs(actual - expected), weight).toBeLessThan(2e-3 * (1 + Math.abs(expected)));
    }
  });
});

describe('the graph', () => {
  test.each(['lot-sizing', 'commitment', 'network-design'])('of %s has no number that grows with it', (family) => {
    const largestOf = (variables) => {
      const { variableFeatures, rowFeatures, rows } = bipartiteGraphOf(familyInstance(family, variables));
      const weights = new Float32Array(rows.entries.buffer).filter((_, k) => k % 4 > 1);
      return [variableFeatures, rowFeatures, weights].map((list) => list.reduce((a, b) => Math.max(a, Math.abs(b))));
    };
    const small = largestOf(2000);
    largestOf(60_000).forEach((largest, k) => expect(largest).toBeLessThan(1.5 * small[k]));
  });

  test('is the same in other units of the objective, the rows and the continuous variables', () => {
    const problem = familyInstance('lot-sizing', 150);
    const { rows, isBinary } = problem;
    const unit = (k) => (isBinary[k] ? 1 : 1000);
    const factor = (row) => (row % 2 ? 0.01 : 7);
    const value = rows.value.map(
      (a, entry) => a * unit(rows.index[entry]) * factor(rows.start.findIndex((s) => s > entry) - 1),
    );
    const sides = (list) => list.map((side, row) => side * factor(row));
    const scaled = {
      ...problem,
      linear: problem.linear.map((cost, k) => 1e5 * cost * unit(k)),
      diagonal: problem.diagonal.map((cost, k) => 1e5 * cost * unit(k) ** 2),
      rows: { ...rows, value, lower: sides(rows.lower), upper: sides(rows.upper) },
    };
    const network = networkOf(16, 3);
    const expected = logitsOfNetwork(network, problem);
    logitsOfNetwork(network, scaled).forEach((logit, k) => expect(logit).toBeCloseTo(expected[k], 3));
  });

  test('does not depend on the order of the variables', () => {
    const model = denseModel(5, 9);
    const { order, model: shuffled } = permuted(model, new Random(1));
    const network = networkOf(16, 2);
    const expected = logitsOfNetwork(network, problemOf(model));
    logitsOfNetwork(network, problemOf(shuffled)).forEach((logit, k) =>
      expect(logit).toBeCloseTo(expected[order[k]], 3),
    );
  });

  test.each([
    'min\n 1e300 a + 1e-300 y\nst\n r: 1e-200 y - 1e200 a <= 0\nbounds\n y free\nbinary\n a\nend',
    'min\n 0 a\nst\n r: y + z >= 1e19\n s: 0 y >= -1\nbounds\n y = 3\nbinary\n a\nend',
  ])('gives guesses from 0 to 1 on extreme numbers: %#', (text) => {
    const dive = { steps: 3, mayHurry: true, tilt: 0.1, random: new Random(), budget: new Budget({}) };
    for (const chance of diveWithNetwork(networkOf(16, 2), parseLp(text, 'a.lp'), dive))
      expect(Math.abs(chance - 0.5)).toBeLessThanOrEqual(0.5);
  });
});

describe('a dive', () => {
  const problem = familyInstance('lot-sizing', 720);
  const network = networkOf(16, 2);
  const dive = (given, more) =>
    diveWithNetwork(network, given, { steps: 4, random: new Random(), budget: new Budget({}), ...more });

  test('keeps what is given, and what the bounds fix', () => {
    const [a, b, c] = binariesOf(problem);
    const given = problem.linear.map((_, k) => (k === a ? 1 : k === b ? 0 : NaN));
    const guess = dive({ ...problem, lower: problem.lower.with(c, 1) }, { given });
    expect([guess[a], guess[b], guess[c]]).toEqual([1, 0, 1]);
  });

  test('has more ones under a higher tilt', () => {
    const [fewer, more] = [-0.3, 0.3].map((tilt) => dive(problem, { tilt }).reduce((sum, chance) => sum + chance));
    expect(fewer).toBeLessThan(0.95 * more);
  });

  test('takes one step once its time is up', () => {
    expect(dive(problem, { budget: new Budget({ seconds: 0 }) })).toEqual(dive(problem, { steps: 1 }));
  });

  test('fixes its share from both ends, also among equal scores', () => {
    fc.assert(
      fc.property(fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 1 }), fc.nat(99), (scores, percent) => {
        const free = [...scores.keys()];
        const { picked, rest } = splitByScore(free, Float32Array.from(scores), percent / 100, 0, new Random());
        expect([...picked, ...rest].sort((a, b) => a - b)).toEqual(free);
        expect(Math.abs(picked.length - (percent / 100) * free.length)).toBeLessThanOrEqual(2);
        const left = rest.map((k) => scores[k]);
        for (const k of picked) expect(scores[k] >= Math.max(...left) || scores[k] <= Math.min(...left)).toBe(true);
      }),
    );
  });
});

test("Muon's step has nearly orthonormal columns, and goes along the gradient", () => {
  const random = new Random();
  const gradient = Float32Array.from({ length: 32 * 16 }, (_, k) => random.normal() * (1 + (k % 16)));
  const step = orthogonalised(gradient, 32);
  const product = (a, b) => range(32).reduce((sum, row) => sum + step[16 * row + a] * step[16 * row + b], 0);
  for (const a of range(16))
    for (const b of range(16)) expect(Math.abs(product(a, b) - Number(a === b))).toBeLessThan(0.55);
  expect(step.reduce((sum, value, k) => sum + value * gradient[k], 0)).toBeGreaterThan(0);
});
