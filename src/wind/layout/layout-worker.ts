import { serve } from '../../base/workers.js';
import { Refinement } from './refinement.js';
import type { LayoutWorker } from './threads.js';

let refinement: Refinement;

serve<LayoutWorker>(() => ({
  explore: (task, starts) => {
    refinement = new Refinement(task);
    return Promise.resolve(refinement.explore(starts));
  },
  improve: (best, roundsLeft) => Promise.resolve(refinement.improve(best, roundsLeft)),
}));
