import { parentPort } from 'node:worker_threads';
import { useBackend } from '../network/backends.js';
import { doChore, type Chore } from './gradient.js';

const { ops } = await useBackend('simd');
parentPort?.on('message', (chore: Chore) => void doChore(chore, ops).then((step) => parentPort?.postMessage(step)));
