import { execa } from 'execa';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import * as library from '../../dist/index.js';
import { digestFile } from '../../src/base/files/digest.js';
import { formatLp } from '../../src/formats/lp/writer.js';
import { readProblem } from '../../src/formats/problem-file.js';
import { loadPredictor } from '../../src/learning/predictor.js';
import * as artifacts from '../../stages/common/artifacts.js';
import { folderWith, mbqp, mbqpJson, needShell, root } from '../support/environment.js';
import { preloading, TICKING_CLOCK } from '../support/preload.js';
import { familyInstance } from '../support/problems.js';
import { needSolver } from '../support/solvers.js';

// What commits d3478f7 and 313b7a3 offered and wrote must work on every later commit. See test/fixtures/README.md.
const fixture = (...path) => join(root, 'test/fixtures/d3478f7', ...path);
const released = JSON.parse(readFileSync(fixture('interface.json')));
const calls = JSON.parse(readFileSync(fixture('calls.json')));
const { files } = JSON.parse(gunzipSync(readFileSync(fixture('project.json.gz'))));

// That commit lost the first line of a record whose columns were named.
const CORRECTED = [['wind fit mast.csv', { valid: files['mast.csv'].trim().split('\n').length - 1 }]];

// The changelog's upgrade steps: --method takes no loss, and infer gets its radius as it gets every method's options.
const LOSSES = ['wce', 'cl', 'cl+wce'];
const upgraded = (call) => call.replace(' --method wce', '');
released.commands.solve['--method'] = released.commands.solve['--method'].filter((name) => !LOSSES.includes(name));
delete released.kinds.infer.options.radius.default;

const textIn = (folder, name) => readFileSync(join(folder, name), 'utf8');
const problemFiles = Object.fromEntries(
  [0, 1, 2, 3, 4].map((seed) => [`problems/${seed}.lp`, formatLp(familyInstance('qmkp', 20, seed))]),
);

describe('the command line', () => {
  test.each(Object.entries(released.commands))('"mbqp %s" has its flags and their choices', async (command, flags) => {
    const { stdout } = await mbqp([...command.split(' ').filter(Boolean), '--help']);
    expect(stdout).toContain(`Usage: mbqp ${command}`);
    const entries = stdout.split(/\n(?= {2}-)/);
    for (const [flag, choices] of Object.entries(flags)) {
      const entry = entries.find((each) => new RegExp(`^ {2}(-\\w, )?${flag}\\s`).test(each));
      expect(entry, flag).toBeDefined();
      for (const choice of choices) expect(entry, flag).toContain(`"${choice}"`);
    }
  });

  test.for(calls)('mbqp $call', async ({ call, needs, exitCode, keys, values = {}, writes = [] }, context) => {
    if (needs) await needSolver(context, needs);
    const cwd = folderWith(files);
    const result = await mbqp(upgraded(call).split(' '), { cwd });
    expect(result.exitCode, result.stderr).toBe(exitCode);
    expect(readdirSync(cwd)).toEqual(expect.arrayContaining(writes));
    if (!keys) return;
    const [printed] = [JSON.parse(result.stdout)].flat();
    expect(Object.keys(printed)).toEqual(expect.arrayContaining(keys));
    expect(printed).toMatchObject({ ...values, ...CORRECTED.find(([start]) => call.startsWith(start))?.[1] });
  });
});

describe('pipelines', () => {
  const run = (name, settings, ...flags) =>
    mbqpJson(['run', fixture('pipelines', name), ...settings.map((setting) => `--set=${setting}`), ...flags], {
      cwd: folderWith(problemFiles),
      env: preloading(TICKING_CLOCK),
    });

  test('every key, input and option is there, with its default and its choices', async () => {
    const schema = await mbqpJson(['schema']);
    const stage = schema.properties.stages.additionalProperties;
    expect(Object.keys(schema.properties)).toEqual(expect.arrayContaining(released.pipelineKeys));
    expect(Object.keys(stage.properties)).toEqual(expect.arrayContaining(released.stageKeys));
    for (const [kind, { inputs, options }] of Object.entries(released.kinds)) {
      const parts = stage.allOf.find((rule) => rule.if.properties.uses.const === kind).then.properties;
      expect(Object.keys(parts.inputs.properties), kind).toEqual(expect.arrayContaining(inputs));
      for (const [name, { default: byDefault, choices = [] }] of Object.entries(options)) {
        const [option] = parts.with.properties[name].anyOf;
        expect(option.default, `${kind}: ${name}`).toEqual(byDefault);
        expect(option.enum ?? option.else?.enum ?? [], `${kind}: ${name}`).toEqual(expect.arrayContaining(choices));
      }
    }
  });

  test.for(Object.entries(released.tasks))('%s plans the tasks that it did', async ([name, counts], context) => {
    await needSolver(context, name.endsWith('table4.yaml') ? 'gurobi' : 'scip');
    const { stages } = await run(name, [], '--dry-run');
    expect(Object.fromEntries(Object.entries(stages).map(([id, { ran }]) => [id, ran]))).toEqual(counts);
  });

  const SHORT = 'timeLimit=0.1 referenceTime=0.1 epochs=1 fixRatios=[0.3]';
  const SMALL = `${SHORT} variables=24 train=2 validation=1 test=1`;
  test.each([
    ['quickstart.yaml', `${SMALL} lambdas=[1]`, 'cl+wce'],
    ['benchmark.yaml', 'files=problems/0.lp timeLimit=0.1', 'surco'],
    ['own-instances.yaml', `${SHORT} files=problems collectionTime=0.01`, 'search'],
    ['cross-region.yaml', `${SMALL} lambdas=[1] trainRegions=[maine] testRegions=[hawaii]`, 'cl+wce'],
    [
      'ablation.yaml',
      `${SMALL} families=[cbqp] largeSizes=[30] largeTest=1 largeTimeLimit=0.1 largeReferenceTime=0.1`,
      'relax-search',
    ],
    [
      'desk/table2.yaml',
      `${SMALL} families=[cqkp] lambdas=[1] solver=highs trialTime=0.1 collectionTime=0.01 searchTime=0.01 collectionFixRatio=0.2`,
      'cl+wce',
    ],
  ])('%s runs, at a small size', async (name, settings, method) => {
    const { artifacts: folder } = await run(name, settings.split(' '));
    expect(textIn(folder, 'summary.csv')).toContain(`,${method},`);
    expect(existsSync(join(folder, 'report.html'))).toBe(true);
  });
});

describe('the library', () => {
  const example = (name, ...args) => {
    const cwd = folderWith({ ...files, ...problemFiles, 'example.mjs': readFileSync(fixture('examples', name)) });
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(root, join(cwd, 'node_modules/mbqp'));
    return execa(process.execPath, ['example.mjs', ...args], { cwd, env: preloading(TICKING_CLOCK) });
  };

  test('has its exports', () => {
    expect(Object.keys(library)).toEqual(expect.arrayContaining(released.exports));
  });

  test('runs the example of solve', async () => {
    expect((await example('solve.js', 'p.lp')).stdout).toBe('optimal, objective 6, with b c');
  });

  test('runs the example of train', async () => {
    expect((await example('train.js', 'new.json', 'p.lp', 'problems/0.lp')).stdout).toBe('objective 6');
  });

  test('runs the example of runPipeline', async () => {
    needShell();
    const pipeline = folderWith({
      'p.yaml': `{ params: { timeLimit: 1 }, stages: { a: { uses: exec, with: { command: 'true' } } } }`,
    });
    expect((await example('run-pipeline.js', join(pipeline, 'p.yaml'))).stdout).toBe(
      'a: 1 ran, 0 cached\na: 0 ran, 1 cached',
    );
  });
});

describe('what d3478f7 stored', () => {
  test('every artifact in its cache opens whole', () => {
    const objects = Object.entries(files).filter(([name]) => name.startsWith('cache/v1/objects/'));
    for (const key of ['instance', 'relaxation', 'samples', 'model', 'run', 'fixRatio', 'evaluation', 'report']) {
      const format = artifacts[key];
      const stored = objects.filter(([, text]) => text.startsWith(`{"format":"mbqp-${format.name}",`));
      expect(stored.length, format.name).toBeGreaterThan(0);
      const withoutVersion = (text) => text.replace(/"version":\d+/, '');
      for (const [name, text] of stored)
        expect(withoutVersion(format.encode(format.decode(text, name)))).toBe(withoutVersion(text));
    }
  });

  test('a run goes on in its cache, tunes its model, and leaves the cache sound', async () => {
    const cwd = folderWith(files);
    const before = await mbqpJson(['cache', 'verify'], { cwd });
    await mbqpJson(['run', 'tuning.yaml', '--artifacts-dir', 'artifacts/study'], { cwd });
    expect(textIn(cwd, 'artifacts/study/count/count.txt')).toBe('2 runs');
    const tuned = JSON.parse(textIn(cwd, 'artifacts/study/tuned/model.json'));
    expect(tuned).toMatchObject({ loss: 'squared', origin: { parent: JSON.parse(files['model.json']).origin } });
    const after = await mbqpJson(['cache', 'verify'], { cwd });
    expect(after.faults).toEqual([]);
    expect(after.tasks).toBeGreaterThan(before.tasks);
  });

  test('a model that is trained now has every field that its model has', async () => {
    const fieldsOf = (value, path = '') =>
      Object.entries(value).flatMap(([key, inner]) =>
        inner?.constructor === Object ? fieldsOf(inner, `${path}${key}.`) : `${path}${key}`,
      );
    const cwd = folderWith(files);
    await mbqpJson(['run', 'study.yaml', '--until', 'candidates', '--artifacts-dir', 'again'], { cwd });
    const name = 'candidates/graph=direct/model.json';
    const expected = fieldsOf(JSON.parse(files[`artifacts/study/${name}`]));
    expect(expected).toContain('origin.data.mostVariables');
    expect(fieldsOf(JSON.parse(textIn(cwd, `again/${name}`)))).toEqual(expect.arrayContaining(expected));
  });

  test('its model comes through the library with every weight', () => {
    const cwd = folderWith(files);
    library.writeModel(join(cwd, 'copy.json'), library.readModel(join(cwd, 'model.json')));
    const stored = JSON.parse(files['model.json']);
    expect(JSON.parse(textIn(cwd, 'copy.json'))).toMatchObject({ ...stored, version: expect.any(Number) });
  });

  test('its seeds and its climate give the instances that they gave', async () => {
    const cwd = folderWith(files);
    await mbqpJson(['run', 'families.yaml', '--artifacts-dir', 'again'], { cwd });
    const instances = Object.keys(files).filter((name) => /^artifacts\/families\/.*instance\.lp$/.test(name));
    expect(instances).toHaveLength(7);
    for (const name of instances) expect(textIn(cwd, name.replace('artifacts/families', 'again'))).toBe(files[name]);
  });
});

describe('what 313b7a3 stored', () => {
  const fixture = (name) => join(root, 'test/fixtures/313b7a3', name);
  const { files, logits, firstRun, printed } = JSON.parse(gunzipSync(readFileSync(fixture('project.json.gz'))));
  const modelIn = (stage) => `artifacts/study/${stage}/model.json`;
  const restoresTheFirstRun = async (cwd) => {
    await mbqpJson(['restore', 'study', 'first', '--artifacts-dir', 'back'], { cwd });
    const hashes = Object.keys(firstRun).map((name) => [name, digestFile(join(cwd, 'back', name))]);
    expect(Object.fromEntries(hashes)).toEqual(firstRun);
    expect(readdirSync(join(cwd, 'back/score/empty'))).toEqual([]);
  };

  test.each([
    ['instance', 2],
    ['samples', 2],
    ['model', 2],
    ['model', 3],
    ['settings', 1],
    ['run', 1],
    ['evaluation', 1],
  ])('its %s artifacts of version %i open whole', (name, version) => {
    const stored = Object.values(files).filter((text) =>
      text.startsWith(`{"format":"mbqp-${name}","version":${version},`),
    );
    expect(stored.length).toBeGreaterThan(0);
    for (const text of stored) {
      // An instance with integers is migrated, which test/families/stored-instance.test.ts checks.
      if (name === 'instance' && JSON.parse(text).encoding.kind === 'integers') continue;
      const again = artifacts[name].encode(artifacts[name].decode(text, name));
      expect(JSON.parse(again)).toMatchObject({ ...JSON.parse(text), version: expect.any(Number) });
    }
  });

  test.each(Object.keys(logits))('its model "%s" predicts what it did, and solves', async (stage) => {
    const cwd = folderWith(files);
    const predictor = await loadPredictor(library.readModel(join(cwd, modelIn(stage))));
    const found = predictor.logits(readProblem(join(cwd, 'days/day5.lp')));
    expect([...found]).toEqual(logits[stage].map((logit) => expect.closeTo(logit, 4)));
    const solve = ['solve', 'days/day5.lp', '--model', modelIn(stage), '--iterations', '2000'];
    expect(await mbqpJson(solve, { cwd })).toMatchObject({ objective: -32, solution: { crates: 5 } });
  });

  test('its climate with calms gives the energy that it gave', async () => {
    expect(JSON.parse(files['climate.json'])).toMatchObject({ version: 2, calm: 0.12 });
    const energy = ['wind', 'energy', 'layout.csv', 'climate.json', '--exact-directions'];
    const { energyGwh } = await mbqpJson(energy, { cwd: folderWith(files) });
    expect(energyGwh).toBeCloseTo(printed.energy.energyGwh, 6);
  });

  test('its history is sound, and is listed, compared, traced and restored', async () => {
    const cwd = folderWith(files);
    expect(await mbqpJson(['cache', 'verify'], { cwd })).toMatchObject({ tasks: 18, faults: [] });
    expect(await mbqpJson(['runs'], { cwd })).toMatchObject(printed.runs);
    expect(await mbqpJson(['diff', 'study'], { cwd })).toMatchObject(printed.diff);
    const traced = await mbqpJson(['trace', 'study.yaml', 'chosen'], { cwd });
    expect([...new Set(traced.map(({ kind }) => kind))].sort().join()).toBe(
      'import,infer,select-settings,solver-pool,train',
    );
    expect(await mbqpJson(['cache', 'gc', '--keep', '0'], { cwd })).toMatchObject({ tasks: 1, keptTasks: 17 });
    await restoresTheFirstRun(cwd);
  });

  test('its named run, of which the next replaced a task, outlives a later gc and is exported with its own files', async () => {
    const cwd = folderWith({ ...files, 'later.cjs': 'const { now } = Date; Date.now = () => now() + 86400e3;' });
    await mbqpJson(['cache', 'gc'], { cwd, env: { NODE_OPTIONS: '--require ./later.cjs' } });
    const other = folderWith();
    const archive = join(other, 'a.tar.gz');
    expect(await mbqpJson(['cache', 'export', 'study', 'first', '--out', archive], { cwd })).toMatchObject({
      tasks: 16,
    });
    await mbqpJson(['cache', 'import', archive], { cwd: other });
    await restoresTheFirstRun(other);
  });

  test('a run goes on in its cache and its artifacts folder', async () => {
    needShell();
    const cwd = folderWith(files);
    const until = ['--until', 'score', '--set', 'offset=2'];
    expect(await mbqpJson(['run', 'study.yaml', ...until], { cwd })).toMatchObject({ run: 3 });
    expect(textIn(cwd, 'artifacts/study/score/show')).toBe('echo 2\n');
    expect(textIn(cwd, modelIn('chosen'))).toBe(files[modelIn('chosen')]);
    expect((await mbqpJson(['cache', 'verify'], { cwd })).faults).toEqual([]);
  });

  test('its archive is imported and restored', async () => {
    const cwd = folderWith();
    expect(await mbqpJson(['cache', 'import', fixture('first.tar.gz')], { cwd })).toMatchObject({ added: 17 });
    expect(await mbqpJson(['runs'], { cwd })).toMatchObject([printed.runs[0]]);
    await restoresTheFirstRun(cwd);
  });
});
