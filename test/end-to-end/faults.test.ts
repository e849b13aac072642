import { execa } from 'execa';
import { cpSync, existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { executable } from '../support/environment.js';
import { awaiting, isRunning, project, until } from '../support/projects.js';

const note = 'echo $n >> "$project/started"';
const chain = (command = note) => ({
  params: { ns: [1, 2, 3], tail: '' },
  stages: {
    parts: {
      uses: 'exec',
      with: { command: `${command}; echo "part $n" > part`, outputs: 'part' },
      matrix: { 'vars.n': '${ns}' },
    },
    whole: {
      uses: 'exec',
      inputs: { parts: 'parts' },
      gather: ['parts'],
      pool: ['vars.n'],
      with: { command: 'cat inputs/parts/*/part > whole; echo $t >> whole', outputs: 'whole', 'vars.t': '${tail}' },
    },
  },
});
const WHOLE = ['part 1', 'part 2', 'part 3'];
const holdingTheSecond = `${note}; if [ $n = 2 ]; then sleep 1000 & echo $! $$ $PPID > "$project/pids"; ${awaiting('go')}; fi`;

async function finished() {
  const own = project(chain());
  await own.ran();
  return own;
}

test.each([
  ['SIGKILL', undefined],
  ['SIGINT', 130],
])('%s leaves no child and no lock, and loses only the task under way', async (signal, code) => {
  const own = project(chain(holdingTheSecond));
  const run = own.start('run', '--jobs', '1');
  await until(() => expect(own.lines('pids')).toHaveLength(1));
  expect((await (run.kill(signal), run)).exitCode).toBe(code);
  await until(() => expect(own.lines('pids')[0].split(' ').filter(isRunning)).toEqual([]));
  writeFileSync(own.path('go'), '');
  expect(await own.ran()).toEqual({ parts: 2, whole: 1 });
  expect(own.lines('out/whole/whole')).toEqual(WHOLE);
});

test('a worker that is busy computing does not outlive a killed runner', async () => {
  const stage =
    "import fs from 'node:fs'; export default { run() { fs.writeFileSync('pid', `${process.pid}`); for (;;); } };";
  const own = project({ stages: { busy: { uses: './busy.js' } } }, { 'busy.js': stage });
  const run = own.start('run');
  await until(() => expect(own.lines('pid')).toHaveLength(1));
  await (run.kill('SIGKILL'), run);
  await until(() => expect(isRunning(own.text('pid'))).toBe(false));
});

describe('damage is noticed and mended in the same run', () => {
  const flip = (file) =>
    writeFileSync(
      file,
      readFileSync(file, 'utf8')
        .replace('part 2', 'part 7')
        .replace(/"seconds":\d/, '"seconds":9'),
    );
  const rot = (file) => {
    const { mtime } = statSync(file);
    flip(file);
    utimesSync(file, mtime, mtime);
  };

  test.each([
    ['objects that are gone', 'objects', rmSync, { parts: 3, whole: 1 }],
    ['objects that are cut short', 'objects', (file) => writeFileSync(file, ''), { parts: 3, whole: 1 }],
    ['objects that were edited', 'objects', flip, { parts: 1, whole: 1 }],
    ['objects that rotted in silence', 'objects', rot, { parts: 1, whole: 1 }],
    ['entries that were edited', 'tasks', flip, { parts: 3, whole: 1 }],
    ['history that is garbage', 'history', (file) => writeFileSync(file, '{]'), { parts: 0, whole: 0 }],
  ])('%s', async (_, subfolder, harm, ran) => {
    const own = await finished();
    own.cached(subfolder).forEach((file) => harm(file));
    rmSync(own.path('out'), { recursive: true });
    expect(await own.ran()).toEqual(ran);
    expect([own.lines('out/whole/whole'), own.lines('out/parts/vars.n=2/part')]).toEqual([WHOLE, ['part 2']]);
  });

  test('or by verify, which removes it', async () => {
    const own = await finished();
    expect(await own.cache('verify')).toMatchObject({ exitCode: 0, tasks: 4, faults: [] });
    own.cached('objects').forEach(rot);
    expect(await own.cache('verify')).toMatchObject({ exitCode: 1, faults: { length: 4 } });
    expect([(await own.cache('verify')).exitCode, await own.ran()]).toEqual([0, { parts: 1, whole: 1 }]);
  });
});

test('a file that the system has no room for fails clearly, and nothing partial is cached', async () => {
  const own = project({
    stages: { data: { uses: 'generate', with: { family: 'cbqp', test: 1 }, matrix: { variables: [10, 500] } } },
  });
  const command = [process.execPath, executable, 'run', 'p.yaml'];
  const { exitCode, stderr } = await execa('sh', ['-c', 'ulimit -f 100; exec "$@"', 'sh', ...command], {
    ...own.options,
    reject: false,
  });
  expect([exitCode, stderr]).toEqual([
    1,
    expect.stringMatching(/variables=500.* failed: .*cannot be written: the file is larger/),
  ]);
  expect([own.cached('objects').length, own.cached('tasks').length, await own.ran()]).toEqual([1, 1, { data: 1 }]);
});

test.each([
  ['const all = []; for (;;) all.push(Array(1e5).fill(all.length));', /the worker ran out of memory/],
  ["process.kill(process.pid, 'SIGKILL');", /the worker was killed, as happens when the machine runs out of memory/],
])('a worker that does %s fails alone', async (code, message) => {
  const stages = { greedy: { uses: './greedy.js' }, ...chain().stages };
  const own = project(
    { ...chain(), stages },
    { 'greedy.js': `export default { run() { ${code} } };` },
    { NODE_OPTIONS: '--max-old-space-size=100' },
  );
  const { exitCode, stderr } = await own.start('run');
  expect([exitCode, stderr, own.cached('tasks').length]).toEqual([1, expect.stringMatching(message), 4]);
});

test('runs that share a cache do each task once, while gc goes on', async () => {
  const own = project(chain(`${note}; ${awaiting('go')}`));
  const ns = Array.from({ length: 30 }, (_, n) => n + 10);
  const runs = ['a', 'b', 'c'].map((folder) =>
    own.ran('--set', `ns=[${ns}]`, '--jobs', '1', '--artifacts-dir', folder),
  );
  await until(() => expect(own.lines('started')).toHaveLength(3));
  writeFileSync(own.path('go'), '');
  let isOver = false;
  const all = Promise.all(runs).finally(() => (isOver = true));
  while (!isOver) expect((await own.cache('gc')).tasks).toBe(0);
  expect((await all).reduce((sum, { parts, whole }) => sum + parts + whole, 0)).toBe(31);
  expect(own.lines('started').map(Number).sort()).toEqual(ns);
  for (const folder of ['a', 'b', 'c']) expect(own.lines(`${folder}/whole/whole`)).toHaveLength(30);
});

test('a run takes over the task of one that is killed while it waits', async () => {
  const own = project(chain(holdingTheSecond));
  const first = own.start('run', '--jobs', '1');
  await until(() => expect(own.lines('pids')).toHaveLength(1));
  const second = own.ran();
  await until(() => expect(own.lines('started')).toEqual(['1', '2', '3']));
  await (first.kill('SIGKILL'), first);
  writeFileSync(own.path('go'), '');
  expect(await second).toEqual({ parts: 2, whole: 1 });
});

describe('gc', () => {
  test('keeps the latest run of each variant, and its dry run removes nothing', async () => {
    const own = await finished();
    await own.ran('--set', 'ns=[4]');
    writeFileSync(own.path('p.yaml'), own.text('p.yaml').replace('- 3', '- 5'));
    await own.ran();
    expect(await own.cache('gc', '--keep', '2')).toMatchObject({ tasks: 0, objects: 0 });
    expect(await own.cache('gc', '--dry-run')).toMatchObject({ tasks: 2, objects: 4, keptTasks: 6 });
    expect(await own.cache('stats')).toMatchObject({ tasks: 8, objects: 16, kinds: { exec: { tasks: 8 } } });
    await own.cache('gc');
    expect(await own.cache('stats')).toMatchObject({ tasks: 6, objects: 12 });
    for (const more of [[], ['--set', 'ns=[4]']]) expect(await own.ran(...more)).toEqual({ parts: 0, whole: 0 });
  });

  test('spares what a live run has found, even when told to keep nothing', async () => {
    const own = project(chain(`[ $n != 4 ] || { ${note}; ${awaiting('go')}; }`));
    await own.ran();
    const run = own.ran('--set', 'ns=[1, 2, 4]');
    await until(() => expect(own.lines('started')).toEqual(['4']));
    expect(await own.cache('gc', '--keep', '0')).toMatchObject({ tasks: 2, keptTasks: 2 });
    writeFileSync(own.path('go'), '');
    expect(await run).toEqual({ parts: 1, whole: 1 });
  });

  test('keeps the last complete run beside a later one that failed', async () => {
    const own = await finished();
    const sound = own.text('p.yaml');
    writeFileSync(own.path('p.yaml'), sound.replace('cat inputs', 'false; cat inputs'));
    await own.start('run');
    expect((await own.cache('gc')).tasks).toBe(0);
  });
});

test('neither an edit of the artifacts nor of an input changes the cache, and a moved project still hits', async () => {
  const spec = chain();
  spec.stages.whole.with.command += '; echo spoilt > inputs/parts/1/part';
  const [own, moved] = [project(spec), project({})];
  await own.ran();
  writeFileSync(own.path('out/parts/vars.n=1/part'), 'edited');
  cpSync(own.cwd, moved.cwd, { recursive: true });
  rmSync(own.cwd, { recursive: true });
  expect([await moved.ran(), (await moved.cache('verify')).exitCode]).toEqual([{ parts: 0, whole: 0 }, 0]);
  expect([moved.lines('out/parts/vars.n=1/part'), existsSync(own.cwd)]).toEqual([['part 1'], false]);
});
