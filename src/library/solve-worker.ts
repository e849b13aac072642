import { serve } from '../base/workers.js';
import { solve } from '../methods/solve.js';
import type { SolveEvents, SolveWorker } from './solve-thread.js';
import { warmUpSearch } from './warm-up.js';

serve<SolveWorker, SolveEvents>((emit) => {
  let warmingUp: Promise<void> | undefined;
  return {
    warmUp(isCalledOff) {
      warmingUp = warmUpSearch(() => Atomics.load(isCalledOff, 0) === 0);
      return warmingUp;
    },
    async solve(problem, settings) {
      await warmingUp;
      return solve(problem, {
        ...settings,
        onIncumbent: (incumbent) => emit('incumbent', incumbent),
        onLog: (line) => emit('log', line),
      });
    },
  };
});
