import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { parseLp } from '../../../src/formats/lp/reader.js';
import { graphOf } from '../../../src/learning/graphs/graph.js';
import { useBackend } from '../../../src/learning/network/backends.js';
import { Network } from '../../../src/learning/network/network.js';
import { initialWeights, mapWeights } from '../../../src/learning/network/weights.js';
import { lossOf } from '../../../src/learning/training/losses.js';
import { ProblemBuilder } from '../../../src/problem/builder.js';
import { gradientAt, objectiveAt } from '../../../src/problem/evaluate.js';
import { restrict, valuesAt } from '../../../src/problem/restrict.js';

const { ops } = await useBackend('simd');
const everyFeature = { relaxationFeatures: true, neighbourFeatures: true, expectedFeatures: true, voteFeatures: true };
const ARCHITECTURES = [
  { graph: 'tripartite', width: 8, heads: 2, ...everyFeature },
  { graph: 'direct', width: 8, rounds: 3, ...everyFeature },
  { graph: 'mean-field', width: 8, rounds: 3, relaxationFeatures: false, expectedFeatures: true, voteFeatures: true },
];
/** The powers of ten that a problem's numbers are drawn from. The last are the least and most that a file may hold. */
const SIZES = [[0], [-12], [15], [-12, 0, 15], [-3, 0, 3, 6, 9], [-323, -300, -160, 0, 19]];

/** Some variables have no bounds or no room, some rows are empty, and many problems have no solution. */
function extremeProblem(random) {
  const pick = (values) => values[random.below(values.length)];
  const sizes = pick(SIZES);
  const number = () => pick([-1, 1]) * pick([1, 1, 1 + 8 * random.next()]) * Number(`1e${pick(sizes)}`);
  const range = () => {
    const [low, high] = [number(), number()].sort((a, b) => a - b);
    const lower = pick([0, -Infinity, low, low]);
    return [lower, Math.max(lower, pick([0, Infinity, Infinity, low, high]))];
  };
  const builder = new ProblemBuilder();
  const [binaryShare, costShare, termShare] = [0, 1, 2].map(() => pick([0, 0.4, 0.4, 1]));
  const variables = Array.from({ length: random.between(1, 7) }, (_, k) =>
    k === 0 || random.next() < binaryShare ? builder.addBinary(`b${k}`) : builder.addContinuous(`y${k}`, ...range()),
  );
  const some = (share) => variables.filter(() => random.next() < share);
  for (const variable of some(costShare)) builder.addLinear(variable, number());
  for (const one of variables) for (const other of some(termShare)) builder.addProduct(one, other, number());
  for (let row = random.below(6); row > 0; row--) {
    const [lower, upper] = range();
    const entries = some(pick([0, 0.3, 0.6, 1])).map((variable) => [variable, number()]);
    builder.addRow({ name: `r${row}`, lower, upper }, entries);
  }
  const problem = builder.build();
  const point = () =>
    problem.lower.map((low, k) =>
      problem.isBinary[k] ? random.below(2) : Math.min(problem.upper[k], Math.max(low, number())),
    );
  return { problem, points: [point(), point(), point()] };
}

/** The problem, and what is left of it when some variables are fixed, each with points to learn from. */
function extremeSamples(seed) {
  const random = new Random('extreme', seed);
  const { problem: whole, points } = extremeProblem(random);
  const share = random.next();
  const part = restrict(whole, new Map([...points[0].entries()].filter(() => random.next() < share)));
  const parts = [{ subproblem: whole, free: [...whole.linear.keys()] }, ...(part ? [part] : [])];
  return parts.map(({ subproblem: problem, free }) => {
    const solutions = points
      .map((x) => valuesAt(x, free))
      .map((x) => ({ x, objective: objectiveAt(problem, x) }))
      .sort((a, b) => a.objective - b.objective);
    const [{ x }] = solutions;
    return {
      problem,
      relaxed: { x, reducedCosts: gradientAt(problem, x) },
      votes: x.map((value, k) => (problem.isBinary[k] ? value : 0)),
      positives: solutions.slice(0, 2),
      negatives: solutions.slice(2),
    };
  });
}

/** The paths of the arrays that hold a number beyond the limit, or NaN. */
function beyond(limit, value, path = '') {
  if (value instanceof Float32Array) return value.every((each) => Math.abs(each) <= limit) ? [] : [path];
  if (typeof value !== 'object' || ArrayBuffer.isView(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) => beyond(limit, inner, `${path}.${key}`));
}

/** No layer is left at zero, as after a training. */
function weightsOf(architecture) {
  const random = new Random('weights');
  return mapWeights(initialWeights(architecture, random), (values) => values.map((w) => w + 0.2 * random.normal()));
}

test.each(ARCHITECTURES)('every number of the graph $graph is of moderate size, whatever the data', (architecture) => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      for (const { problem, relaxed, votes } of extremeSamples(seed))
        expect(beyond(1000, graphOf(problem, architecture, relaxed, votes))).toEqual([]);
    }),
    { numRuns: 1500 },
  );
});

test.each(ARCHITECTURES)('the logits, loss and gradients of $graph stay far from overflow', (architecture) => {
  const network = new Network(architecture, ops);
  const weights = weightsOf(architecture);
  const settings = { loss: 'cl+wce', lambda: 1, energyScale: 1, infoNce: true, crossEntropyOn: 'all' };
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      for (const samples of extremeSamples(seed).filter(({ problem }) => problem.isBinary.includes(1))) {
        const graph = graphOf(samples.problem, architecture, samples.relaxed, samples.votes);
        const step = network.lossAndGradients(weights, graph, (logits) => lossOf(logits, samples, settings));
        // Adam squares a gradient in single precision.
        expect(beyond(1e15, { ...step, loss: Float32Array.of(step.loss) })).toEqual([]);
      }
    }),
    { numRuns: 100 },
  );
});

const logitsOf = (text, architecture = ARCHITECTURES[2]) =>
  new Network(architecture, ops).logits(weightsOf(architecture), graphOf(parseLp(text, 'a.lp'), architecture));

test('flows that the rows hold at zero leave the prediction finite', () => {
  const text = 'min\n f + g + h + 3 a\nst\n f + g <= 0\n f - g = 0\n h - 5 a <= 0\n h + f >= 2\nbin\n a\nend';
  expect(beyond(100, logitsOf(text))).toEqual([]);
});

test('the mean-field network predicts the same in any units', () => {
  const textIn = (flow, money) => `min
    ${money / flow} f + ${(2 * money) / flow} g + ${3 * money} a + ${money} b
    + [ ${money / flow ** 2} f^2 + ${money / flow ** 2} f * g - ${money / flow} g * b + ${money} a * b ] / 2
    st
    f - ${5 * flow} a <= 0
    g - ${4 * flow} b <= 0
    f + g >= ${3 * flow}
    bin
    a b
    end`;
  const plain = logitsOf(textIn(1, 1));
  for (const [flow, money] of [
    [1e15, 1e-12],
    [1e-12, 1e-9],
    [1e12, 1e15],
  ])
    logitsOf(textIn(flow, money)).forEach((logit, k) => expect(logit).toBeCloseTo(plain[k], 3));
});
