import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { executable, mbqp, mbqpJson, need, root } from '../support/environment.js';
import { awaiting, project, until } from '../support/projects.js';

const scoring = () =>
  project(
    {
      params: { offset: 0 },
      stages: {
        fit: {
          uses: 'exec',
          with: {
            command: 'sh fit.sh',
            files: 'fit.sh',
            outputs: 'said',
            metrics: 'm.csv',
            'vars.offset': '${offset}',
          },
          matrix: { 'vars.seed': [1, 2, 3] },
        },
      },
    },
    { 'fit.sh': 'echo $offset > said; echo loss > m.csv; echo $((10 * seed + offset * seed)) >> m.csv' },
  );
const ask = (own, ...args) => mbqpJson(args, own.options);
const tell = (own, ...args) => mbqp(args, own.options);
const restore = (own, run) => tell(own, 'restore', 'p.yaml', run, '--artifacts-dir', 'out');
const SAID = 'out/fit/vars.seed=1/said';

test('each run is recorded with its params, spec and commit, and diff pairs the metrics of two', async (context) => {
  const own = scoring();
  const git = (...args) =>
    execa('git', ['-c', 'user.name=a', '-c', 'user.email=a@example.com', ...args], { cwd: own.cwd, reject: false });
  need(context, !(await git('init')).failed, 'git');
  await git('add', '.');
  await git('commit', '-m', 'Start');
  const { stdout: commit } = await git('rev-parse', 'HEAD');
  await own.ran('--name', 'first');
  writeFileSync(own.path('fit.sh'), `${own.text('fit.sh')}\n`);
  await own.ran('--set', 'offset=1');

  expect(await ask(own, 'runs')).toMatchObject([
    { number: 1, name: 'first', status: 'complete', params: { offset: 0 }, git: { commit, isDirty: false } },
    { number: 2, params: { offset: 1 }, git: { commit, isDirty: true }, metrics: { fit: { loss: [11, 33] } } },
  ]);
  expect((await ask(own, 'runs', 'p.yaml', 'first')).spec).toEqual({ 'p.yaml': own.text('p.yaml') });
  const { changes, metrics } = await ask(own, 'diff', 'p.yaml');
  expect(changes).toMatchObject([
    { what: 'param', name: 'offset', before: 0, after: 1 },
    { stage: 'fit', what: 'option', name: 'vars.offset', before: [0], after: [1] },
    { stage: 'fit', what: 'file', name: 'fit.sh' },
  ]);
  // The differences are 1, 2 and 3, and Student's t for two degrees of freedom is 4.3027.
  expect(metrics).toMatchObject([{ metric: 'loss', before: 20, after: 22, pairs: 3, higher: 3, lower: 0 }]);
  expect(metrics[0].difference.high).toBeCloseTo(2 + 4.3027 / Math.sqrt(3), 3);
  expect((await tell(own, 'diff', 'p', '2', 'first')).stdout).toMatch(
    /offset 1 → 0[^]*the file fit.sh changed[^]*loss +22 +20 +-2 /,
  );
  expect((await tell(own, 'diff', 'p.yaml', 'frist')).stderr).toContain('Did you mean "first"?');
  expect((await own.start('run', '--name', 'first')).stderr).toContain('run 1 of "p" has the name "first" already');
});

test('diff scores two runs against one reference, although each is the best in its own table', async () => {
  const own = project({
    params: { method: 'search', size: 40 },
    stages: {
      instances: { uses: 'generate', with: { family: 'qmkp', variables: '${size}', test: 3 } },
      runs: {
        uses: 'baseline',
        inputs: { instance: 'instances' },
        with: { method: '${method}', fixRatio: 0.9, iterations: 2000 },
      },
      results: { uses: 'evaluate', inputs: { runs: 'runs' } },
    },
  });
  await own.ran();
  await own.ran('--set', 'method=degree');
  await own.ran('--set', 'size=41');
  await own.cache('gc', '--keep', '0');
  expect((await ask(own, 'runs')).map(({ summary }) => summary.results[0].primal_gap)).toEqual([0, 0, 0]);
  const gap = (await ask(own, 'diff', 'p.yaml', '1', '2')).metrics.find(({ metric }) => metric === 'primal_gap');
  expect(gap).toMatchObject({ subject: 'search → degree', before: 0, pairs: 3, lower: 0 });
  expect(gap.after).toBeGreaterThan(0.01);
  expect(await ask(own, 'diff', 'p.yaml', '1')).toMatchObject({
    metrics: [],
    unpaired: [expect.stringContaining('no instance')],
  });
});

test('an earlier run is restored whole or not at all, and a name keeps it from gc', async () => {
  const own = scoring();
  await own.ran();
  const table = own.text('out/fit/tasks.csv');
  await own.ran('--set', 'offset=1');
  await tell(own, 'name', 'p.yaml', '1', 'kept');
  await own.cache('gc', '--keep', '0');
  expect((await restore(own, 'kept')).exitCode).toBe(0);
  expect([own.text(SAID), own.text('out/fit/tasks.csv')]).toEqual(['0\n', table]);
  expect((await restore(own, '2')).stderr).toContain('the cache no longer has');
  expect(own.text(SAID)).toBe('0\n');
});

test('a run that is killed is on record as that', async () => {
  const own = project({
    stages: { a: { uses: 'exec', with: { command: `touch "$project/started"; ${awaiting('never')}` } } },
  });
  const run = own.start('run');
  await until(() => expect(existsSync(own.path('started'))).toBe(true));
  expect((await ask(own, 'runs'))[0].status).toBe('running');
  run.kill('SIGKILL');
  await run;
  expect((await ask(own, 'runs'))[0].status).toBe('killed');
});

describe('sharing', () => {
  const snapshot = (own) => own.cached('').map((file) => [file, readFileSync(file, 'utf8')]);

  test("a colleague's cache is read and never written, and what is damaged there is computed again", async () => {
    const [theirs, ours] = [scoring(), scoring()];
    await theirs.ran();
    writeFileSync(
      theirs.cached('objects').find((file) => readFileSync(file, 'utf8') === 'loss\n20\n'),
      'loss\n21\n',
    );
    const before = snapshot(theirs);
    const flag = ['--read-cache', theirs.path('cache')];
    expect(await ours.ran('--dry-run', ...flag)).toEqual({ fit: 1 });
    expect(existsSync(ours.path('cache'))).toBe(false);
    expect(await ours.ran(...flag)).toEqual({ fit: 1 });
    expect(snapshot(theirs)).toEqual(before);
    expect(await ours.ran()).toEqual({ fit: 0 });
    expect((await ours.start('run', '--read-cache', 'typo')).stderr).toMatch(/typo: there is no mbqp cache here/);
  });

  test('a cache that cannot be written publishes what it has, and says what to do about the rest', async () => {
    const own = scoring();
    await own.ran();
    await execa('chmod', ['-R', 'a-w,a+rX', own.path('cache')]);
    // Root may write anything, so it runs the command without that right.
    const asUser =
      process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override'] : ['env'];
    const run = (...more) =>
      execa(asUser[0], [...asUser.slice(1), process.execPath, executable, 'run', 'p.yaml', ...more], {
        ...own.options,
        reject: false,
      });
    const [cached, lacking] = [await run(), await run('--set', 'offset=1', '--artifacts-dir', 'other')];
    await execa('chmod', ['-R', 'u+w', own.path('cache')]);
    expect([cached.exitCode, own.text('artifacts/p/fit/vars.seed=1/said')]).toEqual([0, '0\n']);
    expect([lacking.exitCode, lacking.stderr]).toEqual([1, expect.stringContaining('this one as --read-cache')]);
  });

  test('an archive of format version 1 opens, with its history', async () => {
    const own = project({ stages: {} });
    expect(await own.cache('import', join(root, 'test/fixtures/archive-v1.tar.gz'))).toMatchObject({
      tasks: 6,
      added: 6,
    });
    expect(await ask(own, 'runs')).toMatchObject([
      { name: 'first', params: { size: 8 }, metrics: { fit: { loss: [2, 2] } } },
    ]);
    const { metrics } = await ask(own, 'diff', 'p', 'first', 'first');
    expect(metrics.map(({ metric, pairs }) => `${metric} ${pairs}`)).toEqual(
      expect.arrayContaining(['loss 1', 'primal_gap 2']),
    );
    await restore(own, 'first');
    expect([own.lines('out/summary.csv').length, existsSync(own.path('out/fit/empty'))]).toEqual([2, true]);
  });

  test('an archive carries one run to another cache, and a damaged one is refused', async () => {
    const [theirs, ours] = [scoring(), scoring()];
    await theirs.ran('--set', 'offset=1', '--name', 'theirs');
    await theirs.ran();
    const archive = ours.path('run.tar.gz');
    expect(await theirs.cache('export', 'p.yaml', 'theirs', '--out', archive)).toMatchObject({ tasks: 3 });
    writeFileSync(ours.path('cut.tar.gz'), readFileSync(archive).subarray(0, 900));
    for (const file of ['cut.tar.gz', 'p.yaml'])
      expect(await tell(ours, 'cache', 'import', file)).toMatchObject({
        exitCode: 2,
        stderr: expect.stringContaining(file),
      });
    expect(await ours.cache('import', archive)).toMatchObject({ run: 1, tasks: 3, added: 3 });
    expect(await ours.cache('import', archive)).toMatchObject({ run: 1, added: 0 });
    await restore(ours, 'theirs');
    expect(ours.text(SAID)).toBe('1\n');
    expect(await ours.ran('--set', 'offset=1')).toEqual({ fit: 0 });
    expect(await ours.ran()).toEqual({ fit: 3 });
    expect((await ours.cache('verify')).faults).toEqual([]);
  });
});
