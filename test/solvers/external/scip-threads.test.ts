import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { loadSolver } from '../../../src/solvers/registry.js';
import { skipTime } from '../../support/clock.js';
import { folderWith } from '../../support/environment.js';
import { familyInstance } from '../../support/problems.js';
import { needSolver, solve } from '../../support/solvers.js';
import { quoted, SETTING, waitForText, wrapperFor } from './wrappers.js';

let program;
beforeEach(async (context) => void (program = await needSolver(context, 'scip')));
afterEach(() => vi.unstubAllEnvs());

const use = (body) => vi.stubEnv(SETTING.scip, wrapperFor('scip', program, body));
const inSecondProcess = (body) => use(`if grep -q permutationseed mbqp.set; then ${body}; fi; exec $REAL`);
const small = familyInstance('cqkp', 15);

test('needs no concurrent solve, and gives each process its own seed', async () => {
  const folder = folderWith();
  use(`cp mbqp.set ${quoted(folder)}/$$; sed -u 's/^concurrentopt/quit/' | $REAL`);
  const { status, objective, warning } = await solve('scip', small, undefined, { threads: 2 });
  expect([status, objective, warning]).toEqual(['optimal', (await solve('search', small)).objective, undefined]);
  const seeds = readdirSync(folder).map(
    (name) => /randomseedshift = \d+/.exec(readFileSync(join(folder, name), 'utf8'))[0],
  );
  expect(new Set(seeds).size).toBe(2);
});

test('times a solution when its process found it, and not when the last one ends', async () => {
  const budget = new Budget({ iterations: 5000 });
  const folder = folderWith();
  const [log, go] = ['log', 'go'].map((name) => join(folder, name));
  // The first process starts a minute after the other has ended its solve.
  use(`if grep -q permutationseed mbqp.set; then $REAL | tee ${quoted(log)}; exit; fi
until [ -e ${quoted(go)} ]; do sleep 0.02; done; exec $REAL`);
  const solving = solve('scip', small, {}, { budget, threads: 2 });
  await waitForText(log, 'SCIP Status');
  skipTime(60);
  writeFileSync(go, '');
  const { incumbents, status } = await solving;
  expect(status).toBe('optimal');
  expect(incumbents.at(-1).time).toBeLessThan(budget.elapsed() - 60);
});

test('a proof in one process stops the others', async () => {
  inSecondProcess('exec sleep 3600');
  const { status, statistics } = await solve('scip', small, { seconds: 3600 }, { threads: 2 });
  expect([status, statistics.watchdog]).toEqual(['optimal', undefined]);
});

test('a crash of one process fails the solve', async () => {
  inSecondProcess('kill -SEGV $$');
  await expect(solve('scip', familyInstance('cbqp', 100), { seconds: 3600 }, { threads: 2 })).rejects.toThrow(
    /SIGSEGV/,
  );
});

test('under a limit on nodes, the result is the same whichever process is faster', async () => {
  const results = [];
  for (const isFaster of ['grep -q', '! grep -q']) {
    const log = quoted(join(folderWith(), 'log'));
    use(`if ${isFaster} permutationseed mbqp.set; then $REAL | tee ${log}; exit; fi
until grep -qs 'SCIP Status' ${log}; do sleep 0.02; done; exec $REAL`);
    const { x, bound } = await solve('scip', familyInstance('cbqp', 20), { iterations: 1 }, { threads: 2 });
    results.push({ x, bound });
  }
  expect(results[0].x).toBeDefined();
  expect(results[1]).toEqual(results[0]);
});

test('warns of threads that it does not use', async () => {
  const { own } = await loadSolver('scip');
  const { warning } = await own.rens.solve(small, { budget: new Budget({ seconds: 60 }), seed: 0, threads: 2 });
  expect(warning).toMatch(/used 1 of the 2 threads/);
});
