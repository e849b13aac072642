import { objectiveTermsAt } from '../problem/evaluate.js';
import { withBits } from '../problem/integers/bits.js';
import { nearZero } from '../problem/integers/shift.js';
import { optimalityGapAt, ROUNDING } from '../problem/optimality.js';
import { hasIntegers, type Problem } from '../problem/problem.js';
import type { Reformulation } from '../problem/reformulation.js';
import { solveThrough, type Solver } from '../solvers/solver.js';
import type { Method } from './method.js';

/** Lets a method that fixes binaries or runs a network take integers, which it then sees as their bits. */
export function overBits<Settings extends { readonly solver: Solver }>(method: Method<Settings>): Method<Settings> {
  return async (problem, settings, request) => {
    if (!hasIntegers(problem)) return method(problem, settings, request);
    const bits = withBits(problem);
    const solver = withIntegersBack(settings.solver, problem, bits);
    const solve: Solver['solve'] = (part, asked) => method(part, { ...settings, solver }, asked);
    const outcome = await solveThrough({ solve }, problem, bits, request);
    const x = outcome.incumbents.at(-1)?.x;
    // The method proved its bound on the bits' numbers, whose large terms may cancel and leave only their rounding.
    const isInexact =
      x && ROUNDING * objectiveTermsAt(bits.problem, bits.project(x)) > optimalityGapAt(...nearZero(problem, x));
    return isInexact && outcome.bound !== undefined ? { ...outcome, status: 'feasible', bound: undefined } : outcome;
  };
}

/** Where the method hands on the whole problem, as with a start, a complete solver gets the integers and not their bits. */
function withIntegersBack(solver: Solver, problem: Problem, bits: Reformulation): Solver {
  if (solver.isLocal) return solver;
  const back = { problem, lift: bits.project, project: bits.lift, objectiveScale: 1 };
  return {
    ...solver,
    solve: (part, request) =>
      part === bits.problem ? solveThrough(solver, part, back, request) : solver.solve(part, request),
  };
}
