import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { runGuarded } from '../../../src/base/processes/guarded-process.js';
import { parseLp } from '../../../src/formats/lp/reader.js';
import { formatLp } from '../../../src/formats/lp/writer.js';
import { relaxWith } from '../../../src/methods/common/relaxation.js';
import { gradientAt, objectiveAt } from '../../../src/problem/evaluate.js';
import { loadSolver, PROGRAM_NAMES } from '../../../src/solvers/registry.js';
import { folderWith, mbqp, mbqpJson, needShell } from '../../support/environment.js';
import { familyInstance } from '../../support/problems.js';
import { needSolver, solve } from '../../support/solvers.js';
import { isAlive, quoted, SETTING, waitFor, waitForText, wrapperFor } from './wrappers.js';

afterEach(() => vi.unstubAllEnvs());

describe.each(PROGRAM_NAMES)('%s', (name) => {
  let program;
  beforeEach(async (context) => void (program = await needSolver(context, name)));
  const use = (body) => vi.stubEnv(SETTING[name], wrapperFor(name, program, body));
  const small = familyInstance('cqkp', 30);
  const pipeline = (variables, timeLimit) => `stages:
  data: { uses: generate, with: { family: cbqp, variables: ${variables}, test: 1 } }
  runs: { uses: baseline, inputs: { instance: data }, with: { method: solver, solver: ${name}, timeLimit: ${timeLimit} } }`;

  test('takes a warm start, threads, a seed and parameters, as its log shows', async () => {
    const { x } = await solve('search', small);
    const parameters =
      name === 'scip' ? { 'heuristics/undercover/fixingalts': 'ln', 'presolving/maxrounds': 0 } : { Presolve: 0 };
    const { log, status } = await solve(name, small, {}, { start: x, threads: 2, seed: 77 }, { parameters });
    const expected = {
      scip: [
        /feasible solution given by solution candidate storage/,
        /Running 2 independent SCIP/,
        /presolving \([01] rounds/,
      ],
      gurobi: [/Loaded user MIP start/, /Threads to value 2/, /Seed to value 77/, /Presolve to value 0/],
    };
    for (const pattern of expected[name]) expect(log).toMatch(pattern);
    expect(status).toBe('optimal');
  });

  test('goes another way under another seed', async () => {
    const paths = new Set();
    for (const seed of [1, 2, 3]) {
      const { incumbents } = await solve(name, familyInstance('qmkp', 40), { iterations: 1 }, { seed });
      paths.add(String(incumbents.map(({ objective }) => objective)));
    }
    expect(paths.size).toBeGreaterThan(1);
  });

  test('refuses a parameter that it does not have', async () => {
    await expect(solve(name, small, {}, {}, { parameters: { 'no/such': 1 } })).rejects.toThrow(/no\/such/);
  });

  test("is sent no fixed variable and none of the user's names", async () => {
    const copy = join(folderWith(), 'sent.lp');
    use(`cp model.lp ${quoted(copy)}; exec $REAL`);
    const problem = parseLp(
      'max\n 2 e1 + quadobjvar + 5 $(a) + [ 2 e1 * $(a) ] / 2\nbounds\n $(a) = 1\nbin\n e1 quadobjvar $(a)\nend',
      'a.lp',
    );
    expect((await solve(name, problem)).objective).toBe(9);
    expect(parseLp(readFileSync(copy, 'utf8'), copy).variableNames).toEqual(['x0', 'x1']);
  });

  test('gives a local solution of the relaxation', async () => {
    const problem = familyInstance('cbqp', 40);
    const { point } = await relaxWith(await loadSolver(name), problem, {
      budget: new Budget({ seconds: 60 }),
      seed: 0,
    });
    const gradient = [...gradientAt(problem, point.x)];
    expect(point.x.reduce((sum, value) => sum + value)).toBeCloseTo(9, 4);
    expect(Math.max(...gradient.filter((_, k) => point.x[k] > 1e-3))).toBeLessThanOrEqual(
      Math.min(...gradient.filter((_, k) => point.x[k] < 0.999)) + 1,
    );
  });

  test.each([
    ['a crash', 'echo "about to fall"; kill -SEGV $$', /was ended by SIGSEGV[^]*about to fall/],
    ['a kill', 'kill -KILL $$', /was ended by SIGKILL, perhaps for lack of memory/],
    ['silence', 'exit 0', /gave no result and exited with code 0, and printed nothing/],
    [
      'garbled solutions',
      `$REAL | sed -u -e 's/^x[0-9]* .*/x0 many/' -e 's/"solution": ./&?/'`,
      /output could not be read/,
    ],
    [
      'solutions that break a row',
      `$REAL | sed -u -e '/^x[0-9]/d' -e '/"solution"/s/1\\.0/0.0/g'`,
      /gave none that is feasible/,
    ],
  ])('fails clearly on %s', async (_, body, message) => {
    use(body);
    await expect(solve(name, small)).rejects.toThrow(message);
  });

  test('keeps its incumbents when it hangs and the watchdog kills it', async () => {
    const file = join(folderWith(), 'hung');
    const mark = quoted(file);
    // The first solve is frozen as it prints an incumbent.
    const incumbent = name === 'scip' ? '^[A-Za-z*] *[0-9.]+s\\|' : '"solution"';
    use(`if [ -e ${mark} ]; then exec $REAL; fi; touch ${mark}
$REAL | while IFS= read -r line; do echo "$line"; if [[ $line =~ ${incumbent.replaceAll('"', '\\"').replace(' ', '\\ ')} ]]; then echo frozen > ${mark}; kill -STOP 0; fi; done`);
    const problem = familyInstance('cbqp', 70);
    const budget = new Budget({ seconds: 1000 });
    const solving = solve(name, problem, {}, { budget });
    await waitForText(file, 'frozen');
    budget.charge(2000);
    const { status, statistics, incumbents } = await solving;
    expect([status, statistics.watchdog]).toEqual(['feasible', 'killed']);
    expect(incumbents[0].time).toBeLessThan(1000);
    for (const { x, objective } of incumbents) expect(objectiveAt(problem, x)).toBe(objective);
  });

  test.each(['SIGKILL', 'SIGINT'])(
    'does not outlive a runner that gets %s, nor do its children or files',
    async (signal) => {
      const cwd = folderWith({ 'p.yaml': pipeline(150, 3600) });
      const note = join(cwd, 'note');
      const wrapper = wrapperFor(name, program, `sleep 3600 & echo "$$ $! $PWD" > ${quoted(note)}; exec $REAL`);
      const runner = mbqp(['run', 'p.yaml'], { cwd, env: { [SETTING[name]]: wrapper } });
      await waitFor(() => expect(readFileSync(note, 'utf8')).toMatch(/\n$/));
      const [solver, child, folder] = readFileSync(note, 'utf8').trim().split(' ');
      expect([await isAlive(solver), await isAlive(child)]).toEqual([true, true]);
      runner.kill(signal);
      await runner;
      await waitFor(async () =>
        expect([await isAlive(solver), await isAlive(child), existsSync(folder)]).toEqual([false, false, false]),
      );
    },
  );

  test('in a pipeline: a failure is not cached, the version is in the key, and the log is an artifact', async () => {
    const cwd = folderWith({ 'p.yaml': pipeline(20, 30) });
    const env = (wrapper) => ({ cwd, env: { [SETTING[name]]: wrapper } });
    expect(await mbqp(['run', 'p.yaml'], env(wrapperFor(name, program, 'exit 3')))).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('exited with code 3'),
    });
    const { stages, artifacts } = await mbqpJson(['run', 'p.yaml'], { cwd });
    expect(stages.runs.ran).toBe(1);
    const logs = name === 'scip' ? ['solver-linear.log', 'solver-nonlinear.log'] : ['solver.log'];
    expect(readdirSync(join(artifacts, 'runs/cbqp-test-001'))).toEqual(['best.sol', ...logs]);
    const newer = wrapperFor(name, program, '');
    writeFileSync(newer, `#!/bin/sh\necho "${name === 'scip' ? 'SCIP' : 'Gurobi'} version 99.0.0"\n`);
    const { tasks } = await mbqpJson(['run', 'p.yaml', '--dry-run'], env(newer));
    expect(tasks[0].reason).toMatch(new RegExp(`^${name} changed from ${program.version} .* to 99.0.0`));
  });

  test('when missing, stops the run at planning with the command that mends it', async () => {
    const cwd = folderWith({ 'p.yaml': pipeline(20, 1) });
    const bare = { cwd, env: { PATH: cwd, MBQP_HOME: cwd, [SETTING[name]]: '' } };
    expect(await mbqp(['run', 'p.yaml'], bare)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(`^p.yaml:3:3: .*"mbqp solvers install ${name}"`),
    });
    expect(readdirSync(cwd)).toEqual(['p.yaml']);
    expect((await mbqpJson(['doctor'], bare)).solvers[name]).toEqual({
      found: false,
      advice: expect.stringContaining('solvers install'),
    });
    expect((await mbqpJson(['doctor'])).solvers[name]).toMatchObject({ found: true, version: program.version });
  });

  test('on Ctrl-C, solve still writes the best solution so far', async () => {
    const cwd = folderWith({ 'a.lp': formatLp(familyInstance('cbqp', 100)) });
    const note = join(cwd, 'note');
    const wrapper = wrapperFor(name, program, `exec $REAL > >(trap '' INT; tee ${quoted(note)})`);
    const child = mbqp(['solve', 'a.lp', '--solver', name, '--time-limit', '3600', '--out', 'a.sol'], {
      cwd,
      env: { [SETTING[name]]: wrapper },
    });
    await waitFor(() => expect(readFileSync(note, 'utf8')).toMatch(/primalbound|"solution"/));
    child.kill('SIGINT');
    expect((await child).exitCode).toBe(0);
    expect((await mbqpJson(['check', 'a.lp', 'a.sol'], { cwd })).feasible).toBe(true);
  });
});

test('a scip on PATH is used before the installed one', async (context) => {
  const folder = join(wrapperFor('scip', await needSolver(context, 'scip'), 'exec $REAL', 'scip'), '..');
  const { solvers } = await mbqpJson(['doctor'], { env: { PATH: `${folder}:${process.env.PATH}`, MBQP_SCIP: '' } });
  expect(solvers.scip.origin).toBe(`${folder}/scip (PATH)`);
});

test("SCIP's two formulations differ, and its parameters cannot smuggle in others", async (context) => {
  await needSolver(context, 'scip');
  const problem = familyInstance('cbqp', 25);
  const logOf = async (formulation) => (await solve('scip', problem, { iterations: 1 }, {}, { formulation })).log;
  expect(await logOf('linear')).toMatch(/constraints of type <and>/);
  expect(await logOf('nonlinear')).toMatch(/constraints of type <nonlinear>/);
  await expect(solve('scip', problem, {}, {}, { parameters: { 'limits/gap': '0\nlimits/nodes = 1' } })).rejects.toThrow(
    /line break/,
  );
});

test("SCIP's Ipopt keeps away from METIS, and a SCIP without Ipopt still solves", async (context) => {
  const program = await needSolver(context, 'scip');
  const problem = familyInstance('cbqp', 20);
  vi.stubEnv(SETTING.scip, wrapperFor('scip', program, 'echo print_user_options yes >> ipopt.opt; exec $REAL'));
  const log = [];
  const settings = { parameters: { 'nlpi/ipopt/print_level': 5 }, onLog: (line) => log.push(line) };
  await relaxWith(await loadSolver('scip', settings), problem, { budget: new Budget({ seconds: 60 }), seed: 0 });
  expect(log.join('\n')).toMatch(/mumps_pivot_order = 2 /);

  const withoutIpopt = `sed -i s,/optfile,/absent, mbqp.set; $REAL 2>&1 | sed -u s,/absent,/optfile,`;
  vi.stubEnv(SETTING.scip, wrapperFor('scip', program, withoutIpopt));
  expect(await solve('scip', problem)).toMatchObject({
    status: 'optimal',
    log: expect.stringContaining('unknown parameter <nlpi/ipopt/optfile>'),
  });
});

test("the size limit of Gurobi's free licence is a failure that names another solver", async (context) => {
  await needSolver(context, 'gurobi');
  const { licence } = (await mbqpJson(['doctor'])).solvers.gurobi;
  context.skip(!licence?.startsWith('Restricted'), 'this licence has no size limit');
  await expect(solve('gurobi', familyInstance('cbqp', 300))).rejects.toThrow(/too large.*300 variables.*"scip"/);
});

test('a program that ignores the watchdog is killed', async () => {
  needShell();
  const command = ['/bin/sh', '-c', 'trap "" INT; echo deaf; sleep 3600'];
  const budget = new Budget({ seconds: 1000 });
  const ending = await runGuarded({ command, budget, onLine: () => budget.charge(2000) });
  expect(ending).toEqual({ by: 'watchdog', description: expect.stringContaining('SIGKILL') });
});

test("SCIP's nonlinear formulation needs little memory for a wind farm's many products", async (context) => {
  const program = await needSolver(context, 'scip');
  vi.stubEnv(SETTING.scip, wrapperFor('scip', program, 'ulimit -v 1200000; exec $REAL'));
  const log = [];
  const { own } = await loadSolver('scip', {
    formulation: 'nonlinear',
    parameters: { 'misc/usesymmetry': 0, 'limits/nodes': 1 },
    onLog: (line) => log.push(line),
  });
  await own.rens.solve(familyInstance('wflop', 400), { budget: new Budget({}), seed: 0 });
  expect(log.join('\n')).toMatch(/node limit reached/);
});
