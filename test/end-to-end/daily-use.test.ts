import { Ajv } from 'ajv';
import { csvParse } from 'd3-dsv';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { drawnValues } from '../../src/runner/spec/draws.js';
import { mbqpJson, root } from '../support/environment.js';
import { project } from '../support/projects.js';

const STEPS = {
  params: { word: 'a' },
  stages: {
    first: {
      uses: 'exec',
      with: { command: 'cat note > x; echo $word >> x', files: 'note', outputs: 'x', vars: { word: '${word}' } },
    },
    second: {
      uses: 'exec',
      inputs: { from: 'first' },
      with: { command: ['cp', 'inputs/from/x', 'y{{k}}'], outputs: 'y{{k}}' },
      matrix: { 'vars.k': [1, 2] },
    },
    other: { uses: 'exec', with: { command: 'echo hello' } },
  },
};
const steps = () => project(STEPS, { note: 'one\n' });

test('--until runs a part and leaves the files of the rest, and --force runs again', async () => {
  const own = steps();
  expect(await own.ran('--until', 'second/vars.k=2')).toEqual({ first: 1, second: 1 });
  expect(await own.ran()).toEqual({ first: 0, second: 1, other: 1 });
  expect(await own.ran('--until', 'first', '--force', 'first')).toEqual({ first: 1 });
  expect(own.lines('out/second/vars.k=1/y1')).toEqual(['one', 'a']);
  expect(await own.ran('--force', 'first')).toEqual({ first: 1, second: 0, other: 0 });
  expect(await own.start('run', '--until', 'frist')).toMatchObject({
    exitCode: 2,
    stderr: 'unknown stage "frist". Did you mean "first"?',
  });
});

test('why names the cause upstream, trace the inputs, and graph the stages', async () => {
  const own = steps();
  await own.ran();
  expect((await own.start('why', 'second/vars.k=1', '--set', 'word=b')).stdout).toBe(
    'second/vars.k=1: may run, if input "from" changes\n  first: would run: vars changed from {"word":"a"} to {"word":"b"}',
  );
  writeFileSync(own.path('note'), 'two\n');
  expect((await own.json('why', 'first'))[0].verdict).toMatch(/files changed from \["sha256:\w{8} note"\] to/);
  expect(await own.json('trace', 'out/second/vars.k=2/y2')).toMatchObject([
    { id: 'second/vars.k=2', inputs: { from: ['first'] } },
    { id: 'first', kind: 'exec', options: { vars: { word: 'a' } }, files: { files: ['note'] } },
  ]);
  expect((await own.start('graph')).stdout).toContain('"first" -> "second";');
  await own.start('graph', '--out', 'g.svg');
  expect(own.text('g.svg')).toContain('>exec, 1/1 cached</text>');
});

test('a dry run estimates core-hours from time limits, and then from what has run', async () => {
  const own = project({
    params: { count: 2, limit: 1800 },
    stages: {
      data: { uses: 'generate', with: { family: 'cbqp', variables: 5, test: '${count}' } },
      runs: {
        uses: 'baseline',
        inputs: { instance: 'data' },
        with: { method: 'search', timeLimit: '${limit}' },
        cores: 3,
      },
      unknown: { uses: 'exec', with: { command: 'true' } },
    },
  });
  expect(await own.json('run', '--dry-run')).toMatchObject({ coreHours: expect.closeTo(3, 3), unestimated: 1 });
  await own.ran();
  expect((await own.json('run', '--dry-run', '--set', 'count=3')).coreHours).toBeLessThan(0.1);
});

describe('a task that fails', () => {
  const flaky = () =>
    project({
      stages: {
        flaky: {
          uses: 'exec',
          with: {
            command: 'echo try >> "$project/tries"; echo "the reason" >&2; [ $(wc -l < "$project/tries") -ge 3 ]',
          },
        },
        after: { uses: 'exec', inputs: { before: 'flaky' }, with: { command: 'true' } },
        apart: { uses: 'exec', with: { command: 'true' } },
      },
    });

  test('leaves its log, which goes when a retry succeeds', async () => {
    const own = flaky();
    expect((await own.start('run')).stderr).toMatch(
      /flaky failed: the command exited with code 1\n {2}the reason\n {2}Its log is out.flaky.failure\.log/,
    );
    expect((await own.start('log')).stdout).toMatch(/failure\.log\nthe reason/);
    expect(await own.ran('--retries', '1')).toEqual({ flaky: 1, after: 1, apart: 0 });
    expect([(await own.start('log')).stdout, (await own.json('log', 'flaky'))[0].text]).toEqual([
      'No task has failed in out',
      'the reason\n',
    ]);
  });

  test('stops the rest with --no-keep-going', async () => {
    const { stdout } = await flaky().start('run', '--no-keep-going', '--jobs', '1', '--json');
    expect(JSON.parse(stdout).stages.apart).toMatchObject({ ran: 0, skipped: 1 });
  });
});

describe('exec', () => {
  const one = (options, files) => project({ stages: { it: { uses: 'exec', with: options } } }, files);

  test("keeps users' text as text", async () => {
    const text = `it's "$(touch $project/hacked)"; \`x\` \\\n*`;
    const own = one({
      command: ['sh', '-c', 'printf "%s|%s" "$1" "$text" > echo', 'sh', '{{text}}'],
      vars: { text },
      outputs: 'echo',
    });
    await own.ran();
    expect([own.text('out/it/echo'), existsSync(own.path('hacked'))]).toEqual([`${text}|${text}`, false]);
  });

  test('sees declared folders and nothing else, and keeps binary files in folders', async () => {
    const bytes = Buffer.from([0, 255, 128]);
    const own = one(
      { command: 'ls > seen; cp -r data made', files: 'data', outputs: ['made', 'seen'] },
      { 'data/deep/b': bytes, secret: '' },
    );
    await own.ran();
    expect([readFileSync(own.path('out/it/made/deep/b')), own.lines('out/it/seen')]).toEqual([bytes, ['data', 'seen']]);
    writeFileSync(own.path('data/new'), '');
    expect(await own.ran()).toEqual({ it: 1 });
  });

  test('gets an instance as an LP file', async () => {
    const own = project({
      stages: {
        data: { uses: 'generate', with: { family: 'cbqp', variables: 5, test: 1, export: true } },
        copy: {
          uses: 'exec',
          inputs: { problem: 'data' },
          with: { command: 'cp inputs/problem.lp .', outputs: 'problem.lp' },
        },
      },
    });
    await own.ran();
    expect(own.text('out/copy/cbqp-test-001/problem.lp')).toBe(own.text('out/data/cbqp-test-001/instance.lp'));
  });

  test.each([
    [{ command: 'true', outputs: 'x' }, 1, /left no output "x"/],
    [{ command: ['no-such-program'] }, 1, /exited with code 127\n.*no-such-program/],
    [{ command: 'no-such-program a=1' }, 1, /exited with code 127\n.*no-such-program/],
    [{ command: 'exit 3' }, 1, /exited with code 3/],
    [{ command: 'while true' }, 1, /exited with code 127\n.*while/],
    [{ command: ['sh', '-c', 'kill -SEGV $$'] }, 1, /exited with code 139\n.*Segmentation fault/],
    [{ command: 'sleep 1000', timeLimit: 0.1 }, 1, /ran past its time limit of 0\.1 s/],
    [{ command: 'true', outputs: '../x' }, 2, /p\.yaml:\d+:\d+: .*must lie within/],
    [{ command: 'true', files: 'absent' }, 2, /absent: no such file/],
    [{ command: 'true', vars: { 'a b': 1 } }, 2, /"a b" is no name/],
  ])('with %j fails', async (options, exitCode, message) => {
    expect(await one(options).start('run')).toMatchObject({ exitCode, stderr: expect.stringMatching(message) });
  });
});

describe('a random sweep', () => {
  test('follows its distributions, and a longer one keeps its points', () => {
    const from = {
      rate: { logUniform: [1e-4, 1] },
      share: { uniform: [0.2, 0.4] },
      count: { integer: [1, 3] },
      kind: ['a', 'b'],
    };
    const values = (option, more) => drawnValues({ draws: 2000, from, ...more }, option);
    expect(values('rate').filter((rate) => rate < 1e-2).length / 2000).toBeCloseTo(0.5, 1);
    expect([Math.min(...values('share')), Math.max(...values('share'))]).toEqual([
      expect.closeTo(0.2),
      expect.closeTo(0.4),
    ]);
    expect([...new Set([...values('count'), ...values('kind')])].sort()).toEqual([1, 2, 3, 'a', 'b']);
    expect(values('rate', { draws: 5 })).toEqual(values('rate').slice(0, 5));
    expect(values('rate', { draws: 5, seed: 1 })).not.toEqual(values('rate', { draws: 5 }));
  });

  test('over several seeds gives a table by parameter', async () => {
    const spec = (uniform) => ({
      stages: {
        data: { uses: 'generate', with: { family: 'cqkp', variables: 80, test: 2 } },
        runs: {
          uses: 'baseline',
          inputs: { instance: 'data' },
          with: { method: 'degree', iterations: 3 },
          random: { draws: 3, from: { fixRatio: { uniform } } },
          matrix: { seed: [1, 2] },
        },
        results: { uses: 'evaluate', inputs: { runs: 'runs' } },
      },
    });
    const own = project(spec([0.1, 0.6]));
    expect((await own.ran()).runs).toBe(12);
    const [sweep, runs] = ['sweep', 'runs'].map((name) => csvParse(own.text(`out/${name}.csv`)));
    expect(sweep).toHaveLength(3);
    for (const { fixRatio, seeds, primal_gap, primal_gap_sd } of sweep) {
      const [a, b] = [1, 2].map((seed) =>
        runs
          .filter((run) => run.method === `degree fixRatio=${fixRatio}` && run.seeds === `seed=${seed}`)
          .reduce((mean, run) => mean + run.primal_gap / 2, 0),
      );
      expect([seeds, primal_gap, primal_gap_sd].map(Number)).toEqual([
        2,
        expect.closeTo((a + b) / 2, 9),
        expect.closeTo(Math.abs(a - b) / Math.SQRT2, 9),
      ]);
    }
    expect((await project(spec([0.5, 2])).start('run')).stderr).toMatch(
      /p\.yaml:\d+:\d+: .*"fixRatio" must be at most 1/,
    );
  });
});

describe("the user's own modules", () => {
  const FILES = {
    'family.ts': `import { costs } from './costs.js';
      export default ({ variables, most }: Record<string, number>, random: () => number): string => {
        const names = Array.from({ length: variables }, (_, k) => 'x' + k);
        return ['max', costs(names, random), 'st', names.join(' + ') + ' <= ' + most, 'bin', ...names, 'end'].join('\\n');
      };`,
    'costs.js': "export const costs = (names, random) => names.map((name) => '+' + random() + ' ' + name).join(' ');",
    'loss.js': `export const name = 'squared';
      export default (logits, { positives }, { tf }) => tf.sum(tf.square(tf.sub(tf.sigmoid(logits), Float32Array.from(positives[0].x))));`,
    'count.js': `import pad from 'pad';
      export default {
        options: { unit: { type: 'string', default: 'runs' } },
        inputs: { runs: ['run'] },
        run: ({ runs }, { unit }, { publish }) => publish('count.txt', pad(runs.length + ' ' + unit + ' of ' + runs[0].load().method)),
      };`,
    'node_modules/pad/package.json': '{ "version": "1.0.0" }',
    'node_modules/pad/index.js': "module.exports = (text) => '[' + text + ']';",
  };
  const SPEC = {
    stages: {
      data: {
        uses: 'generate',
        with: { family: './family.ts', variables: 12, train: 3, test: 2, parameters: { most: 3 } },
      },
      relaxed: { uses: 'relax', inputs: { instance: 'data' } },
      samples: {
        uses: 'randomized-relax-search',
        inputs: { instance: { from: 'data', split: 'train' }, relaxation: 'relaxed' },
      },
      model: {
        uses: 'train',
        inputs: { samples: 'samples' },
        with: { loss: './loss.js', width: 8, heads: 1, epochs: 8, learningRate: 0.01, threads: 2 },
      },
      runs: {
        uses: 'infer',
        inputs: { instance: { from: 'data', split: 'test' }, model: 'model' },
        with: { strategy: 'repair' },
      },
      count: { uses: './count.js', inputs: { runs: 'runs' } },
    },
  };

  test('give a family, a loss and a stage, each rerun by its own code alone', async () => {
    const own = project(SPEC, FILES);
    await own.ran();
    expect(own.text('out/count/count.txt')).toBe('[2 runs of squared+repair]');
    const losses = csvParse(own.text('out/model/training.csv')).map(({ loss }) => Number(loss));
    expect(losses.at(-1)).toBeLessThan(losses[0]);
    const after = async (file, from, to) => {
      writeFileSync(own.path(file), FILES[file].replaceAll(from, to));
      const { tasks } = await own.json('run', '--dry-run');
      writeFileSync(own.path(file), FILES[file]);
      return [...new Set(tasks.filter(({ certain }) => certain).map(({ id }) => id.split('/')[0]))];
    };
    expect(await after('costs.js', 'names', 'renamed /* a comment */')).toEqual([]);
    expect(await after('costs.js', "'+'", "'-'")).toEqual(['data']);
    expect(await after('loss.js', 'tf.square', 'tf.abs')).toEqual(['model']);
    expect(await after('node_modules/pad/package.json', '1.0.0', '2.0.0')).toEqual(['count']);
  });

  test.each([
    ['count.js', 'export default {\n  run( }', /p\.yaml:\d+:\d+: stage "count": count\.js:2:8: /],
    ['count.js', 'export default 1', /count\.js: the default export must be an object/],
    [
      'count.js',
      "export default { inputs: { runs: ['runs'] }, run() {} }",
      /unknown format "runs"\. Did you mean "run"\?/,
    ],
    ['loss.js', "import './absent.js'", /loss\.js:1:8: Could not resolve/],
  ])('with %s as %j are refused before anything runs', async (file, text, message) => {
    expect(await project(SPEC, { ...FILES, [file]: text }).start('run')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

test('the published schema is current, accepts our pipelines, and rejects mistakes', async () => {
  const schema = JSON.parse(readFileSync(join(root, 'schema/pipeline.schema.json'), 'utf8'));
  expect(schema, 'run "npm run schema"').toEqual(await mbqpJson(['schema']));
  const validate = new Ajv({ strict: false }).compile(schema);
  const pipelines = readdirSync(join(root, 'pipelines'), { recursive: true }).filter((name) => name.endsWith('.yaml'));
  for (const name of pipelines)
    expect([
      name,
      validate(parse(readFileSync(join(root, 'pipelines', name), 'utf8'), { merge: true })) || validate.errors,
    ]).toEqual([name, true]);
  expect(validate(STEPS)).toBe(true);
  for (const wrong of [
    { uses: 'trian' },
    { uses: 'train', with: { lamda: 1 } },
    { uses: 'train', matrix: { loss: ['mse'] } },
    { uses: 'relax', inputs: { model: 'a' } },
  ])
    expect(validate({ stages: { wrong } })).toBe(false);
});

test('a table that tells the cost of training is made again when that changes, though the choice does not', async () => {
  const stages = {
    instances: { uses: 'generate', with: { family: 'cbqp', variables: 5, test: 1 } },
    runs: { uses: 'baseline', inputs: { instance: 'instances' }, with: { method: 'search', iterations: 5 } },
    chosen: { uses: './choose.js', with: { effort: '${effort}' } },
    results: { uses: 'evaluate', inputs: { runs: 'runs', training: 'chosen' } },
  };
  const choose = "export default { options: { effort: {} }, output: 'fix-ratio', run: () => ({ value: 0.5 }) };";
  const own = project({ params: { effort: 1 }, stages }, { 'choose.js': choose });
  await own.ran();
  expect(await own.ran('--set', 'effort=2')).toEqual({ instances: 0, runs: 0, chosen: 1, results: 1 });
  expect(await own.ran()).toEqual({ instances: 0, runs: 0, chosen: 0, results: 0 });
});
