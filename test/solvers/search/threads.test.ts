import { expect, test } from 'vitest';
import { Budget } from '../../../src/base/budget.js';
import { Random } from '../../../src/base/random.js';
import { IncumbentLog } from '../../../src/problem/incumbents.js';
import { SearchContext } from '../../../src/solvers/search/context.js';
import { Peers } from '../../../src/solvers/search/peers.js';
import { favouredBy } from '../../../src/solvers/search/turns.js';
import { VectorTabuSearch } from '../../../src/solvers/search/vector-tabu.js';
import { familyInstance } from '../../support/problems.js';

test('a search takes over the best solution and the pool of its peers, and of no others', () => {
  const problem = familyInstance('cbqp', 200);
  const [worker, peer, stranger] = ['one', 'one', 'other'].map(
    (channel) =>
      new SearchContext(problem, new Random(0), new IncumbentLog(problem, new Budget({})), {}, new Peers(channel)),
  );
  new VectorTabuSearch(worker).work(new Budget({ iterations: 30_000 }));
  for (const context of [worker, peer, stranger]) context.exchangeWithPeers();
  expect(worker.pool.members.length).toBeGreaterThan(0);
  expect(peer.pool.members[0]).toEqual(worker.pool.members[0]);
  expect(peer.log.best.x).toEqual(worker.log.best.x);
  expect([stranger.log.best, stranger.pool.members]).toEqual([undefined, []]);
});

test('threads favour the leading strategies in turn', () => {
  const specs = [{ share: 0.01 }, { share: 1 }, { share: 2 }];
  const sharesOf = (thread) => favouredBy(thread, specs).map(({ share }) => share);
  expect([undefined, 0, 1, 2].map(sharesOf)).toEqual([
    [0.01, 1, 2],
    [0.01, 1, 8],
    [0.01, 4, 2],
    [0.01, 1, 8],
  ]);
});
