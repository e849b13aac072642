import { parentPort } from 'node:worker_threads';
import { useBackend } from './backends.js';
import { doChore, type Chore } from './chores.js';

const { ops } = await useBackend('simd');
parentPort?.on('message', (chore: Chore) => void doChore(chore, ops).then((step) => parentPort?.postMessage(step)));
