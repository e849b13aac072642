import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { defaultsOf } from '../../src/base/options.js';
import { Random } from '../../src/base/random.js';
import { isSkilled } from '../../src/learning/memory/memory.js';
import { neighboursIn, solutionOf } from '../../src/learning/memory/neighbours.js';
import { remember } from '../../src/learning/memory/remember.js';
import { votesOn } from '../../src/learning/memory/votes.js';
import { modelFormat, readModel } from '../../src/learning/model.js';
import { brierScore, loadPredictor } from '../../src/learning/predictor.js';
import { trainingOptions } from '../../src/learning/training/options.js';
import { train } from '../../src/learning/training/training.js';
import { buildProblem } from '../../src/library/build-problem.js';
import { fileWith } from '../support/environment.js';
import { familyInstance } from '../support/problems.js';
import { bestDispatch, dispatch, LOADS, modelRemembering, solvedDispatch } from '../support/repeated.js';

const dataset = LOADS.map((load, day) => solvedDispatch(load, { order: day }));
const memories = remember(dataset, 1e6);
const withPoint = (problem, x) => () => ({
  problem,
  positives: [{ x: Float64Array.from(x), objective: 0 }],
  negatives: [],
});

describe('neighbours', () => {
  test('are ranked by the data, in whatever order files list their variables and rows', () => {
    fc.assert(
      fc.property(fc.nat(LOADS.length - 1), fc.nat(), (day, order) => {
        const problem = dispatch(LOADS[day] + 2, { order });
        const neighbours = neighboursIn(memories, { problem });
        const distances = neighbours.ranked.map((other) => Math.abs(LOADS[other] - LOADS[day] - 2));
        expect(distances).toEqual(distances.toSorted((a, b) => a - b));
        const { values } = bestDispatch(LOADS[day]);
        const expected = problem.variableNames.map((name, k) => problem.isBinary[k] * values[name]);
        expect([...solutionOf(neighbours, neighbours.ranked[0])]).toEqual(expected);
      }),
    );
  });

  const pair = ({ cost = 1, upper = 5, coefficient = 1, product = 1, square = 1, side = 1, hasRow = false }) =>
    buildProblem({
      variables: [
        { name: 'a', type: 'binary', cost },
        { name: 'y', upper },
      ],
      terms: [
        ['a', 'y', product],
        ['y', 'y', square],
      ],
      rows: [
        ...(hasRow ? [{ coefficients: { y: -1 }, upper: 0 }] : []),
        { coefficients: { a: coefficient, y: 1 }, lower: side },
      ],
    });

  test.each(['cost', 'upper', 'coefficient', 'product', 'square', 'side'])('are found by a changing %s', (datum) => {
    const known = remember(
      [1, 2, 3, 4].map((value) => withPoint(pair({ [datum]: value }), [value > 2, 0])),
      1e6,
    );
    expect(neighboursIn(known, { problem: pair({ [datum]: 2.9 }) }).ranked).toEqual([2, 1, 3, 0]);
  });

  test('are found by a row that only some instances have', () => {
    const known = remember(
      [false, true].map((hasRow) => withPoint(pair({ hasRow }), [hasRow, 0])),
      1e6,
    );
    expect([true, false].map((hasRow) => neighboursIn(known, { problem: pair({ hasRow }) }).ranked[0])).toEqual([1, 0]);
  });

  test('are found by one side of a range that is written as two rows', () => {
    const ranged = (lower, order) => {
      const rows = [
        { coefficients: { a: 1, y: 1 }, upper: 9 },
        { coefficients: { a: 1, y: 1 }, lower },
      ];
      return buildProblem({
        variables: [{ name: 'a', type: 'binary' }, { name: 'y' }],
        rows: order % 2 ? rows : rows.toReversed(),
      });
    };
    const known = remember(
      [1, 2, 3, 4].map((lower) => withPoint(ranged(lower, lower), [lower > 2, 0])),
      1e6,
    );
    for (const order of [0, 1])
      expect(neighboursIn(known, { problem: ranged(2.9, order) }).ranked).toEqual([2, 1, 3, 0]);
  });

  test('are of the structure that matches, and of none that has other variables', () => {
    const pairs = [1, 2, 3].map((cost) => withPoint(pair({ cost }), [1, 0]));
    const both = remember([...pairs, ...dataset, withPoint(familyInstance('cbqp', 14), new Array(14).fill(0))], 1e6);
    expect(both.map(({ instances }) => instances)).toEqual([LOADS.length, 3]);
    expect(neighboursIn(both, { problem: pair({}) }).memory).toBe(both[1]);
    expect(neighboursIn(both, { problem: dispatch(70, { prefix: 'east_' }) }).memory).toBe(both[0]);
    expect(neighboursIn(both, { problem: familyInstance('cbqp', 14) })).toBeUndefined();
  });

  test('vote with the share of the ten nearest solutions', () => {
    const problem = dispatch(0);
    const shareOf = (name) => LOADS.slice(0, 10).filter((load) => bestDispatch(load).values[name]).length / 10;
    expect([...votesOn(memories, { problem })]).toEqual(
      problem.variableNames.map((name, k) => problem.isBinary[k] * shareOf(name)),
    );
  });
});

test('a memory is skilled where names mean something, and not on a random family', () => {
  const random = new Random();
  const noise = Array.from({ length: 30 }, (_, seed) => {
    const problem = familyInstance('cbqp', 40, seed);
    return withPoint(
      problem,
      problem.linear.map(() => random.below(2)),
    );
  });
  const steady = LOADS.map((load) =>
    withPoint(
      dispatch(load),
      dispatch(load).linear.map((_, k) => load > 35 * k),
    ),
  );
  expect([steady, noise].map((each) => isSkilled(remember(each, 1e6)[0]))).toEqual([true, false]);
});

test('rows that each instance has to itself do not swell a memory', () => {
  const withOwnRows = (day) =>
    buildProblem({
      variables: Array.from({ length: 200 }, (_, k) => ({ name: `x${k}`, type: 'binary' })),
      rows: Array.from({ length: 1000 }, (_, k) => ({
        name: `cut_${day}_${k}`,
        coefficients: { [`x${day}`]: 1, [`x${100 + (k % 50)}`]: 1, [`x${150 + Math.floor(k / 50)}`]: 1 },
        upper: 2,
      })),
    });
  const [memory] = remember(
    LOADS.map((_, day) => withPoint(withOwnRows(day), new Array(200).fill(0))),
    1e6,
  );
  expect(memory.rows.name.length + memory.otherRows.length).toBeLessThanOrEqual(6000);
});

test('memories stay under their limit in the file, by keeping fewer instances', () => {
  const many = Array.from({ length: 60 }, (_, seed) => {
    const problem = familyInstance('cbqp', 50, seed);
    return withPoint(
      problem,
      problem.linear.map((_, k) => (k + seed) % 2),
    );
  });
  const model = modelRemembering([]);
  const counts = [500, 12_000, 20_000, 1e6].map((bytes) => {
    const kept = remember(many, bytes);
    expect(modelFormat.encode({ ...model, memories: kept }).length - modelFormat.encode(model).length).toBeLessThan(
      bytes,
    );
    return kept[0]?.instances ?? 0;
  });
  expect(counts).toEqual([0, expect.any(Number), expect.any(Number), 60]);
  expect(new Set(counts).size).toBe(4);
});

describe('a model file', () => {
  const model = modelRemembering(dataset);

  test('gives its memories back whole', () => {
    expect(readModel(fileWith('m.json', modelFormat.encode(model))).memories).toEqual(model.memories);
  });

  test.each([
    { solutions: new Uint8Array(3) },
    { points: model.memories[0].points.map(() => NaN) },
    { binaries: ['a', 'a'] },
    { instances: 0 },
    { rows: null },
    { absent: new Uint8Array(1) },
    { columns: { signs: new Int32Array(2) } },
    { integers: Int32Array.of(0) },
  ])('with a damaged memory is refused: %#', (damage) => {
    const file = fileWith('m.json', modelFormat.encode({ ...model, memories: [{ ...model.memories[0], ...damage }] }));
    expect(() => readModel(file)).toThrow(/m\.json: the model is damaged: its remembered solutions/);
  });
});

describe('a training', () => {
  const usual = { ...defaultsOf(trainingOptions), loss: 'wce', width: 8, heads: 1, rounds: 2, backend: 'simd' };
  const small = { ...usual, epochs: 2, batchSize: 2, learningRate: 0.003 };
  const validation = [65, 145, 225, 305, 385].map((load) => solvedDispatch(load));

  test.each(['direct', 'mean-field'])('of the %s network predicts better with votes', async (graph) => {
    const scores = [];
    for (const voteFeatures of [true, false]) {
      const { model } = await train({ training: dataset }, { ...small, graph, partlyFixed: true, voteFeatures });
      scores.push(brierScore(await loadPredictor(model), validation, 1));
    }
    expect(scores[0]).toBeLessThan(0.8 * scores[1]);
  });

  test('remembers nothing with a memory of 0', async () => {
    const trained = (memory) => train({ training: dataset }, { ...small, graph: 'direct', epochs: 0, memory });
    expect((await trained(16)).model.memories).toEqual(memories);
    expect((await trained(0)).model).not.toHaveProperty('memories');
  });

  test('of no epochs leaves a saved model what it remembers', async () => {
    const { model } = await train({ training: validation, start: modelRemembering(dataset) }, { ...small, epochs: 0 });
    expect(model.memories).toEqual(memories);
  });

  test('ends at its time limit, after at least one batch', async () => {
    const batches = [];
    const request = { training: dataset, validation, onBatch: ({ instancesDone }) => batches.push(instancesDone) };
    const { curve } = await train(request, { ...small, graph: 'direct', epochs: 1000, timeLimit: 1e-9 });
    expect([curve.length, batches]).toEqual([1, [2]]);
  });
});
