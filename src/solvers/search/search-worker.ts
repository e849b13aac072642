import { parentPort, workerData } from 'node:worker_threads';
import { Budget } from '../../base/budget.js';
import { IncumbentLog } from '../../problem/incumbents.js';
import { search } from './search.js';
import type { SearchJob, SearchReply } from './threads.js';

const { problem, deadline, iterations, cancellation, ...request } = workerData as SearchJob;
const reply = (message: SearchReply): void => parentPort?.postMessage(message);
const budget = new Budget({ seconds: (deadline - Date.now()) / 1000, iterations }, cancellation);
const log = new IncumbentLog(problem, budget, ({ x }) => reply({ x }));
if (request.start) log.offer(request.start);
reply({ proof: await search(problem, { ...request, budget }, log) });
