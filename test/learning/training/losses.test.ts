import * as tf from '@tensorflow/tfjs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { parseLp } from '../../../src/formats/lp/reader.js';
import { useBackend } from '../../../src/learning/network/backends.js';
import { lossOf } from '../../../src/learning/training/losses.js';
import { startOptimiser, stepOptimiser } from '../../../src/learning/training/optimiser.js';

await useBackend('simd');

const BINARIES = [0, 1, 2, 3, 4, 5, 6, 7];
const problem = parseLp('min\n a + b + c + d + e + f + g + h + y\nbin\n a b c d e f g h\nend', 'a.lp');
const sum = (values) => values.reduce((total, value) => total + value, 0);

function randomCase(seed, positiveCount = 3) {
  const random = new Random(seed);
  const base = BINARIES.map(() => random.below(2));
  const near = (objective) => ({
    objective,
    x: Float64Array.of(...base.map((bit) => (random.next() < 0.2 ? 1 - bit : bit)), random.next()),
  });
  const samples = {
    problem,
    positives: [-20, -19.5, -18].slice(0, positiveCount).map(near),
    negatives: [-9, -3].map(near),
  };
  return { samples, logits: Array.from({ length: 9 }, () => 4 * random.next() - 2) };
}

/** Equations 3 to 6, term by term as the paper prints them. */
function printedLoss(z, { positives, negatives }, { loss, lambda, energyScale, infoNce, temperature, crossEntropyOn }) {
  const energy = ({ objective }) => Math.exp(-objective / energyScale);
  const weight = (positive) => energy(positive) / sum(positives.map(energy));
  const p = z.map((logit) => 1 / (1 + Math.exp(-logit)));
  const crossEntropy = ({ x }, variables) =>
    -sum(variables.map((d) => x[d] * Math.log(p[d]) + (1 - x[d]) * Math.log(1 - p[d])));
  const contrast = (positive) => {
    const tau = temperature ?? 1 / Math.exp(positive.objective / -20);
    const score = ({ x }) => Math.exp(sum(BINARIES.map((d) => (2 * x[d] - 1) * Math.tanh(z[d]))) / tau);
    return -Math.log(score(positive) / sum([...negatives, ...(infoNce ? [positive] : [])].map(score)));
  };
  const shared = (positive) =>
    BINARIES.filter((d) => crossEntropyOn === 'all' || negatives.every(({ x }) => x[d] === positive.x[d]));
  const terms = {
    wce: (positive) => weight(positive) * crossEntropy(positive, BINARIES),
    cl: contrast,
    'cl+wce': (positive) => lambda * contrast(positive) + weight(positive) * crossEntropy(positive, shared(positive)),
  };
  return sum(positives.map(terms[loss]));
}

const usual = { lambda: 2, energyScale: 1, infoNce: false };

function computed(logits, samples, settings) {
  const { value, grad } = tf.valueAndGrad((z) => lossOf(z, samples, { ...usual, ...settings }))(tf.tensor1d(logits));
  return { value: value.dataSync()[0], gradient: [...grad.dataSync()] };
}

describe('the losses', () => {
  test.each([
    { loss: 'wce' },
    { loss: 'wce', energyScale: 5 },
    { loss: 'cl' },
    { loss: 'cl', infoNce: true },
    { loss: 'cl+wce' },
    { loss: 'cl+wce', temperature: 4, crossEntropyOn: 'all' },
  ])('%j equals the printed formula, and its gradient the finite differences of that', (settings) => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const { samples, logits } = randomCase(seed);
        const printed = (z) => printedLoss(z, samples, { ...usual, ...settings });
        const { value, gradient } = computed(logits, samples, settings);
        expect(value).toBeCloseTo(printed(logits), 3);
        gradient.forEach((slope, k) => {
          expect(slope).toBeCloseTo(
            (printed(logits.with(k, logits[k] + 1e-5)) - printed(logits.with(k, logits[k] - 1e-5))) / 2e-5,
            3,
          );
        });
      }),
      { numRuns: 20 },
    );
  });

  test('Proposition 1: CL has no gradient on U, and CL+WCE has one', () => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const { samples, logits } = randomCase(seed, 1);
        const isShared = (d) => samples.negatives.every(({ x }) => x[d] === samples.positives[0].x[d]);
        const [contrastive, combined] = ['cl', 'cl+wce'].map((loss) => computed(logits, samples, { loss }).gradient);
        for (const d of BINARIES.filter(isShared)) {
          expect(Math.abs(contrastive[d])).toBeLessThan(1e-5);
          expect(Math.abs(combined[d])).toBeGreaterThan(0.1);
        }
        if (!BINARIES.every(isShared)) expect(Math.max(...contrastive.map(Math.abs))).toBeGreaterThan(0.01);
      }),
    );
  });

  test('without negatives, CL is nothing and CL+WCE is WCE', () => {
    const { samples, logits } = randomCase(1);
    const [cl, both, wce] = ['cl', 'cl+wce', 'wce'].map((loss) =>
      computed(logits, { ...samples, negatives: [] }, { loss }),
    );
    expect(Math.hypot(cl.value, ...cl.gradient)).toBe(0);
    expect(both).toEqual(wce);
  });

  test('do not overflow on large objectives and logits', () => {
    const { samples, logits } = randomCase(2);
    const positives = samples.positives.map((positive) => ({ ...positive, objective: 1e5 * positive.objective }));
    const { value, gradient } = computed(
      logits.map((z) => 500 * z),
      { ...samples, positives },
      { loss: 'cl+wce' },
    );
    expect([value, ...gradient].every(Number.isFinite)).toBe(true);
  });
});

describe('AdamW', () => {
  test("without decay follows tfjs's Adam", () => {
    const [ours, theirs] = [{ w: Float32Array.of(1, -2) }, tf.variable(tf.tensor1d([1, -2]))];
    const [adamW, adam] = [startOptimiser(ours), tf.train.adam(0.1, 0.9, 0.999, 1e-8)];
    for (let step = 0; step < 20; step++) {
      stepOptimiser(adamW, {}, { w: ours.w.map((value) => 2 * value) }, { learningRate: 0.1, weightDecay: 0 });
      adam.minimize(() => tf.sum(tf.square(theirs)));
    }
    theirs.dataSync().forEach((value, k) => expect(ours.w[k]).toBeCloseTo(value, 4));
  });

  test('decays weights apart from their gradients', () => {
    const weights = { w: Float32Array.of(2) };
    stepOptimiser(startOptimiser(weights), {}, { w: Float32Array.of(0) }, { learningRate: 0.1, weightDecay: 0.5 });
    expect(weights.w[0]).toBeCloseTo(1.9, 6);
  });
});
