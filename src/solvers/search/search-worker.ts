import { Budget } from '../../base/budget.js';
import { serve } from '../../base/workers.js';
import type { Incumbent } from '../../problem/incumbents.js';
import { rowCount, variableCount, type Problem } from '../../problem/problem.js';
import { verdictOf } from '../solver.js';
import { Peers } from './peers.js';
import { searchSolver } from './search.js';
import type { SearchEvents, SearchWorker } from './threads.js';

serve<SearchWorker, SearchEvents>((emit) => ({
  async search({ problem, startedAt, seconds, iterations, cancellation, channel, thread, settings, ...request }) {
    const budget = new Budget({ seconds, iterations }, cancellation);
    budget.charge((Date.now() - startedAt) / 1000);
    const peers = channel === undefined ? undefined : new Peers(channel);
    const onIncumbent = ({ x, time }: Incumbent): void => emit('incumbent', x, time);
    const solver = searchSolver({ settings, thread, peers, onTurn: (report) => emit('turn', report) });
    return verdictOf(await solver.solve(withEmptyNames(problem), { ...request, budget, onIncumbent }));
  },
}));

function withEmptyNames(problem: Problem): Problem {
  const names = (count: number): string[] => new Array<string>(count).fill('');
  return {
    ...problem,
    variableNames: names(variableCount(problem)),
    rows: { ...problem.rows, names: names(rowCount(problem)) },
  };
}
