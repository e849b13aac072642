import { Ajv } from 'ajv';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { SpecSource } from '../../../src/runner/spec/source.js';
import { folderWith, mbqp, mbqpJson, root } from '../../support/environment.js';

const BASE = `name: base
params: { word: a, other: b }
stages:
  say:
    uses: exec
    with: { command: echo $word > out.txt, outputs: out.txt, vars: { word: '\${word}' } }
  copy:
    uses: exec
    inputs: { said: say }
    with: { command: cp inputs/said/out.txt ., outputs: out.txt }
`;
const dataOf = (files) => new SpecSource(join(folderWith(files), 'p.yaml')).data;

test('a pipeline runs the stages of the one that it extends, under its own name and params', async () => {
  const cwd = folderWith({
    'studies/base.yaml': BASE,
    'mine/p.yaml': 'extends: ../studies/base.yaml\nparams: { word: z }',
  });
  await mbqpJson(['run', 'mine/p.yaml'], { cwd });
  expect(readFileSync(join(cwd, 'artifacts/p/copy/out.txt'), 'utf8')).toBe('z\n');
  const { stages } = await mbqpJson(['run', 'studies/base.yaml', '--set', 'word=z'], { cwd });
  expect(stages.copy).toMatchObject({ ran: 0, cached: 1 });
});

test('a stage is amended without uses, replaced with it, and removed by null', () => {
  const stagesOf = (stages) => dataOf({ 'b.yaml': BASE, 'p.yaml': `extends: b.yaml\nstages: ${stages}` }).stages;
  const { say, copy } = parse(BASE).stages;
  expect(stagesOf('{ copy: { with: { timeLimit: 1 }, cores: 2 } }')).toEqual({
    say,
    copy: { ...copy, cores: 2, with: { ...copy.with, timeLimit: 1 } },
  });
  expect(stagesOf('{ say: { uses: relax }, copy: null }')).toEqual({ say: { uses: 'relax' } });
});

test('a base that two files share does not undo the first of them', () => {
  const { params } = dataOf({
    'b.yaml': BASE,
    'one.yaml': 'extends: b.yaml\nparams: { word: 1 }',
    'two.yaml': 'extends: b.yaml\nparams: { other: 2 }',
    'p.yaml': 'extends: [one.yaml, two.yaml]',
  });
  expect(params).toEqual({ word: 1, other: 2 });
});

test.each([
  ['extends: none.yaml', BASE, 'p.yaml:1:10: extends: there is no file none.yaml'],
  ['extends: [b.yaml, 3]', BASE, 'p.yaml:1:19: extends: expected the path of a pipeline'],
  ['extends: b.yaml', 'extends: p.yaml', 'b.yaml:1:10: extends: p.yaml would extend itself'],
  ['extends: b.yaml', '- 1', 'b.yaml:1:1: a pipeline must be a map'],
  [
    'extends: b.yaml',
    BASE.replace('said: say', 'said: sey'),
    'b.yaml:9:21: stage "copy": input "said" names the unknown',
  ],
  [
    'extends: b.yaml\nstages:\n  copy: { with: { outpts: x } }',
    BASE,
    'p.yaml:3:19: stage "copy": unknown option "outpts"',
  ],
  ['extends: b.yaml\nstages:\n  coppy: { cores: 2 }', BASE, 'p.yaml:3:3: stage "coppy": missing key "uses"'],
])('a fault is reported in the file that has it: %#', async (own, base, message) => {
  const { stderr, exitCode } = await mbqp(['run', 'p.yaml'], { cwd: folderWith({ 'p.yaml': own, 'b.yaml': base }) });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('init writes every pipeline with a schema that takes it, and keeps what the user changed', async () => {
  const cwd = folderWith();
  const { written } = await mbqpJson(['init'], { cwd });
  const names = readdirSync(join(root, 'pipelines'), { recursive: true }).filter((name) => name.endsWith('.yaml'));
  expect(written.sort()).toEqual([...names, 'pipeline.schema.json'].map((name) => join('pipelines', name)).sort());
  const schemaFile = join(cwd, 'pipelines/pipeline.schema.json');
  const validate = new Ajv({ strict: false }).compile(JSON.parse(readFileSync(schemaFile, 'utf8')));
  for (const file of names.map((name) => join(cwd, 'pipelines', name))) {
    const text = readFileSync(file, 'utf8');
    expect(join(dirname(file), /\$schema=(.*)/.exec(text)[1])).toBe(schemaFile);
    expect(validate(parse(text, { merge: true })), file).toBe(true);
  }
  expect(validate({ stages: { a: { cores: 1 } } })).toBe(false);
  const mine = join('pipelines', 'quickstart.yaml');
  writeFileSync(join(cwd, mine), 'mine');
  expect(await mbqpJson(['init'], { cwd })).toMatchObject({ written: [], kept: [mine] });
  expect(readFileSync(join(cwd, mine), 'utf8')).toBe('mine');
  expect(await mbqpJson(['init', '--force'], { cwd })).toMatchObject({ written: [mine], kept: [] });
});
