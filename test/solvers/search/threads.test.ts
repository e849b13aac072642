import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { formatLp } from '../../../src/formats/lp/writer.js';
import { Peers } from '../../../src/solvers/search/peers.js';
import { favouredBy } from '../../../src/solvers/search/portfolio.js';
import { folderWith, mbqp } from '../../support/environment.js';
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

test('solve says when it has run out of time with cores idle', async () => {
  const cwd = folderWith({
    'a.lp': formatLp(familyInstance('cbqp', 60)),
    'tiny.lp': formatLp(familyInstance('cbqp', 10)),
  });
  const cores = availableParallelism();
  const says = async (...args) =>
    (await mbqp(['solve', '--time-limit', '0.2', ...args], { cwd })).stderr.includes(`--threads ${cores}`);
  expect([await says('a.lp'), await says('a.lp', 'tiny.lp')]).toEqual([cores > 1, cores > 1]);
  expect([await says('a.lp', '--threads', String(cores)), await says('tiny.lp')]).toEqual([false, false]);
});
