import { csvParse } from 'd3-dsv';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { buildProblem, predict, problemFromArrays, readProblem, solve, train, writeProblem } from '../../dist/index.js';
import { problemFilesAt } from '../../src/formats/problem-files.js';
import { fileWith, folderWith, mbqp, mbqpJson, root } from '../support/environment.js';
import { INTEGER_LP, SAMPLES } from '../support/format-samples.js';

const flagsOf = (options = {}) => Object.entries(options).map(([name, value]) => `--${name}=${value}`);
const ring = (nodes) =>
  `${nodes} ${nodes}\n${Array.from({ length: nodes }, (_, k) => `${k + 1} ${((k + 1) % nodes) + 1} 1\n`).join('')}`;
const RINGS = Object.fromEntries([4, 5, 6].map((nodes) => [`graphs/ring${nodes}.txt`, ring(nodes)]));

test.each(Object.entries(SAMPLES))('%s is solved and checked', async (_, { name, text, options, optimum }) => {
  const cwd = folderWith({ [name]: text });
  const flags = flagsOf(options);
  expect(await mbqpJson(['solve', name, ...flags, '--out', 'a.sol'], { cwd })).toMatchObject({ objective: optimum });
  expect(await mbqpJson(['check', name, 'a.sol', ...flags], { cwd })).toMatchObject({ objective: optimum });
});

test('a problem or a solution may come from standard input', async () => {
  const cwd = folderWith({ 'a.json': SAMPLES.bqm.text });
  const { solution } = await mbqpJson(['solve', '-', '--format', 'bqm'], { cwd, input: gzipSync(SAMPLES.bqm.text) });
  expect(solution).toEqual({ 0: -1, 'a b': 1, '(q,(1,2))': 1 });
  const { exitCode, stdout } = await mbqp(['check', 'a.json', '-'], { cwd, input: '0 1\na b -1\n' });
  expect([exitCode, stdout]).toEqual([1, expect.stringContaining('spin (q,(1,2)) is 0, neither -1 nor 1')]);
  await mbqpJson(['convert', '-', 'b.lp', '--format', 'maxcut'], { cwd, input: ring(5) });
  expect((await mbqpJson(['solve', 'b.lp'], { cwd })).objective).toBe(4);
});

test.each([
  ['solve a.txt', /^a\.txt: .*--format bqm, lp/],
  ['solve -', /^stdin: .*--format/],
  ['solve - --format maxcut', /^stdin: the file is empty/],
  ['check - - --format lp', /only one file can be "-"/],
  ['solve a.lp --sense max', /^a\.lp: --sense does not apply to the format lp, only to matrix, orlib or qubo/],
  ['solve a.txt --format maxcut --pick 1', /--pick does not apply/],
  ['solve a.lp --out a.sol.xz', /can be read, but not written/],
])('mbqp %s is refused', async (call, message) => {
  const cwd = folderWith({ 'a.txt': ring(4), 'a.lp': INTEGER_LP });
  const { exitCode, stdout, stderr } = await mbqp([...call.split(' '), '--json'], { cwd, input: '' });
  expect([exitCode, stdout, stderr]).toEqual([2, '', expect.stringMatching(message)]);
});

test.each(['highs', 'cplex'])(
  'integers come back as they were, and start a solve, in the dialect %s',
  async (dialect) => {
    const cwd = folderWith({ 'a.rlp': INTEGER_LP });
    const { solution } = await mbqpJson(['solve', 'a.rlp', '--out', 'a.sol', '--dialect', dialect], { cwd });
    expect(solution).toEqual({ a: 1, n: 3, y: 0 });
    await mbqpJson(['convert', 'a.rlp', 'a.rew'], { cwd });
    const { trace } = await mbqpJson(['solve', 'a.rew', '--start', 'a.sol'], { cwd });
    expect(trace.map(({ objective }) => objective)).toEqual([12]);
  },
);

describe('a folder', () => {
  const namesAt = (names, pattern, format) => {
    const folder = folderWith(Object.fromEntries(names.split(' ').map((name) => [name, ''])));
    return problemFilesAt(join(folder, pattern), format).map((file) => file.slice(folder.length + 1));
  };

  test.each([
    [
      'a.lp a.rew a.lp.xz b.qubo c.opb.bz2 results.csv q.csv model.json notes.txt d.zip',
      '',
      undefined,
      'a.lp b.qubo c.opb.bz2',
    ],
    ['a.lp q.csv', '*', undefined, 'a.lp'],
    ['a.lp q.csv results.csv', '*.csv', undefined, 'q.csv'],
    ['a.lp q.csv q.sol results.csv best-known.csv', '', 'matrix', 'q.csv'],
    ['G1.txt README.txt tai.dat a.lp', '', 'maxcut', 'G1.txt'],
    ['G1 g05_60.0 G1.sol README.md a.lp', '', 'maxcut', 'G1 g05_60.0'],
    ['G1 G2.txt G2.sol', 'G*', 'maxcut', 'G1 G2.txt'],
    ['a.zip', 'a.zip', undefined, 'a.zip'],
  ])('of %s, at %j and as %s, gives %s', (names, pattern, format, expected) => {
    expect(namesAt(names, pattern, format).join(' ')).toBe(expected);
  });

  test('is solved under --format', async () => {
    const cwd = folderWith(RINGS);
    const results = await mbqpJson(['solve', 'graphs', '--format', 'maxcut', '--out-dir', 'out'], { cwd });
    expect(results.map(({ objective }) => objective)).toEqual([4, 4, 6]);
    expect(readdirSync(join(cwd, 'out')).sort()).toEqual(['results.csv', 'ring4.sol', 'ring5.sol', 'ring6.sol']);
  });

  test('is benchmarked under the param format', async () => {
    const cwd = folderWith({ ...RINGS, 'best.csv': 'file,best_known\nring4.txt,4\nring5,8\nring6.txt,6\n' });
    const settings = ['files=graphs', 'format=maxcut', 'bestKnown=best.csv', 'methods=[search]', 'timeLimit=60'];
    const flags = [...settings.map((setting) => `--set=${setting}`), '--until=results'];
    const { artifacts } = await mbqpJson(['run', join(root, 'pipelines/benchmark.yaml'), ...flags], { cwd });
    const runs = csvParse(readFileSync(join(cwd, artifacts.replace(cwd, ''), 'runs.csv'), 'utf8'));
    expect(runs.map((run) => `${run.instance} ${run.primal_gap}`)).toEqual(['ring4 0', 'ring5 0.5', 'ring6 0']);
  });
});

test("a pipeline's solutions have the user's own variables", async () => {
  const cwd = folderWith({
    'in/whole.lp': INTEGER_LP,
    'spins.json': SAMPLES.bqm.text,
    'p.yaml': `stages:
      files: { uses: import, with: { files: [in, spins.json] } }
      runs: { uses: baseline, inputs: { instance: files }, with: { method: search, iterations: 500 } }`,
  });
  await mbqpJson(['run', 'p.yaml'], { cwd });
  const bestOf = (name) => readFileSync(join(cwd, 'artifacts/p/runs', name, 'best.sol'), 'utf8');
  expect(bestOf('whole')).toBe('# Objective value = 12\na 1\nn 3\ny 0\n');
  expect(bestOf('spins')).toContain('\n0 -1\n');
});

describe('the library', () => {
  test('takes the options of reading, and checks them', async () => {
    const file = fileWith('a.txt', SAMPLES.orlib.text);
    expect((await solve(readProblem(file, SAMPLES.orlib.options))).objective).toBe(SAMPLES.orlib.optimum);
    expect(() => readProblem(file, { format: 'orlb' })).toThrow(/readProblem: .*"orlib"/);
    expect(() => readProblem(file, { pik: 1 })).toThrow('Did you mean "pick"?');
  });

  test('shows integers, and none of their bits', async () => {
    const built = buildProblem({
      variables: [
        { name: 'x0', type: 'integer', lower: -9, upper: 9, cost: 7.5 },
        { name: 'x1', type: 'binary', cost: -1 },
      ],
      terms: [['x0', 'x0', 1]],
    });
    const quadratic = { row: [0], column: [0], value: [1] };
    const arrays = { linear: [7.5, -1], isBinary: [0, 1], isInteger: [1, 0], lower: [-9, 0], upper: [9, 1], quadratic };
    expect(problemFromArrays(arrays)).toEqual(built);
    const file = join(folderWith(), 'a.mps');
    writeProblem(file, built);
    const problem = readProblem(file);
    expect(problem.variableNames).toEqual(['x0', 'x1']);
    expect((await solve(problem)).solution).toEqual({ x0: -4, x1: 1 });
    const model = await train([problem], { epochs: 1, collectionTime: 60 });
    expect(Object.keys(await predict(problem, model))).toEqual(['x1']);
  });
});
