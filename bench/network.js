// Our network beside the same one in PyTorch Geometric, at the paper's size. It fails if their numbers differ.
// In training the peer gets the better of two threads on one instance and twice its one-thread rate, while ours really
// runs on both cores. Matrix products take most of our step, so that is where a faster kernel would show.
//   npm run bench:network -- [--json]
import { execa } from 'execa';
import { fileURLToPath } from 'node:url';
import { pythonWith } from './peers.js';
import { importSources } from './sources.js';

const mbqp = await importSources(
  ...['base/random', 'families/registry', 'problem/builder'],
  ...['network/backends', 'training/gradient', 'graphs/graph', 'predictor', 'training/training', 'network/weights'].map(
    (module) => `learning/${module}`,
  ),
);
const { ops } = await mbqp.useBackend('simd');
const [THREADS, BATCH, REPEATS, ROUNDS, TOLERANCE] = [2, 8, 5, 3, 1e-4];
const architecture = { graph: 'tripartite', width: 64, heads: 8, relaxationFeatures: false };
const loss = { loss: 'wce', lambda: 1, energyScale: 1, infoNce: false };
const random = new mbqp.Random('bench');
// Biases are not left at zero, so that a fault in their handling would show.
const weights = mbqp.mapWeights(mbqp.initialWeights(architecture, random), (values) =>
  values.map((value) => value + 0.05 * (random.next() - 0.5)),
);
const predictor = await mbqp.loadPredictor({ architecture, weights }, 'simd');

const instance = (variables, density = 0.25) => mbqp.cbqp.draw({ variables, density }, random);
const samplesOf = (problem) => {
  const x = problem.linear.map(() => Number(random.next() < 0.23));
  return { problem, positives: [{ x, objective: -1 }], negatives: [] };
};
const step = (samples) =>
  mbqp.createTrainingWorker(ops).computeGradient({ architecture, settings: loss, weights, samples });

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function medianSeconds(work, repeats = REPEATS) {
  await work();
  const seconds = [];
  while (seconds.length < repeats) {
    const start = performance.now();
    await work();
    seconds.push((performance.now() - start) / 1000);
  }
  return median(seconds);
}

/** A step on this instance over one on the usual, in turns, so that a change in the machine's speed meets both. */
async function stepRatio(other) {
  const ratios = [];
  while (ratios.length < 3)
    ratios.push((await medianSeconds(() => step(other), 1)) / (await medianSeconds(() => step(samples), 1)));
  return median(ratios);
}

/** By the product's own training loop, as the median of the batches after the first, like the peer's steps. */
async function secondsPerInstance(samples) {
  const ends = [];
  await mbqp.train(
    { training: Array((1 + REPEATS) * BATCH).fill(() => samples), onBatch: () => ends.push(performance.now()) },
    {
      ...architecture,
      ...loss,
      epochs: 1,
      batchSize: BATCH,
      learningRate: 1e-5,
      weightDecay: 0.01,
      seed: 0,
      backend: 'simd',
      threads: THREADS,
    },
  );
  return median(ends.slice(1).map((end, k) => end - ends[k])) / 1000 / BATCH;
}

function withConflictRows(problem, count) {
  const builder = mbqp.builderOnRegionOf(problem);
  const size = problem.linear.length;
  for (let row = 0; row < count; row++) {
    const [one, distance] = [row % size, 1 + Math.floor(row / size)];
    builder.addRow(
      { name: '', lower: -Infinity, upper: 1 },
      [one, (one + distance) % size].map((k) => [k, 1]),
    );
  }
  return { ...problem, rows: builder.build().rows };
}

async function peer(samples) {
  const python = await pythonWith('torch_geometric', ['torch==2.13.0', 'torch_geometric==2.8.*']);
  const about = { ...architecture, weights, labels: samples.positives[0].x, threads: [1, THREADS], repeats: REPEATS };
  const input = JSON.stringify({ ...about, ...mbqp.graphOf(samples.problem, architecture) }, (_, value) =>
    ArrayBuffer.isView(value) ? [...value] : value,
  );
  return JSON.parse((await execa(python, [fileURLToPath(new URL('network.py', import.meta.url))], { input })).stdout);
}

/** The largest difference, over the largest of the peer's values. */
function difference(ours, theirs) {
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest(theirs.map((value, k) => value - ours[k])) / largest(theirs);
}

const samples = samplesOf(instance(1000));
const stepSeconds = await medianSeconds(() => step(samples));
// So far this process has done only what one worker does.
const workerMegabytes = process.resourceUsage().maxRSS / 1024;
// In turns, as the machine's speed wanders. The figures are those of the round with the median speed-up.
const rounds = [];
while (rounds.length < ROUNDS) {
  const predictionSeconds = await medianSeconds(() => predictor.logits(samples.problem));
  const trainingSeconds = await secondsPerInstance(samples);
  const theirs = await peer(samples);
  // The peer gets the better of two ways to use the cores: both on one instance, or an instance on each.
  const peerTrainingSeconds = Math.min(theirs.trainingSeconds[THREADS], theirs.trainingSeconds[1] / THREADS);
  const speedup = peerTrainingSeconds / trainingSeconds;
  rounds.push({ predictionSeconds, trainingSeconds, theirs, peerTrainingSeconds, speedup });
}
rounds.sort((a, b) => a.speedup - b.speedup);
const { predictionSeconds, trainingSeconds, theirs, peerTrainingSeconds } = rounds[ROUNDS >> 1];
const { gradients } = await step(samples);
const names = Object.keys(weights);
const [tenfold, manyRows] = [instance(3163), withConflictRows(samples.problem, 20_000)].map(samplesOf);

const figures = {
  terms: samples.problem.terms.first.length,
  trainingSpeedup: peerTrainingSeconds / trainingSeconds,
  lowestSpeedup: rounds[0].speedup,
  highestSpeedup: rounds.at(-1).speedup,
  trainingSeconds,
  peerTrainingSeconds,
  predictionSpeedup: theirs.predictionSeconds[1] / predictionSeconds,
  predictionSeconds,
  peerPredictionSeconds: theirs.predictionSeconds[1],
  peerPredictionSecondsOnTwoThreads: theirs.predictionSeconds[THREADS],
  stepSeconds,
  workerMegabytes,
  peerMegabytes: theirs.peakMegabytes,
  tenfoldTermsRatio: await stepRatio(tenfold),
  manyRowsRatio: await stepRatio(manyRows),
  logitDifference: difference(predictor.logits(samples.problem), theirs.logits),
  gradientDifference: difference(
    names.flatMap((name) => [...gradients[name]]),
    names.flatMap((name) => theirs.gradients[name]),
  ),
};
if (process.argv.includes('--json')) console.log(JSON.stringify(figures));
else
  console.table(
    Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, Number(value.toPrecision(3))])),
  );
if (!(figures.logitDifference < TOLERANCE && figures.gradientDifference < TOLERANCE)) {
  console.error(`The two networks differ by more than ${TOLERANCE}.`);
  process.exitCode = 1;
}
