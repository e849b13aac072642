import { execa } from 'execa';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeEach, expect, test } from 'vitest';
import { formatLp } from '../../src/formats/lp/writer.js';
import { executable, folderWith, mbqpJson, need, root } from '../support/environment.js';
import { familyInstance } from '../support/problems.js';
import { isRunning, until } from '../support/projects.js';

const cwd = folderWith({
  'binary.lp': formatLp(familyInstance('cqkp', 60)),
  'mixed.lp': formatLp(familyInstance('portfolio', 30)),
  'small.lp': 'min\n 3 x + y + [ 2 y ^ 2 ] / 2\nst\n 4 x + y >= 2\nbin\n x\nend',
  'p.yaml': `stages:
  data: { uses: generate, with: { family: cbqp, variables: 30, train: 2 } }
  samples: { uses: solver-pool, inputs: { instance: data }, with: { iterations: 300 } }
  model: { uses: train, inputs: { samples: samples }, with: { loss: wce, width: 8, epochs: 1, threads: 2 } }`,
  'program.mjs': `import { readProblem, solve } from '${pathToFileURL(join(root, 'dist/index.js'))}';
const solving = solve(readProblem('binary.lp'), { iterations: 3000, threads: 2 });
console.log(await solving.then(({ status }) => status, ({ message }) => message));`,
});

const capped = (args, script = '', kilobytes = 4e6) =>
  execa('sh', ['-c', `ulimit -v ${kilobytes}; exec "$@" ${script}`, 'sh', process.execPath, ...args], {
    cwd,
    reject: false,
  });
const mbqpCapped = (line, ...rest) => capped([executable, ...line.split(' ')], ...rest);

beforeEach((context) => {
  if (process.platform !== 'linux') context.skip('only Linux enforces a cap on virtual memory');
});

test.each([
  'solve binary.lp --iterations 3000 --threads 4',
  'solve mixed.lp --iterations 100 --threads 4',
  'solve small.lp --solver highs',
])('"%s" finds under a cap of 4 GB what it finds without', async (line) => {
  const { stdout, stderr, exitCode } = await mbqpCapped(`${line} --json`);
  expect(exitCode, stderr).toBe(0);
  expect(JSON.parse(stdout).solution).toEqual((await mbqpJson(line.split(' '), { cwd })).solution);
});

test.each([
  'run p.yaml',
  'wind layout hawaii/oahu-north --boundary circle:1500 --count 4 --time-limit 0.5 --threads 2',
])('"%s" works under the cap', async (line) => {
  const { exitCode, stderr } = await mbqpCapped(line);
  expect(exitCode, stderr).toBe(0);
});

test('a cap of 2 GB is enough for 4 threads', async () => {
  const { exitCode, stderr } = await mbqpCapped('solve mixed.lp binary.lp --iterations 30 --threads 4', '', 2e6);
  expect(exitCode, stderr).toBe(0);
});

test('the cap allows xz, standard input and a further descriptor, and bad input keeps its exit code', async (context) => {
  need(context, !(await execa('xz', ['-k', 'binary.lp'], { cwd, reject: false })).failed, 'xz');
  await mbqpCapped('solve - --format lp --iterations 3000 --out /dev/fd/4', '< binary.lp.xz 4> best.sol');
  expect(await mbqpJson(['check', 'binary.lp', 'best.sol'], { cwd })).toMatchObject({ feasible: true });
  for (const missing of ['missing.lp', 'data/fd/77', '/dev/fd/77'])
    expect((await mbqpCapped(`solve ${missing} --format lp`)).exitCode).toBe(2);
});

test.each([
  ['SIGINT', 0],
  ['SIGKILL', undefined],
])('%s ends a solve under the cap', async (signal, exitCode) => {
  const running = mbqpCapped('solve binary.lp --time-limit 3600');
  await new Promise((resolve) => running.stderr.once('data', resolve));
  const child = readFileSync(`/proc/${running.pid}/task/${running.pid}/children`, 'utf8').trim();
  expect(isRunning(child)).toBe(true);
  running.kill(signal);
  expect((await running).exitCode).toBe(exitCode);
  await until(() => expect(isRunning(child)).toBe(false));
});

test('the library works, or names the flag with which it does', async () => {
  const flag = '--disable-wasm-trap-handler';
  expect((await capped(['program.mjs'])).stdout).toMatch(new RegExp(`^feasible$|Start node with ${flag}`));
  expect((await capped([flag, 'program.mjs'])).stdout).toBe('feasible');
});
