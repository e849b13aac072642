import { once } from 'node:events';
import { parentPort, receiveMessageOnPort, workerData, type MessagePort } from 'node:worker_threads';
import { solve } from '../methods/solve.js';
import type { SolveJob, SolveReply } from './solve-thread.js';
import { warmUpSearch } from './warm-up.js';

const port = parentPort as MessagePort;
const reply = (message: SolveReply): void => port.postMessage(message);

let job: SolveJob | undefined;
const isWaiting = (): boolean => !(job ??= receiveMessageOnPort(port)?.message as SolveJob | undefined);
if (workerData === 'search') await warmUpSearch(isWaiting);
const { problem, settings } = job ?? ((await once(port, 'message'))[0] as SolveJob);

solve(problem, { ...settings, onIncumbent: (incumbent) => reply({ incumbent }), onLog: (log) => reply({ log }) }).then(
  (outcome) => reply({ outcome }),
  ({ name, message }: Error) => reply({ failure: { name, message } }),
);
