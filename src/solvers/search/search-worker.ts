import { Budget } from '../../base/budget.js';
import { serve } from '../../base/workers.js';
import type { Incumbent } from '../../problem/incumbents.js';
import { verdictOf } from '../solver.js';
import { Peers } from './peers.js';
import { searchSolver } from './search.js';
import type { SearchEvents, SearchWorker } from './threads.js';

serve<SearchWorker, SearchEvents>((emit) => ({
  async search({ problem, deadline, iterations, cancellation, channel, thread, settings, ...request }) {
    const budget = new Budget({ seconds: (deadline - Date.now()) / 1000, iterations }, cancellation);
    const peers = channel === undefined ? undefined : new Peers(channel);
    const onIncumbent = ({ x }: Incumbent): void => emit('incumbent', x);
    const solver = searchSolver({ settings, thread, peers, onTurn: (report) => emit('turn', report) });
    return verdictOf(await solver.solve(problem, { ...request, budget, onIncumbent }));
  },
}));
