import { chmodSync, cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvParse } from 'd3-dsv';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { folderWith, mbqp, need, needShell, root } from '../support/environment.js';
import { project } from '../support/projects.js';

// By hand: a alone gives 13, b 12, c 11, a and b 19, a and c 14, b and c 13. All three are too many.
const LP = 'Maximize\n 3 a + 2 b + c + 10 + [ 8 a * b ] / 2\nSubject To\n two: a + b + c <= 2\nBinary\n a b c\nEnd\n';
const instances = { uses: 'import', with: { files: 'small.lp' } };

/** The search's limit is no longer than a module's, as the longest one ends the primal integral. */
function against(mine, files = {}, more = {}) {
  const search = { uses: 'baseline', inputs: { instance: 'instances' }, with: { method: 'search', timeLimit: 1 } };
  const results = { uses: 'evaluate', inputs: { runs: ['mine', 'search'] } };
  const stages = { instances, search, mine: { inputs: { instance: 'instances' }, ...mine }, results, ...more };
  const own = project({ stages }, { 'small.lp': LP, ...files });
  const scored = async () => {
    const { stdout, stderr, exitCode } = await own.start('run');
    const row = csvParse(own.text('out/runs.csv')).find(({ method }) => method === 'mine');
    return { ...row, task: csvParse(own.text('out/mine/tasks.csv'))[0], stdout, stderr, exitCode };
  };
  return { ...own, scored };
}

describe('an external solver', () => {
  const external = (options, files) =>
    against({ uses: 'external', with: { name: 'mine', timeLimit: 20, ...options } }, files);

  test('has each streamed solution timed, checked and valued by us', async () => {
    const command = `echo '{"solution": {"c": 1}, "objective": 99}'; echo working; sleep 0.3
      echo '{"solution": [1, 1, 1]}'; echo '{"solution": [0.6, 1, 0]}'; echo '{"solution": {"a": 1, "c": true}}'`;
    const own = external({ command });
    const run = await own.scored();
    expect(run).toMatchObject({ objective: '14', reference: '19', status: 'feasible', task: { rejected: '2' } });
    expect(Number(run.primal_gap)).toBeCloseTo(5 / 19);
    expect(Number(run.task.foundAt)).toBeGreaterThan(0.3);
    expect(run.stdout).toContain('row two is 3, above 2');
    expect(own.text('out/mine/small/command.log')).toBe('working\n');
  });

  test.each(['lp', 'mps', 'qplib'])('gets the problem as %s, and may leave a file', async (format) => {
    const command = [
      process.execPath,
      join(root, 'dist/mbqp.js'),
      'solve',
      '{{problem}}',
      '--iterations',
      50,
      '--out',
      '{{solution}}',
    ];
    expect(await external({ command, format }).scored()).toMatchObject({ objective: '19', exitCode: 0 });
  });

  test('gets plain names where the format cannot hold the true ones', async () => {
    const command = 'grep -q x3 $problem; echo x3 1 > $solution';
    const own = external(
      { command, format: 'mps', dialect: 'fixed' },
      { 'small.lp': LP.replaceAll(/\bc\b/g, 'a_long_name') },
    );
    expect((await own.scored()).objective).toBe('11');
    expect(own.text('out/mine/small/best.sol')).toContain('a_long_name 1');
  });

  test('is stopped after its limit, keeping what came in time', async () => {
    const command = 'echo c 1 > a.sol; trap "echo a 1 > a.sol; exit 1" INT; while :; do sleep 0.05; done';
    const run = await external({ command, timeLimit: 1 }).scored();
    expect(run).toMatchObject({ objective: '11', exitCode: 0, task: { wasStopped: 'true', objective: '13' } });
    expect(run.stdout).toContain('came after the time limit');
  });

  test("is told its limit, seed and start, and is charged the start's time", async () => {
    const command = `test "$timeLimit $seed $threads" = "59.5 7 1"; grep -q "^b 1" $start; echo '{"solution": [1, 1, 0]}'
      echo '{"nodes": 12}' > m.json`;
    const first = {
      uses: 'external',
      inputs: { instance: 'instances' },
      with: { name: 'first', command: 'echo b 1 > b.sol; sleep 0.5' },
    };
    const mine = {
      uses: 'external',
      inputs: { instance: 'instances', start: 'first' },
      with: { name: 'mine', command, timeLimit: 60, margin: 0.5, seed: 7, metrics: 'm.json' },
    };
    const run = await against(mine, {}, { first }).scored();
    expect(run).toMatchObject({ objective: '19', task: { nodes: '12' } });
    expect(Number(run.task.foundAt)).toBeGreaterThan(0.5);
    expect(Number(run.primal_integral)).toBeGreaterThan((0.4 * 7) / 19);
    expect(run.stdout).toContain('"mine" goes on from another run');
  });

  test.each([
    ['echo no licence; exit 3', /exited with code 3[^]*no licence/],
    ['echo z 1 > out.sol', /out.sol:1: the problem has no variable "z"/],
    [`echo '{"solution": [1]}'`, /expected a list of 3 numbers/],
  ])('fails for %s', async (command, message) => {
    expect(await external({ command }).scored()).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(message) });
  });

  test('reruns when its executable or its version changes', async () => {
    const plain = external({ command: 'cd .; "$project/solver" $problem' });
    const versioned = external({ command: '$project/solver', version: 'cat version' }, { version: '1' });
    const install = (name) => {
      for (const own of [plain, versioned]) {
        writeFileSync(own.path('solver'), `#!/bin/sh\necho ${name} 1 > a.sol\n`);
        chmodSync(own.path('solver'), 0o755);
      }
    };
    const ran = () => Promise.all([plain, versioned].map(async (own) => (await own.ran('--until', 'mine')).mine));
    install('a');
    expect([await ran(), await ran()]).toEqual([
      [1, 1],
      [0, 0],
    ]);
    install('b');
    expect(await ran()).toEqual([1, 1]);
    writeFileSync(versioned.path('version'), '2');
    expect((await versioned.start('why', 'mine')).stdout).toContain('mine changed from 1 to 2');
    expect((await external({ command: ['no-such-solver'] }).start('run')).stderr).toMatch(
      /p.yaml:\d+.*"no-such-solver" is neither on PATH/,
    );
  });

  test('of the example, CP-SAT, finds the optimum that the search finds', async (context) => {
    needShell();
    const python = process.env.MBQP_ORTOOLS_PYTHON ?? 'python3';
    const { failed } = await execa(python, ['-c', 'import ortools'], { reject: false });
    need(context, !failed, 'a Python with ortools in MBQP_ORTOOLS_PYTHON');
    const cwd = folderWith();
    cpSync(join(root, 'examples/cp-sat'), cwd, {
      recursive: true,
      filter: (path) => !/cp-sat.(venv|cache|artifacts)/.test(path),
    });
    const settings = [`python=${python}`, 'variables=15', 'instances=1', 'timeLimit=30'].flatMap((each) => [
      '--set',
      each,
    ]);
    const { stdout, stderr } = await mbqp(['run', 'cp-sat.yaml', ...settings], { cwd });
    expect(stdout.match(/cp-sat vars.linearization=\d +0.0000 /g), stderr).toHaveLength(2);
  });
});

describe('a module', () => {
  const moduleOf = (body, output = 'run') => ({
    'm.js': `export default { inputs: { instance: 'instance' }, output: '${output}', run({ instance }) { ${body} } };`,
  });
  const returning = (fields, before = '') =>
    against({ uses: './m.js' }, moduleOf(`${before}; return { method: 'mine', timeLimit: 1, ${fields} };`));

  test.each([
    [
      'states a false objective and proof',
      "status: 'optimal', trace: [{ time: 0, objective: -99 }], best: [0, 0, 1]",
      '',
      8 / 19,
    ],
    [
      'states one on the way',
      'trace: [{ time: 0, objective: -99 }, { time: 0.5, objective: -11 }], best: [0, 0, 1]',
      '',
      0.5 + 4 / 19,
    ],
    ['changes the instance', 'trace: [{ time: 0 }], best: [0, 0, 1]', 'instance.linear[2] = -99', 8 / 19],
    [
      'gives each solution',
      'trace: [{ time: 0, x: [0, 1, 0] }, { time: 0.5, x: [1, 1, 1] }, { time: 0.75, x: [0, 0, 1] }]',
      '',
      7 / 19,
    ],
  ])('that %s is scored on its solutions', async (_, fields, before, integral) => {
    const run = await returning(fields, before).scored();
    expect(run).toMatchObject({ status: 'feasible', reference: '19', win: '0' });
    expect(Number(run.primal_integral)).toBeCloseTo(integral, 9);
  });

  test('whose solution is infeasible has none', async () => {
    const run = await returning('trace: [{ time: 0, objective: -20 }], best: [1, 1, 1]').scored();
    expect(run).toMatchObject({ status: 'unknown', objective: '', primal_gap: '1', reference: '19' });
  });

  test.each([
    ['run', 'return { trace: [{}] }', /missing key "method"; missing key "timeLimit"; missing key "time"/],
    ['run', "return { method: 'm', timeLimit: 1, trace: [{ time: 0, objective: 1 }] }", /lacks "best"/],
    ['run', "return { method: 'm', timeLimit: 1, best: [1, 0] }", /"best" must be 3 finite numbers/],
    ['instance', 'return { ...instance, linear: [1, 2, 3] }', /"linear" must be a Float64Array of length 3/],
    [
      'samples',
      'return { problem: instance, positives: [{ x: [1, 1, 1] }], negatives: [] }',
      /positives is infeasible: row two/,
    ],
    ['relaxation', 'return { point: { x: [0, NaN, 0], reducedCosts: [0, 0, 0] } }', /"x" must be 3 finite numbers/],
    ['fix-ratio', 'return { value: 70 }', /"value" must be at most 1/],
    ['model', 'return {}', /names no loss/],
    ['data', 'return { loss: NaN }', /"loss" is NaN/],
  ])('that gives a faulty %s is blamed: %s', async (output, body, message) => {
    const stages = { instances, mine: { uses: './m.js', inputs: { instance: 'instances' } } };
    const { stderr, exitCode } = await project({ stages }, { 'small.lp': LP, ...moduleOf(body, output) }).start('run');
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(new RegExp(`m.js: .*${message.source}`))]);
  });
});
