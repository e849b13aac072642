import type { Solver, SolveRequest } from '../../solver.js';
import type { ScipJob } from './settings.js';

/** Each process holds a copy of the problem. SCIP's own concurrent solve stops at this number too. */
const MOST_PROCESSES = 64;

/** How many SCIPs run side by side. A job for one heuristic is a single call of it. */
export function processCount(job: ScipJob, { threads = 1 }: SolveRequest): number {
  return job === 'solve' ? Math.min(threads, MOST_PROCESSES) : 1;
}

/** Makes the solver warn of threads that it was given and does not use. */
export function warningOfUnusedThreads(solver: Solver, job: ScipJob): Solver {
  return {
    async solve(problem, request) {
      const outcome = await solver.solve(problem, request);
      const { threads = 1 } = request;
      const used = processCount(job, request);
      if (used === threads) return outcome;
      const warning = [outcome.warning, `scip used ${used} of the ${threads} threads.`].filter(Boolean).join(' ');
      return { ...outcome, warning };
    },
  };
}
