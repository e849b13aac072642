import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { threadsFor } from '../../../src/cli/solve.js';
import { formatLp } from '../../../src/formats/lp/writer.js';
import { objectiveAt } from '../../../src/problem/evaluate.js';
import { inSharedMemory, threadsWithin } from '../../../src/problem/sharing.js';
import { Peers } from '../../../src/solvers/search/peers.js';
import { favouredBy } from '../../../src/solvers/search/portfolio.js';
import { folderWith, mbqp } from '../../support/environment.js';
import { lotSizing } from '../../support/lot-sizing.js';
import { needSolver, solve } from '../../support/solvers.js';
import { familyInstance } from '../../support/problems.js';
import { contextOf, range, strategyOf } from '../../support/search.js';

test('a search takes over the best solution and the pool of its peers, and of no others', () => {
  const problem = familyInstance('cbqp', 200);
  const [worker, peer, stranger] = ['one', 'one', 'other'].map((channel) =>
    contextOf(problem, undefined, { peers: new Peers(channel) }),
  );
  strategyOf('vector-tabu', worker).work(new Budget({ iterations: 30_000 }));
  for (const context of [worker, peer, stranger]) context.exchangeWithPeers();
  expect(worker.pool.members.length).toBeGreaterThan(0);
  expect(peer.pool.members[0]).toEqual(worker.pool.members[0]);
  expect(peer.log.best.x).toEqual(worker.log.best.x);
  expect([stranger.log.best, stranger.pool.members]).toEqual([undefined, []]);
});

test('every leading strategy is favoured by some thread, and every thread favours one', () => {
  const specs = [0.01, 1, 2, 1.5].map((share) => ({ share }));
  const factorsOf = (count) =>
    range(count).map((index) =>
      favouredBy({ index, count }, specs)
        .map(({ share }, k) => share / specs[k].share)
        .join(' '),
    );
  expect(factorsOf(2)).toEqual(['1 4 4 1', '1 1 1 4']);
  expect(factorsOf(4)).toEqual(['1 1 4 1', '1 1 1 4', '1 4 1 1', '1 1 4 1']);
});

test('sweeps on two threads each take a half of the problem, and both get the gains of both', async () => {
  const { problem } = lotSizing(400, 1);
  const { x: start } = await solve(
    'search',
    problem,
    { iterations: 1 },
    {},
    { parameters: { strategies: 'first-solution' } },
  );
  const contexts = [0, 1].map((index) =>
    contextOf(problem, start, { peers: new Peers('sweep'), thread: { index, count: 2 } }),
  );
  const sweeps = contexts.map((context) => strategyOf('window-sweep', context));
  const changedBy = ({ log, binaries }) =>
    binaries.flatMap((k, period) => (log.best.x[k] === start[k] ? [] : [period]));
  await sweeps[0].work(new Budget({ iterations: 2000 }));
  const first = changedBy(contexts[0]);
  expect(first.length).toBeGreaterThan(10);
  expect(Math.max(...first)).toBeLessThan(220);
  await sweeps[1].work(new Budget({ iterations: 6000 }));
  expect(changedBy(contexts[1])).toEqual(expect.arrayContaining(first.filter((period) => period < 180)));
  expect(Math.max(...changedBy(contexts[1]))).toBeGreaterThan(220);
  await sweeps[0].work(new Budget({ iterations: 1 }));
  expect(contexts[0].bestObjective).toBeLessThan(1.002 * contexts[1].bestObjective);
});

test('a large problem is sent to threads without a copy, and stays the same', () => {
  const problem = familyInstance('cbqp', 1500);
  const shared = inSharedMemory(problem);
  const sent = structuredClone(shared);
  const x = problem.linear.map((_, k) => k % 2);
  expect(objectiveAt(sent, x)).toBe(objectiveAt(problem, x));
  shared.terms.coefficient[0] = 12345;
  expect([sent.terms.coefficient[0], problem.terms.coefficient[0] === 12345]).toEqual([12345, false]);
  expect(inSharedMemory(shared).rows.value).toBe(shared.rows.value);
});

test('the command takes every core for a timed search, as far as the memory goes, and one otherwise', () => {
  const problem = familyInstance('cbqp', 60);
  const flags = [{}, { threads: 7 }, { iterations: 100 }, { solver: 'scip' }];
  expect(flags.map((each) => threadsFor(problem, { solver: 'search', ...each }))).toEqual([
    availableParallelism(),
    7,
    1,
    1,
  ]);
  expect(threadsWithin(1e9, familyInstance('cbqp', 3000))).toBeLessThan(threadsWithin(1e9, problem));
});

test('solve says when another solver has run out of time with cores idle', async (context) => {
  await needSolver(context, 'scip');
  const cwd = folderWith({ 'a.lp': formatLp(familyInstance('cbqp', 100)) });
  const cores = availableParallelism();
  const says = async (...args) =>
    (await mbqp(['solve', 'a.lp', '--time-limit', '0.2', ...args], { cwd })).stderr.includes(`--threads ${cores}`);
  expect([await says('--solver', 'scip'), await says()]).toEqual([cores > 1, false]);
});
