import { execa } from 'execa';
import {
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as library from '../../dist/index.js';
import { formatLp } from '../../src/formats/lp/writer.js';
import { executable, folderWith, mbqp, need, needShell, root } from '../support/environment.js';
import { familyInstance } from '../support/problems.js';
import { until } from '../support/projects.js';

const PICK = 'max\n 3 a + 2 b\nst\n one: a + b <= 1\nbin\n a b\nend\n';
const NONE = PICK.replace('<= 1', '>= 5');
const SOLUTION = '# Objective value = 3\na 1\nb 0\n';
const PIPELINE = 'stages: { a: { uses: exec, with: { command: "echo 1 > n", outputs: n } } }';

function scene(files = {}) {
  needShell();
  const cwd = folderWith({ 'pick.lp': PICK, 'p.yaml': PIPELINE, ...files });
  const path = (name) => join(cwd, name);
  const options = { cwd, reject: false, stripFinalNewline: false, env: { NODE: process.execPath, MAIN: executable } };
  return {
    cwd,
    path,
    text: (name) => readFileSync(path(name), 'utf8'),
    sh: (text) => execa('sh', ['-c', `mbqp() { "$NODE" "$MAIN" "$@"; }; ${text}`], options),
  };
}

describe('a file that the user names', () => {
  test.each([
    ['mbqp solve pick.lp --out', 'x.sol', SOLUTION],
    ['mbqp solve pick.lp --solver highs --log', 'x.log', ''],
    ['mbqp convert pick.lp', 'x.mps', 'ENDATA'],
    ['mbqp graph p.yaml --out', 'x.dot', 'digraph'],
    ['mbqp wind fit hawaii/oahu-north --out', 'x.json', 'mbqp-climate'],
  ])('by "%s" is written through a link, and keeps its mode', async (command, name, content) => {
    const { path, text, sh } = scene({ 'kept/real': 'earlier' });
    chmodSync(path('kept/real'), 0o640);
    symlinkSync('kept/real', path(name));
    expect(await sh(`${command} ${name}`)).toMatchObject({ exitCode: 0 });
    expect([lstatSync(path(name)).isSymbolicLink(), statSync(path('kept/real')).mode & 0o777]).toEqual([true, 0o640]);
    expect(text('kept/real')).toContain(content);
    expect([text('kept/real').includes('earlier'), readdirSync(path('kept'))]).toEqual([false, ['real']]);
  });

  test('by the library keeps its other names, may be a link to nothing yet, and may have the longest name', () => {
    const { path, text } = scene({ 'one.lp': 'earlier' });
    linkSync(path('one.lp'), path('two.lp'));
    symlinkSync('later.lp', path('link.lp'));
    const long = `${'n'.repeat(252)}.lp`;
    for (const name of ['one.lp', 'link.lp', long])
      library.writeProblem(path(name), library.readProblem(path('pick.lp')));
    for (const name of ['two.lp', 'later.lp', long]) expect(text(name)).toMatch(/^Maximize/m);
  });

  test('may be a pipe, a descriptor, or a device that two outputs share', async () => {
    const { path, text, sh } = scene();
    await sh('mkfifo pipe; cat pipe > got & mbqp solve pick.lp --out pipe; wait');
    await sh('mbqp solve pick.lp --out /dev/fd/3 3> third');
    expect([text('got'), text('third'), lstatSync(path('pipe')).isFIFO()]).toEqual([SOLUTION, SOLUTION, true]);
    symlinkSync('/dev/null', path('nowhere'));
    expect((await sh('mbqp solve pick.lp --out nowhere --log nowhere')).exitCode).toBe(0);
    expect(lstatSync(path('nowhere')).isSymbolicLink()).toBe(true);
  });

  test('has standard output to itself, and adds to a file that is being appended to', async () => {
    const { path, text, sh } = scene({ all: 'first\n' });
    symlinkSync('/dev/stdout', path('shown'));
    expect((await sh('mbqp solve pick.lp --out shown')).stdout).toBe(SOLUTION);
    await sh('mbqp solve pick.lp --out shown >> all');
    expect(text('all')).toBe(`first\n${SOLUTION}`);
    expect((await sh('mbqp solve pick.lp --out shown --json')).exitCode).toBe(2);
    const copy = 'mbqp cache export p --out shown | mbqp cache import /dev/stdin --cache-dir other';
    expect((await sh(`mbqp run p.yaml && ${copy}`)).stdout).toContain('Added 1 of its 1 tasks');
  });

  test('keeps what it held if there is no room for the new content', async () => {
    const { text, sh } = scene({ 'large.lp': formatLp(familyInstance('cbqp', 100)), 'real.mps': 'earlier' });
    const { exitCode } = await sh('ln -s real.mps x.mps; ulimit -f 4; mbqp convert large.lp x.mps');
    expect([exitCode, text('real.mps')]).toEqual([1, 'earlier']);
  });

  test.each([
    'ln -s pick.lp x; mbqp solve pick.lp --out x',
    'ln pick.lp x; mbqp solve pick.lp --log x',
    'ln -s . here; mbqp convert pick.lp here/pick.lp',
    'mbqp solve - --format lp --out pick.lp < pick.lp',
    'mkdir out; ln -s ../pick.lp out/pick.sol; mbqp solve pick.lp --out-dir out',
    'ln -s new.sol x; mbqp solve pick.lp --out new.sol --log x',
  ])('is not an input or another output: %s', async (script) => {
    const { text, sh } = scene();
    expect(await sh(script)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('would be overwritten') });
    expect(text('pick.lp')).toBe(PICK);
  });
});

test.each([
  'run p.yaml --cache-dir s3://team/cache',
  'run p.yaml --artifacts-dir me@server:/results',
  'run p.yaml --read-cache gs://team/cache',
  'run p.yaml --cache-dir=~/cache',
  'run p.yaml --cache-dir=~anna/cache',
  'run p.yaml --artifacts-dir me@server:results',
  'run p.yaml --artifacts-dir=',
  'cache import a.tar.gz --cache-dir file:///cache',
  'solve pick.lp --out-dir s3://team/solutions',
  'convert pick.lp s3://team/pick.mps',
])('"mbqp %s" is refused, and makes no folder', async (line) => {
  const { cwd } = scene();
  const { exitCode, stderr } = await mbqp(line.split(' '), { cwd });
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/URL|~ that no shell|empty text/)]);
  expect(readdirSync(cwd)).toEqual(['p.yaml', 'pick.lp']);
});

test('the library refuses a URL too', async () => {
  const { path } = scene();
  await expect(library.runPipeline(path('p.yaml'), { cacheDir: 's3://team/cache' })).rejects.toThrow('is a URL');
  expect(() => library.writeProblem('s3://team/a.lp', library.readProblem(path('pick.lp')))).toThrow('is a URL');
});

test('"--out -" is standard output, which takes one solution alone', async () => {
  const { cwd, sh } = scene({ 'none.lp': NONE });
  expect(await sh('mbqp solve - --format lp --out - < pick.lp')).toMatchObject({ exitCode: 0, stdout: SOLUTION });
  expect(await sh('mbqp solve none.lp --out -')).toMatchObject({ exitCode: 1, stdout: '' });
  expect(await sh('mbqp solve pick.lp none.lp --out -')).toMatchObject({ exitCode: 2, stdout: '' });
  expect(readdirSync(cwd)).toEqual(['none.lp', 'p.yaml', 'pick.lp']);
});

test('an archive goes through a pipe', async () => {
  const script = 'mbqp run p.yaml && mbqp cache export p.yaml --out - | mbqp cache import - --cache-dir other';
  expect((await scene().sh(script)).stdout).toContain('Added 1 of its 1 tasks');
});

test("verify and gc leave the user's files in a folder that only looks like a cache", async () => {
  const files = { 'data/v1/runs/first/table.csv': 'mine', 'data/v1/runs/NOTES': 'mine' };
  const { text, sh } = scene(files);
  const script = 'mbqp cache verify --cache-dir data && mbqp cache gc --cache-dir data';
  expect(await sh(script)).toMatchObject({ exitCode: 0 });
  expect(Object.keys(files).map(text)).toEqual(['mine', 'mine']);
});

describe('a pipeline that is named after its file', () => {
  test.each(['a\\b.yaml', 'a\tb.yaml'])('has a sound history, if that is %j', async (name) => {
    const { cwd } = scene({ [name]: PIPELINE });
    const lines = [`run ${name}`, `restore ${name} 1`, 'cache verify'];
    for (const line of lines) expect(await mbqp(line.split(' '), { cwd }), line).toMatchObject({ exitCode: 0 });
  });

  test('is refused if its artifacts folder would be the project', async () => {
    const { cwd } = scene({ '...yaml': PIPELINE });
    const { exitCode, stderr } = await mbqp(['run', '...yaml'], { cwd });
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('give the pipeline a "name"')]);
    expect(await mbqp(['cache', 'verify'], { cwd })).toMatchObject({ exitCode: 0 });
  });
});

describe('an earlier solution', () => {
  test('is renamed when its problem has none, or cannot be read', async () => {
    const { path, text, sh } = scene({ 'in/a.lp': PICK, 'in/b.lp': PICK, 'in/c.lp': PICK });
    await sh('mbqp solve in --out-dir out');
    writeFileSync(path('in/a.lp'), NONE);
    writeFileSync(path('in/b.lp'), 'max\n a +');
    await sh('mbqp solve in --out-dir out');
    expect(readdirSync(path('out'))).toEqual(['a.sol.old', 'b.sol.old', 'c.sol', 'results.csv']);
    expect(text('out/a.sol.old')).toBe(SOLUTION);
  });

  test('of a skipped file stays, unless the file is newer', async () => {
    const hard = formatLp(familyInstance('cqkp', 200));
    const solutions = { 'out/c.sol': SOLUTION, 'out/d.sol': SOLUTION };
    const { cwd, path } = scene({ 'in/a.lp': PICK, 'in/b.lp': hard, 'in/c.lp': PICK, 'in/d.lp': PICK, ...solutions });
    const changedAt = statSync(path('in/d.lp')).ctimeMs / 1000;
    utimesSync(path('out/c.sol'), changedAt + 60, changedAt + 60);
    utimesSync(path('out/d.sol'), changedAt - 60, changedAt - 60);
    const running = mbqp(['solve', 'in', '--time-limit', '1000', '--out-dir', 'out'], { cwd });
    running.stderr.once('data', () => running.kill('SIGINT'));
    await running;
    expect(readdirSync(path('out')).filter((name) => /^[cd]/.test(name))).toEqual(['c.sol', 'd.sol.old']);
  });

  test('is renamed before the next file is begun, and takes no name that is in use', async () => {
    const hard = formatLp(familyInstance('cqkp', 200));
    const files = { 'in/a.lp': NONE, 'in/b.lp': hard, 'out/a.sol': SOLUTION, 'out/a.sol.old': 'mine' };
    const { cwd, path, text } = scene(files);
    const running = mbqp(['solve', 'in', '--time-limit', '1000', '--out-dir', 'out'], { cwd });
    await until(() => expect(existsSync(path('out/a.sol'))).toBe(false)).finally(() => running.kill('SIGKILL'));
    await running;
    expect([text('out/a.sol.old'), text('out/a.sol~2.old')]).toEqual(['mine', SOLUTION]);
  });

  test('is renamed under --out too, unless it is the start', async () => {
    const { path, text, sh } = scene({ 'none.lp': NONE, 'x.sol': SOLUTION });
    await sh('mbqp solve none.lp --start x.sol --out x.sol');
    expect(text('x.sol')).toBe(SOLUTION);
    await sh('mbqp solve none.lp --out x.sol');
    expect([existsSync(path('x.sol')), text('x.sol.old')]).toEqual([false, SOLUTION]);
  });
});

describe('when there is no room', () => {
  test.for([
    ['mbqp solve pick.lp --out pick.sol > full', /^standard output cannot be written: .*no space/m],
    ['mbqp solve pick.lp --out-dir . --json > full', /^standard output cannot be written/m],
    ['mbqp solve pick.lp --out pick.sol 2> full', /^$/],
    ['mbqp solve pick.lp --out pick.sol --solver highs --log full', /^full: cannot be written: the disk is full/m],
  ])('"%s" fails in plain words, and still writes the solution', async ([script, message], context) => {
    const { path, text, sh } = scene();
    need(context, existsSync('/dev/full'), '/dev/full');
    symlinkSync('/dev/full', path('full'));
    const { exitCode, stderr } = await sh(script);
    expect([exitCode, stderr, text('pick.sol')]).toEqual([1, expect.stringMatching(message), SOLUTION]);
    expect(stderr.length).toBeLessThan(500);
  });

  test('output that is cut short is a failure', async () => {
    const { exitCode, stderr } = await scene().sh('ulimit -f 4; mbqp schema > schema.json');
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/^standard output cannot be written.*\n$/)]);
  });
});

test('an error that nothing catches ends in its message alone', async () => {
  const { sh } = scene({
    'fault.cjs': "process.once('beforeExit', () => Promise.reject(new Error('out of the blue')));",
  });
  const result = await sh('export NODE_OPTIONS="--require ./fault.cjs"; mbqp runs');
  expect(result).toMatchObject({ exitCode: 1, stderr: 'out of the blue\n' });
});

test("an error that the library's user does not catch shows no page of source", async () => {
  const program = `import { readProblem } from '${join(root, 'dist/index.js')}'; readProblem('missing.lp');`;
  const { stderr } = await scene({ 'main.mjs': program }).sh('"$NODE" main.mjs');
  expect(stderr).toContain('missing.lp: no such file');
  expect(Math.max(...stderr.split('\n').map((line) => line.length))).toBeLessThan(400);
});
