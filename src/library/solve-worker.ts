import { serve } from '../base/workers.js';
import type { Model } from '../learning/model.js';
import { loadMethod, solve } from '../methods/solve.js';
import type { SolveEvents, SolveWorker } from './solve-thread.js';
import { warmUpAll, warmUpSearch } from './warm-up.js';

serve<SolveWorker, SolveEvents>((emit) => {
  let warmingUp: Promise<void> | undefined;
  let model: Model | undefined;
  return {
    warmUp(isCalledOff) {
      warmingUp = warmUpSearch(() => Atomics.load(isCalledOff, 0) === 0);
      return warmingUp;
    },
    use(given) {
      model = given;
      return Promise.resolve();
    },
    async load(settings) {
      await loadMethod({ ...settings, model });
    },
    rehearse: () => warmUpAll(model),
    async solve(problem, settings) {
      await warmingUp;
      return solve(problem, {
        ...settings,
        model,
        onIncumbent: (incumbent) => emit('incumbent', incumbent),
        onLog: (line) => emit('log', line),
      });
    },
  };
});
