import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/base/input-error.js';
import { planOf } from '../../../src/runner/plan/plan.js';
import { loadSpec } from '../../../src/runner/spec/spec.js';
import { catalog } from '../../../stages/catalog/catalog.js';
import { fileWith, folderWith, mbqp } from '../../support/environment.js';

const plan = async (text, settings = []) =>
  planOf(await loadSpec(fileWith('p.yaml', text), settings, catalog), catalog);

async function faults(text, settings = []) {
  const error = await plan(text, settings).then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  return error.message.replace(/^.*p\.yaml:/gm, '');
}

const DATA = 'stages:\n  data: { uses: generate, with: { family: cbqp, train: 1, test: 1 } }\n';
const SAMPLES = `${DATA}  r: { uses: relax, inputs: { instance: data } }
  s: { uses: randomized-relax-search, inputs: { instance: data, relaxation: r } }\n`;

test('all faults come at once, with their places, before anything runs', async () => {
  const cwd = folderWith({
    'p.yaml': `name: faulty
param: {}
stages:
  data:
    uses: generate
    with: { family: cbqp, test: many }
  models:
    uses: train
    with:
      lamda: 2
  a:
    uses: select-by-brier
    inputs: { candidates: b, validation: data }
  b:
    uses: select-by-brier
    inputs: { candidates: a, validation: sample }
  fine: { uses: generate, with: { family: cbqp, test: 1 } }
`,
  });
  const { exitCode, stdout, stderr } = await mbqp(['run', 'p.yaml', '--json'], { cwd });
  expect(stderr.split('\n')).toEqual([
    'p.yaml:2:1: unknown key "param". Did you mean "params"?',
    'p.yaml:6:33: stage "data": option "test" must be a whole number, found "many"',
    'p.yaml:7:3: stage "models": missing input "samples"',
    'p.yaml:10:7: stage "models": unknown option "lamda". Did you mean "lambda"?',
    'p.yaml:13:42: stage "a": input "validation" takes "samples" artifacts, but stage "data" makes "instance"',
    'p.yaml:16:27: stage "b": the stages form a cycle: a → b → a',
    expect.stringMatching(/^p.yaml:16:42: stage "b": input "validation" names the unknown stage "sample"/),
  ]);
  expect([exitCode, stdout, readdirSync(cwd)]).toEqual([2, '', ['p.yaml']]);
});

test.each([
  ['', /^1:1: a pipeline must be a map, found nothing$/],
  ['stages: [', /^1:10: /],
  ['stages: &a { x: *a }', /alias/],
  [`${DATA}  data: {}`, /^3:3: Map keys must be unique/],
  ['name: ../up\nstages: { a: 1 }', /^1:7: "name" names a folder.*\n2:14: stage "a": a stage must be a map, found 1$/],
  ['stages: { a: { uses: generat } }', /^1:22: stage "a": unknown stage kind "generat". Did you mean "generate"\?$/],
  ['stages: { a: { uses: generate } }', /^1:11: stage "a": missing option "family"$/],
  ['stages: { a: { uses: generate, with: { family: cbqp } } }', /train, validation and test are all 0$/],
  ['stages: { a: { uses: generate, with: { family: ${f} } } }', /put quotes around/],
  ['stages: { a: { uses: generate, with: { family: "${f}" } } }', /^1:48: stage "a": unknown param "f"[^\n]*$/],
  ['stages: { a: { uses: generate, matrix: { family: [cbqp, qkmp] } } }', /^1:57: .* cannot be "qkmp". Did you mean/],
  ['stages: { a: { uses: generate, matrix: { family: [] } } }', /the matrix has no value for "family"/],
  ['stages: { a: { uses: generate, with: { family: cbqp }, matrix: { family: cbqp } } }', /in both with and matrix/],
  [
    'stages: { a: { uses: import, with: { files: nowhere/*.lp } } }',
    /^1:11: stage "a": no problem file matches "nowhere/,
  ],
  [`${DATA}  r: { uses: relax, inputs: { instance: data }, with: { timeLimit: 0 } }`, /must be above 0, found 0$/],
  [
    `${DATA}  r: { uses: relax, inputs: { instance: { from: data, split: tst } } }`,
    /^3:62: .*nothing whose split is tst; it has train, test$/,
  ],
  [
    `${DATA}  r: { uses: relax, inputs: { instance: { from: data, splt: test } } }`,
    /no label "splt". Did you mean "split"/,
  ],
  [
    SAMPLES.replace('instance: data }', 'instance: { from: data, split: test } }'),
    /"relaxation" has nothing for cbqp-train-001$/,
  ],
  [`${SAMPLES}  m: { uses: train, inputs: { samples: s } }`, /^5:40: .* holds the test instance cbqp-test-001/],
  [
    `${SAMPLES}  m: { uses: train, inputs: { samples: s }, with: { heads: 3 } }`,
    /^5:60: .* heads must be 1, 2 or a multiple of 4/,
  ],
  [
    `${SAMPLES}  m: { uses: train, inputs: { samples: { from: s, split: train } }, pool: [seed] }`,
    /no gathered input sweeps "seed"/,
  ],
])('%j is refused', async (text, message) => {
  expect(await faults(text)).toMatch(message);
});

test('a matrix too large to hold is refused', async () => {
  const values = JSON.stringify([...Array(1000).keys()].map((k) => k + 1));
  const matrix = `{ seed: ${values}, test: ${values}, train: ${values} }`;
  expect(await faults(`stages: { a: { uses: generate, with: { family: cbqp }, matrix: ${matrix} } }`)).toMatch(
    /more than 1000000 points/,
  );
});

const PARAMS = `params: { size: 10, word: x }
stages: { a: { uses: generate, with: { family: cbqp, test: 1, variables: "\${size}", group: "\${word}-\${size}-$\${kept}" } } }`;

test('--set is read as YAML, and params fill values and texts', async () => {
  const [task] = (await plan(PARAMS, ['size=25', 'word=a=b'])).stages[0].tasks;
  expect([task.work.options.variables, task.labels.group]).toEqual([25, 'a=b-25-${kept}']);
});

test.each([
  ['sise=3', /^--set sise=3: unknown param "sise". Did you mean "size"\?$/],
  ['size', /^--set size: expected NAME=VALUE$/],
  ['size=[1', /the value is not YAML/],
  ['size=1.5', /^2:74: .* must be a whole number, found 1.5 \(from --set size\)$/],
])('--set %s is refused', async (setting, message) => {
  expect(await faults(PARAMS, [setting])).toMatch(message);
});

test('import splits files by share, passes over other files, and refuses two of one name', async () => {
  const names = [...'abcdefghij'].map((name) => `my [set]/${name}.lp`);
  const folder = folderWith(
    Object.fromEntries([...names, 'my [set]/a.sol', 'other/a.qplib.gz'].map((name) => [name, ''])),
  );
  const spec = (files) =>
    `stages: { a: { uses: import, with: { files: ${JSON.stringify(files)}, train: 0.6, validation: 0.1 } } }`;
  const { tasks } = (await plan(spec(join(folder, 'my [set]')))).stages[0];
  expect(tasks.map(({ labels }) => labels.split).sort()).toEqual([
    ...Array(3).fill('test'),
    ...Array(6).fill('train'),
    'validation',
  ]);
  expect(await faults(spec(join(folder, '**/a.*')))).toMatch(/would both be the instance "a"/);
});
