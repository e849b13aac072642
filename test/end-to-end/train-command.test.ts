import { csvParse } from 'd3-dsv';
import fc from 'fast-check';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatLp } from '../../src/formats/lp/writer.js';
import { formatSolution } from '../../src/formats/solution-file.js';
import { neighboursIn, solutionOf } from '../../src/learning/memory/neighbours.js';
import { modelFormat, readModel } from '../../src/learning/model.js';
import { filesToRead, planTraining } from '../../src/library/training/plan.js';
import { selectSettings } from '../../stages/select-settings.js';
import { folderWith, mbqp, mbqpJson, needShell, root } from '../support/environment.js';
import { interruptAt, preloading, TICKING_CLOCK } from '../support/preload.js';
import { familyInstance } from '../support/problems.js';
import { bestDispatch, dispatch, LOADS, modelRemembering } from '../support/repeated.js';

// A proof ends each solve, long before its limit.
const TRAIN = ['train', 'my ${days}', '--out', 'model.json', '--time-limit', '20'];
const loads = LOADS.slice(0, 12);
const fileOf = (day, ending) => `my \${days}/day ${day}.${ending}`;
const problems = Object.fromEntries(
  loads.map((load, day) => [fileOf(day, 'lp'), formatLp(dispatch(load, { order: day }))]),
);

/** Feasible and far from optimal, so that no search would end with it. */
function allOn(load) {
  const problem = dispatch(load);
  const { cost, values } = bestDispatch(load);
  const x = Float64Array.from(problem.variableNames, (name, k) => problem.isBinary[k] || values[name]);
  return formatSolution(problem, { x, objective: cost }).replace(/^#.*\n/, '');
}

test('a folder gives a model and a verdict, and a second run is cached', async () => {
  const cwd = folderWith(problems);
  const result = await mbqpJson(TRAIN, { cwd });
  expect(result).toMatchObject({
    files: { found: 12, train: 8, validation: 2, test: 2, withSolutions: 0 },
    verdict: expect.stringMatching(/^Use \w+.* on the 2 test instances .* pays for itself/),
  });
  const model = readFileSync(join(cwd, 'model.json'), 'utf8');
  expect(JSON.parse(model).uses.search.strategy).toBe(result.strategy ?? 'solver');
  const tried = readFileSync(join(cwd, 'model.artifacts/models/scores.csv'), 'utf8').match(/^\w+(?=,search)/gm);
  expect(tried.sort()).toEqual(['recall', 'solver']);
  // Whether the model wins on problems so small is up to the clock.
  expect([result.remembered, model.includes('output0')]).toEqual(result.strategy ? [8, true] : [0, false]);
  const splits = csvParse(readFileSync(join(cwd, 'model.artifacts/instances/tasks.csv'), 'utf8'));
  expect(splits.flatMap(({ instance, split }) => (split === 'test' ? instance : [])).sort()).toEqual([
    'day 10',
    'day 11',
  ]);
  writeFileSync(join(cwd, 'new.lp'), formatLp(dispatch(115)));
  expect((await mbqpJson(['solve', 'new.lp', '--model', 'model.json'], { cwd })).objective).toBeCloseTo(
    bestDispatch(115).cost,
    4,
  );

  const again = await mbqp(TRAIN, { cwd });
  expect(again.stderr).not.toMatch(/\d ran/);
  expect(again.stdout.split('\n').at(-1)).toBe(result.verdict);
  expect(readFileSync(join(cwd, 'model.json'), 'utf8')).toBe(model);
});

test('solutions beside the files are checked, and the sound ones are remembered as they are', async () => {
  const solutions = Object.fromEntries(loads.map((load, day) => [fileOf(day, 'sol'), allOn(load)]));
  const faulty = { 0: allOn(loads[1]), 1: 'off0 1\n', 2: `# Objective value = 7\n${allOn(loads[2])}` };
  for (const [day, text] of Object.entries(faulty)) solutions[fileOf(day, 'sol')] = text;
  const cwd = folderWith({ ...problems, ...solutions });
  const { files, warnings } = await mbqpJson(TRAIN, { cwd });
  expect(files.withSolutions).toBe(9);
  expect(warnings.sort()).toEqual([
    expect.stringMatching(/day 0\.sol: is infeasible, as row \w+ is 70, above 60; the solution is not used$/),
    expect.stringMatching(/day 1\.sol:1: the problem has no variable "off0"/),
    expect.stringMatching(/day 2\.sol: states the objective 7, and has /),
  ]);
  const problem = dispatch(0);
  const neighbours = neighboursIn(readModel(join(cwd, 'model.artifacts/selected/model.json')).memories, { problem });
  const unitsOn = neighbours.ranked.map((day) => solutionOf(neighbours, day).reduce((sum, on) => sum + on));
  expect(unitsOn.filter((count) => count === 7).length).toBeGreaterThanOrEqual(5);
});

test('a model of problems that are drawn at random holds none of their data', async () => {
  const files = [0, 1, 2, 3, 4, 5].map((seed) => [`days/${seed}.lp`, formatLp(familyInstance('cbqp', 14, seed))]);
  const cwd = folderWith(Object.fromEntries(files));
  expect(await mbqpJson(['train', 'days', '--out', 'm.json'], { cwd })).toMatchObject({ remembered: 0 });
  expect(readModel(join(cwd, 'm.artifacts/selected/model.json')).memories).toHaveLength(1);
  expect(readModel(join(cwd, 'm.json'))).not.toHaveProperty('memories');
});

test('a run that is stopped goes on from its cache', async () => {
  needShell();
  const files = [0, 1, 2, 3, 4].map((seed) => [`days/${seed}.lp`, formatLp(familyInstance('cqkp', 80, seed))]);
  const cwd = folderWith(Object.fromEntries(files));
  const command = ['train', 'days', '--out', 'm.json', '--time-limit', '0.2', '--jobs', '1'];
  const stopped = await mbqp(command, { cwd, env: preloading(TICKING_CLOCK, interruptAt(/samples: \d+ ran/)) });
  expect(stopped).toMatchObject({ exitCode: 130, stderr: expect.stringMatching(/the same command goes on/) });
  expect(existsSync(join(cwd, 'm.json'))).toBe(false);
  expect(await mbqp(command, { cwd, env: preloading(TICKING_CLOCK) })).toMatchObject({
    exitCode: 0,
    stderr: expect.stringMatching(/samples: 4 cached/),
  });
});

test('a run that is stopped in its test still writes the model', async () => {
  needShell();
  const files = [0, 1, 2].map((seed) => [`days/${seed}.lp`, formatLp(familyInstance('cqkp', 80, seed))]);
  const cwd = folderWith(Object.fromEntries(files));
  const command = ['train', 'days', '--out', 'm.json', '--time-limit', '0.2', '--json'];
  const env = preloading(TICKING_CLOCK, interruptAt(/models: 1 ran/));
  const { exitCode, stdout, stderr } = await mbqp(command, { cwd, env });
  expect([exitCode, JSON.parse(stdout).verdict, stderr]).toEqual([130, null, expect.stringMatching(/not tested/)]);
  expect(Object.keys(readModel(join(cwd, 'm.json')).uses)).toEqual(['search']);
});

test('problems without a solution give no model, and advice', async () => {
  const files = [0, 1, 2].map((day) => [fileOf(day, 'lp'), formatLp(dispatch(1e5 + day))]);
  const { exitCode, stderr } = await mbqp(TRAIN, { cwd: folderWith(Object.fromEntries(files)) });
  expect([exitCode, stderr]).toEqual([
    1,
    expect.stringMatching(/No model was written\. .* If the problems are feasible/),
  ]);
});

test('a model is written if no validation file has a solution', async () => {
  const cwd = folderWith(Object.fromEntries(Object.entries(problems).slice(0, 3)));
  await mbqpJson(TRAIN, { cwd });
  const tasks = csvParse(readFileSync(join(cwd, 'model.artifacts/instances/tasks.csv'), 'utf8'));
  const { instance } = tasks.find(({ split }) => split === 'validation');
  writeFileSync(join(cwd, TRAIN[1], `${instance}.lp`), formatLp(dispatch(1e5)));
  const { warnings } = await mbqpJson([...TRAIN, '--out', 'second.json'], { cwd });
  expect(warnings).toEqual([expect.stringMatching(/^no validation file got a solution/)]);
  expect(readModel(join(cwd, 'second.json')).origin.data.instances).toBe(1);
});

test('a budget that runs out ends the command, and says how to go on', async () => {
  const { exitCode, stderr } = await mbqp([...TRAIN, '--time-budget', '0.01'], { cwd: folderWith(problems) });
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/The time budget ran out\. The work so far is cached/)]);
});

test.each([
  [{ ...problems, [fileOf(3, 'lp')]: 'min\n x +\n' }, [], /day 3\.lp:3:1: expected a variable/],
  [
    { [fileOf(0, 'lp')]: '', [fileOf(1, 'lp')]: '' },
    [],
    /too few problem files \(.*day 0\.lp, .*day 1\.lp\).* at least 3/,
  ],
  [{}, [], /days\}: is not a folder/],
  [problems, ['--out', fileOf(0, 'lp')], /would be overwritten/],
])('bad input is named: %#', async (files, flags, message) => {
  const { exitCode, stderr } = await mbqp([...TRAIN, ...flags], { cwd: folderWith(files) });
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test.each([
  [0.5, 'recall'],
  [0.01, 'solver'],
])('if the solver alone needs %s s on the validation files, the model keeps "%s"', (seconds, strategy) => {
  const trial = (method, time) => {
    const settings = { method, solver: 'search' };
    const run = {
      method,
      settings,
      instance: 'i',
      timeLimit: 1,
      isLearned: method !== 'solver',
      trace: [{ time, objective: 5 }],
    };
    return { labels: {}, load: () => run };
  };
  const files = {};
  const context = { missing: [], report() {}, note() {}, attach() {}, publish: (name, text) => (files[name] = text) };
  const inputs = { trials: [trial('recall', 0.1), trial('stepwise', 0.2)], unlearned: [trial('solver', seconds)] };
  selectSettings.run({ ...inputs, model: modelRemembering([]) }, { by: 'primalIntegral' }, context);
  expect(modelFormat.decode(files['model.json']).uses).toEqual({ search: { strategy } });
});

describe('the plan', () => {
  const filesOf = (count, bytes = 1e4) => Array.from({ length: count }, (_, k) => ({ name: `day${k}`, bytes }));
  const planOf = (found, resources, isSolved = () => false) =>
    planTraining(filesToRead(found, resources), isSolved, resources);
  const usual = { timeBudget: 600, timeLimit: 10, cores: 2, startUp: 0.15 };

  test('fits the budget, and leaves a file for each split', () => {
    const within = (min, max) => fc.integer({ min, max });
    fc.assert(
      fc.property(
        within(3, 3000),
        within(10, 20_000),
        within(1, 6000),
        within(1, 8),
        fc.boolean(),
        (count, timeBudget, tenths, cores, isMixed) => {
          const resources = { timeBudget, timeLimit: tenths / 10, cores, startUp: 0 };
          const plan = planTraining(filesToRead(filesOf(count), resources), () => false, resources, isMixed);
          const { files, heldOut, trialTime, collectionTime, trainingTime } = plan;
          const learning = isMixed
            ? 2 * files.length * collectionTime + cores * (trainingTime + plan.firstTrainingTime)
            : files.length * collectionTime + 2 * trainingTime;
          expect(learning + 5 * heldOut * trialTime).toBeLessThan(0.9 * cores * timeBudget);
          expect(Math.min(heldOut, files.length - 2 * heldOut)).toBeGreaterThanOrEqual(1);
          expect(trialTime).toBeLessThanOrEqual(tenths / 10);
        },
      ),
    );
  });

  test('keeps its times and files when a file is added, so that their work stays cached', () => {
    const [before, after] = [100, 101].map((count) => planOf(filesOf(count), usual));
    expect(after).toEqual({ ...before, files: expect.arrayContaining(before.files) });
  });

  test.each([
    ['the last by name, as numbers go', (k) => 1000 + (k % 3), ['day18', 'day19']],
    ['the largest, where sizes differ', (k) => 3000 - 100 * k, ['day1', 'day0']],
  ])('holds out %s', (_, sizeOf, last) => {
    const { files } = planOf(
      filesOf(20).map((file, k) => ({ ...file, variables: sizeOf(k) })),
      usual,
    );
    expect(files.slice(-2).map(({ name }) => name)).toEqual(last);
  });

  test('uses more files if they have solutions, and fewer if they are large', () => {
    const counts = [
      planOf(filesOf(900), usual, () => true),
      planOf(filesOf(900), usual),
      planOf(filesOf(900, 1e7), usual),
    ];
    const [solved, unsolved, large] = counts.map(({ files }) => files.length);
    expect([solved, unsolved < solved, large < unsolved]).toEqual([900, true, true]);
  });
});

test('repeated.yaml runs, and compares what validated best with the search', async () => {
  const settings = ['variables=144', 'train=6', 'collectionTime=0.3', 'timeLimit=0.2'].flatMap((each) => [
    '--set',
    each,
  ]);
  const { artifacts } = await mbqpJson(['run', join(root, 'pipelines/repeated.yaml'), ...settings], {
    cwd: folderWith(),
    env: preloading(TICKING_CLOCK),
  });
  expect(readFileSync(join(artifacts, 'verdict.txt'), 'utf8')).toMatch(/^Use .* on the 10 test instances/);
  expect(readModel(join(artifacts, 'models/model.json')).memories[0].instances).toBeGreaterThan(1);
});
