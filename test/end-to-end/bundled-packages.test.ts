import { csvParse } from 'd3-dsv';
import { execa } from 'execa';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { codeOfModule } from '../../src/base/modules/user-module.js';
import { codeVersion } from '../../stages/common/versions.js';
import { fileWith, folderWith, mbqp, root } from '../support/environment.js';

const textOf = (...path) => readFileSync(join(...path), 'utf8');
const versionOf = (name) => JSON.parse(textOf(root, 'node_modules', name, 'package.json')).version;

function link(cwd, name, target) {
  mkdirSync(join(cwd, 'node_modules'), { recursive: true });
  symlinkSync(target, join(cwd, 'node_modules', name), 'junction');
}

function pipeline(options, matrix) {
  return stringify({
    stages: {
      instances: { uses: 'generate', with: { family: 'cqkp', variables: 20, train: 2 } },
      relaxations: { uses: 'relax', inputs: { instance: 'instances' } },
      samples: {
        uses: 'randomized-relax-search',
        inputs: { instance: 'instances', relaxation: 'relaxations' },
        with: { iterations: 50, subproblems: 2 },
      },
      model: {
        uses: 'train',
        inputs: { samples: 'samples' },
        with: { width: 8, heads: 1, epochs: 3, batchSize: 2, learningRate: 0.01, ...options },
        matrix,
      },
    },
  });
}

/** Runs p.yaml, and gives what it printed and the losses by epoch of each model. */
async function train(cwd) {
  const { all, exitCode } = await mbqp(['run', 'p.yaml', '--artifacts-dir', 'out', '--jobs', '2'], { cwd, all: true });
  expect(exitCode, all).toBe(0);
  const curves = readdirSync(join(cwd, 'out/model'), { recursive: true })
    .filter((path) => path.endsWith('training.csv'))
    .map((path) => csvParse(textOf(cwd, 'out/model', path)).map(({ loss }) => Number(loss)));
  return { printed: all, curves };
}

const WARNINGS = /already (been )?(registered|set)/;

describe("a user's loss shares our engine in training threads", () => {
  const SQUARED = 'tf.sigmoid(logits).sub(Float32Array.from(positives[0].x)).square().sum()';
  const checked = `(logits, { positives }, tools) => {
    if (tf.tidy !== tools.tf.tidy) throw new Error('a second copy');
    return ${SQUARED};
  }`;
  const LOSSES = {
    'given.js': `export default (logits, { positives }, { tf }) => ${SQUARED};`,
    'imported.ts': `import * as tf from '@tensorflow/tfjs'; export default ${checked};`,
    'named.js': `import { sigmoid, tidy } from '@tensorflow/tfjs-core'; const tf = { sigmoid, tidy }; export default ${checked};`,
    'packaged.js': "import loss from 'lab-losses'; export default loss;",
  };

  test.for([false, true])('with TensorFlow.js installed beside it: %s', async (isInstalled) => {
    const cwd = folderWith({
      ...LOSSES,
      'p.yaml': pipeline({ threads: 2 }, { loss: Object.keys(LOSSES).map((name) => `./${name}`) }),
      'node_modules/lab-losses/package.json': '{ "version": "1.0.0" }',
      'node_modules/lab-losses/index.js': `module.exports = (...args) => {
        const tf = require('@tensorflow/tfjs');
        return (${checked})(...args);
      };`,
    });
    if (isInstalled) link(cwd, '@tensorflow', join(root, 'node_modules/@tensorflow'));
    const { printed, curves } = await train(cwd);
    expect(printed).not.toMatch(WARNINGS);
    expect(curves[0].at(-1)).toBeLessThan(curves[0][0]);
    expect(curves).toEqual(Object.keys(LOSSES).map(() => curves[0]));
  });
});

test('an add-on in ES5 registers its back end with our engine, with no TensorFlow.js installed', async () => {
  const cwd = folderWith({
    'p.yaml': pipeline({}, { backend: ['simd', 'tensorflow'] }),
    'node_modules/@tensorflow/tfjs-node/package.json': '{ "version": "4.22.0" }',
    'node_modules/@tensorflow/tfjs-node/index.js': `
      const tf = require('@tensorflow/tfjs-core');
      const { MathBackendCPU } = require('@tensorflow/tfjs-backend-cpu');
      function Backend() { MathBackendCPU.call(this); this.firstUse = false; }
      Backend.prototype = Object.create(MathBackendCPU.prototype);
      tf.registerBackend('tensorflow', () => new Backend());
      for (const kernel of tf.getKernelsForBackend('cpu')) tf.registerKernel({ ...kernel, backendName: 'tensorflow' });`,
  });
  const { printed, curves } = await train(cwd);
  expect(printed).toContain('@tensorflow/tfjs-node ran an op on the CPU');
  expect(curves[1].at(-1) / curves[0].at(-1)).toBeCloseTo(1, 3);
});

test.for(['before', 'after'])('a program may load its own TensorFlow.js %s the library trains', async (when) => {
  const load = "tf = await import('@tensorflow/tfjs');";
  const cwd = folderWith({
    'p.lp': 'Maximize\n 3 a + 2 b + 2 c + [ 4 b * c ] / 2\nSubject To\n 2 a + b + c <= 2\nBinary\n a b c\nEnd\n',
    'main.mjs': `import { readProblem, train } from 'mbqp';
      let tf;
      ${when === 'before' ? load : ''}
      await train([readProblem('p.lp')], { epochs: 1, collectionTime: 60 });
      ${when === 'after' ? load : ''}
      console.log(tf.grad((x) => x.square())(tf.scalar(3)).arraySync());`,
  });
  link(cwd, 'mbqp', root);
  link(cwd, '@tensorflow', join(root, 'node_modules/@tensorflow'));
  expect(await execa(process.execPath, ['main.mjs'], { cwd })).toMatchObject({ stdout: '6', stderr: '' });
});

test('keys hold the version of TensorFlow.js that runs, which is ours', () => {
  const ours = `@tensorflow/tfjs@${versionOf('@tensorflow/tfjs')}`;
  expect(codeVersion('stages', 'train')).toContain(ours);
  expect(codeOfModule(fileWith('loss.js', "export { sum as default } from '@tensorflow/tfjs';"))).toContain(ours);
});

test('each bundled package has the text of its licence', () => {
  const notices = textOf(root, 'dist/THIRD-PARTY-NOTICES');
  const bundled = JSON.parse(textOf(root, 'dist/bundled.json'));
  expect(Object.keys(bundled)).toEqual(expect.arrayContaining(['@tensorflow/tfjs-core', 'yaml']));
  for (const name of Object.keys(bundled)) expect(notices).toContain(`${name} ${versionOf(name)}`);
  expect(notices).toMatch(/^@tensorflow\/tfjs-core \S+\s+Apache License\s+Version 2\.0/m);
});

test('what the build cannot bundle, as it is loaded by createRequire, is a dependency', () => {
  const sources = ['src', 'stages'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true })
      .filter((path) => path.endsWith('.ts'))
      .map((path) => textOf(root, folder, path)),
  );
  const loads = sources.join('\n').matchAll(/createRequire\([^)]*\)(?:\.resolve)?\(\s*'((?:@[\w-]+\/)?[\w:.-]+)/g);
  const names = [...loads].map(([, name]) => name).filter((name) => name !== 'mbqp' && !isBuiltin(name));
  expect(names).toContain('esbuild');
  expect(Object.keys(JSON.parse(textOf(root, 'package.json')).dependencies)).toEqual(expect.arrayContaining(names));
});
