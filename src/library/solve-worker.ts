import { serve } from '../base/workers.js';
import type { Model } from '../learning/model.js';
import { prepareSolve, solve } from '../methods/solve.js';
import { withBestPointAlone } from './solve-progress.js';
import type { SolveEvents, SolveWorker } from './solve-thread.js';
import { warmUpSearch } from './warm-up.js';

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
      await prepareSolve({ ...settings, model });
    },
    // Only a warm solver needs this code, so no other thread waits for it to load.
    rehearse: async () => (await import('./rehearsal.js')).rehearse(model),
    async solve(problem, settings, isLogged) {
      await warmingUp;
      const outcome = await solve(problem, {
        ...settings,
        model,
        onStart: () => emit('start'),
        onTurn: (report) => emit('turn', report),
        onIncumbent: (incumbent) => emit('incumbent', incumbent),
        onLog: isLogged ? (line): void => emit('log', line) : undefined,
      });
      return withBestPointAlone(outcome);
    },
  };
});
