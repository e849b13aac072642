import { cpSync, existsSync, mkdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { csvParse } from 'd3-dsv';
import { describe, expect, test } from 'vitest';
import { folderWith, mbqp } from '../support/environment.js';
import { awaiting, isRunning, project, until } from '../support/projects.js';

const one = (options, files) => project({ stages: { it: { uses: 'exec', with: options } } }, files);

test('a pipe fails when any part does, and not when its reader has merely had enough', async () => {
  const sound = [
    'yes | head -1',
    'x=$(yes | head -1); test "$x" = y',
    'set -eu; yes | head -1; yes | head -1; true',
    'false | cat || true',
    'set +e; false | cat; true',
    'test "$(echo "a\\tb" | wc -c)" = 4',
  ];
  const faulty = [
    'false | cat',
    '(exit 3) | yes | head -1',
    'x=$(false | cat); true',
    '{ false; true; } | cat',
    'yes | head -1; false; true',
    'yes | head -1; (false; true); true',
    'true | cat; { true; } > /no/such/file; true',
    'true | cat; exit 141',
  ];
  const stages = [...sound, ...faulty].map((command, k) => [`s${k}`, { uses: 'exec', with: { command } }]);
  const { stdout } = await project({ stages: Object.fromEntries(stages) }).start('run', '--json');
  const failed = Object.values(JSON.parse(stdout).stages).map((stage) => stage.failed);
  expect(failed).toEqual([...sound.map(() => 0), ...faulty.map(() => 1)]);
});

test('a command finds nothing of the one before it, and what that left running is ended', async () => {
  const exec = (command, more) => ({ uses: 'exec', with: { command, ...more } });
  const leftover = `(${awaiting('go')}; touch late) & echo $! > "$project/pid"`;
  const mess = `mkdir -p made/deep; touch made/deep/x inputs/a/y; chmod 500 made/deep; ${leftover}`;
  const stages = {
    a: exec('mkdir -p d/e; touch d/e/f', { outputs: 'd' }),
    b: { ...exec(mess), inputs: { a: 'a' } },
    c: { ...exec(`${awaiting('go')}; touch d; rm -r inputs/a/d`, { outputs: 'd' }), inputs: { a: 'a', b: 'b' } },
    d: { ...exec('find . | sort > seen', { outputs: 'seen' }), inputs: { a: 'c' } },
  };
  const own = project({ stages });
  const run = own.ran('--jobs', '1');
  await until(() => expect(own.lines('pid').map(isRunning)).toEqual([false]));
  writeFileSync(own.path('go'), '');
  await run;
  expect(own.lines('out/d/seen').filter((name) => name !== './seen')).toEqual([
    '.',
    './inputs',
    './inputs/a',
    './inputs/a/d',
  ]);
});

describe('values', () => {
  test('reach a command as they were written, by every way', async () => {
    const own = project(`
params: { version: 3.10, subject: 1 }
stages:
  it:
    uses: exec
    with:
      command: [sh, -c, 'echo $a $b $c $d $e $f $g $0 > said', 1.50]
      outputs: said
      vars: { a: "\${version}", b: "\${subject}", c: 12345678901234567890, d: .inf, e: "v\${version}", f: 0x1F }
    matrix: { vars.g: [1.1, 1.10] }
  after:
    uses: exec
    inputs: { one: { from: it, vars.g: 1.10 } }
    with: { command: cp inputs/one/said ., outputs: said }
`);
    expect(await own.ran('--set', 'subject=007')).toEqual({ it: 2, after: 1 });
    expect(own.text('out/after/vars.g=1.10/said')).toBe('3.10 007 12345678901234567890 .inf v3.10 0x1F 1.10 1.50\n');
  });

  test.each([
    ['seed: 12345678901234567890', 'too many digits'],
    ['density: .inf', '.inf is no finite number'],
    ['density: .nan', '.nan is no finite number'],
    ['density: 1e-999', 'too small'],
  ])('that a number cannot hold are refused: %s', async (option, cause) => {
    const own = project(`stages: { a: { uses: generate, with: { family: cbqp, test: 1, ${option} } } }`);
    const { exitCode, stderr } = await own.start('run');
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(new RegExp(`p.yaml:1:\\d+: .*${cause}`))]);
  });
});

describe('outputs', () => {
  test('keep empty folders and executable bits, in the artifacts and for the next command', async () => {
    const make = 'mkdir -p kit/empty; echo "echo hi" > kit/tool; chmod +x kit/tool; touch kit/plain';
    const stages = {
      it: { uses: 'exec', with: { command: make, outputs: 'kit' } },
      use: { uses: 'exec', inputs: { a: 'it' }, with: { command: 'test -d inputs/a/kit/empty; inputs/a/kit/tool' } },
    };
    const own = project({ stages });
    expect(await own.ran()).toEqual({ it: 1, use: 1 });
    expect(statSync(own.path('out/it/kit/empty')).isDirectory()).toBe(true);
    expect(['tool', 'plain'].map((name) => statSync(own.path(`out/it/kit/${name}`)).mode & 0o100)).toEqual([0o100, 0]);
    writeFileSync(own.path('p.yaml'), 'stages: { it: { uses: exec, with: { command: "true" } } }');
    await own.ran();
    expect(existsSync(own.path('out/it/kit'))).toBe(false);
  });

  test('may be patterns, which take nothing that the command was given', async () => {
    const command = 'mkdir -p d/e; touch a.txt b.txt c.csv d/e/f.png "x[1].dat" x1.dat';
    const own = one({ command, files: 'given.txt', outputs: ['*.txt', '**/*.png', 'x[1].dat'] }, { 'given.txt': '' });
    await own.ran();
    const names = ['a.txt', 'b.txt', 'd/e/f.png', 'x[1].dat', 'x1.dat', 'c.csv', 'given.txt'];
    expect(names.filter((name) => existsSync(own.path(`out/it/${name}`)))).toEqual(names.slice(0, 4));
    expect((await one({ command: 'true', outputs: '*.png' }).start('run')).stderr).toContain('left no output "*.png"');
  });

  test('of a copied project are removed once they are outdated, unless they were edited', async () => {
    const own = one({ command: 'echo 1 > old; echo 1 > edited', outputs: ['old', 'edited'] });
    await own.ran();
    const cwd = folderWith();
    cpSync(own.cwd, cwd, { recursive: true });
    writeFileSync(`${cwd}/out/it/edited`, 'mine');
    writeFileSync(`${cwd}/p.yaml`, 'stages: { it: { uses: exec, with: { command: "true" } } }');
    await mbqp(['run', 'p.yaml', '--artifacts-dir', 'out'], { cwd });
    expect(['old', 'edited'].map((name) => existsSync(`${cwd}/out/it/${name}`))).toEqual([false, true]);
  });
});

test('what is ignored in a folder of files neither arrives nor reruns anything', async () => {
  const files = { 'src/a.py': '', 'src/run.log': '', 'src/keep.log': '', 'src/data/big': '' };
  const options = { command: 'find src -type f | sort > seen', files: 'src', outputs: 'seen' };
  const own = one({ ...options, ignore: ['*.log', '!keep.log', 'data/'] }, files);
  await own.ran();
  expect(own.lines('out/it/seen')).toEqual(['src/a.py', 'src/keep.log']);
  mkdirSync(own.path('src/__pycache__'));
  for (const name of ['__pycache__/a.pyc', 'a.py~', '.a.py.swp', '#a.py#', 'run.log'])
    writeFileSync(own.path(`src/${name}`), 'x');
  symlinkSync('nowhere', own.path('src/.#a.py'));
  expect(await own.ran()).toEqual({ it: 0 });
  symlinkSync('nowhere', own.path('src/b.py'));
  const { exitCode, stderr } = await own.start('run');
  expect([exitCode, stderr]).toEqual([
    2,
    expect.stringMatching(/p.yaml:\d+:\d+: .*src\/b.py: is a link that leads nowhere/),
  ]);
});

test("a script's metrics reach tasks.csv, and the report averages them over seeds and plots them", async () => {
  // Seed 1 of rate 1 is the best single trial, and rate 2 the best on average.
  const script = `const { rate, seed } = process.env;
    const loss = { 1: [0, 10], 2: [3, 5], 4: [7, 7] }[rate][seed - 1];
    console.log(JSON.stringify({ loss, test: { score: -loss }, taskSeconds: 1, mode: 'quick' }));`;
  const fit = {
    uses: 'exec',
    with: { command: `"${process.execPath}" fit.js > m.json`, files: 'fit.js', metrics: 'm.json' },
    matrix: { 'vars.rate': [1, 2, 4], 'vars.seed': [1, 2] },
  };
  const report = { uses: 'report', inputs: { metrics: 'fit' }, with: { minimise: 'loss' } };
  const own = project({ stages: { fit, report } }, { 'fit.js': script });
  expect((await own.start('run')).stdout).toContain('report: By loss, the best setting is vars.rate=2');
  expect(csvParse(own.text('out/fit/tasks.csv'))[1]).toMatchObject({
    loss: '10',
    'test.score': '-10',
    'reported-taskSeconds': '1',
    mode: 'quick',
  });
  const rows = csvParse(own.text('out/tables/metrics-1.csv'));
  expect(rows.map((row) => [row['vars.rate'], row.seeds, row.loss])).toEqual([
    ['1', '2', '5'],
    ['2', '2', '4'],
    ['4', '2', '7'],
  ]);
  expect(Number(rows[1].loss_sd)).toBeCloseTo(Math.SQRT2);
  expect(own.text('out/report.html')).toContain('By loss, the best setting is vars.rate=2 (4 ± 1.4).');
  expect(own.text('out/plots/metrics-1-1-loss-by-vars_rate.svg').match(/<circle/g)).toHaveLength(3);
});
