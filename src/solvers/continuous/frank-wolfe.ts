import type { Budget } from '../../base/budget.js';
import { dot, gradientAt, objectiveAt, quadraticPartAt } from '../../problem/evaluate.js';
import { centreOf, type Problem } from '../../problem/problem.js';
import type { LinearProgram, NoPoint, RelaxedPoint } from '../highs/linear-program.js';

const MAX_STEPS = 1000;
const RELATIVE_GAP = 1e-7;

interface Atom {
  readonly x: Float64Array;
  weight: number;
}

/**
 * Descends to a stationary point of the relaxed problem by pairwise Frank-Wolfe steps with exact line search.
 * Each step moves weight from the worst vertex in use to the best of all, so values reach their bounds exactly.
 */
export async function frankWolfe(
  problem: Problem,
  program: LinearProgram,
  budget: Budget,
  start?: Float64Array,
): Promise<RelaxedPoint | NoPoint> {
  const first = await program.minimise(gradientAt(problem, start ?? centreOf(problem)), budget);
  if (typeof first === 'string') return first;
  const x = (start ?? first.x).slice();
  let { reducedCosts } = first;
  let atoms: Atom[] = [{ x: x.slice(), weight: 1 }];
  for (let step = 0; step < MAX_STEPS && !budget.isSpent(step); step++) {
    const gradient = gradientAt(problem, x);
    const toward = await program.minimise(gradient, budget);
    if (typeof toward === 'string') break;
    ({ reducedCosts } = toward);
    const gap = dot(gradient, x) - dot(gradient, toward.x);
    // Written so that a point which has overflowed ends the descent too.
    if (!(gap > RELATIVE_GAP * Math.abs(objectiveAt(problem, x)) + 1e-12)) break;

    const costs = atoms.map((atom) => dot(gradient, atom.x));
    const away = atoms[costs.indexOf(Math.max(...costs))];
    const direction = toward.x.map((value, variable) => value - away.x[variable]);
    const curvature = quadraticPartAt(problem, direction);
    const length = Math.min(away.weight, curvature > 0 ? -dot(gradient, direction) / (2 * curvature) : Infinity);
    direction.forEach((change, variable) => {
      x[variable] += length * change;
    });
    away.weight -= length;
    const known = atoms.find((atom) => atom.x.every((value, variable) => value === toward.x[variable]));
    if (known) known.weight += length;
    else atoms.push({ x: toward.x, weight: length });
    atoms = atoms.filter(({ weight }) => weight > 0);
  }
  return { x, reducedCosts };
}
