import { serve } from '../../base/workers.js';
import { useBackend } from '../network/backends.js';
import { createTrainingWorker } from './gradient.js';

const { ops } = await useBackend('simd');
serve(() => createTrainingWorker(ops));
