import { parentPort, workerData } from 'node:worker_threads';
import { solve } from '../solve.js';
import type { SolveJob, SolveReply } from './solve-thread.js';

const { problem, settings } = workerData as SolveJob;
const reply = (message: SolveReply): void => parentPort?.postMessage(message);

solve(problem, { ...settings, onIncumbent: (incumbent) => reply({ incumbent }), onLog: (log) => reply({ log }) }).then(
  (outcome) => reply({ outcome }),
  ({ name, message }: Error) => reply({ failure: { name, message } }),
);
