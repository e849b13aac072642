import { Budget } from '../../base/budget.js';
import { serve } from '../../base/workers.js';
import { IncumbentLog } from '../../problem/incumbents.js';
import { Peers } from './peers.js';
import { search } from './search.js';
import type { SearchEvents, SearchWorker } from './threads.js';

serve<SearchWorker, SearchEvents>((emit) => ({
  search({ problem, deadline, iterations, cancellation, channel, ...request }) {
    const budget = new Budget({ seconds: (deadline - Date.now()) / 1000, iterations }, cancellation);
    const log = new IncumbentLog(problem, budget, ({ x }) => emit('incumbent', x));
    if (request.start) log.offer(request.start);
    const peers = channel === undefined ? undefined : new Peers(channel);
    return search(problem, { ...request, budget, peers }, log);
  },
}));
