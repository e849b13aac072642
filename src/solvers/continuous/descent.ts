import type { Budget } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import { gradientAt, objectiveAt } from '../../problem/evaluate.js';
import { optimalityGapAt } from '../../problem/optimality.js';
import { objectiveRange } from '../../problem/presolve/ranges.js';
import type { Problem } from '../../problem/problem.js';
import { unitsOf } from '../../problem/units.js';
import type { LinearProgram, NoPoint, RelaxedPoint } from '../highs/linear-program.js';
import { frankWolfe } from './frank-wolfe.js';

/** So many restarts in a row stay on the face of zero slope, where a saddle point has its directions of descent. */
export const SADDLE_RESTARTS = 3;
/** As shares of the objective's largest term, random costs that only break ties, and ones that outweigh the slope. */
const TIE_BREAKING = 1e-5;
const OUTWEIGHING = 10;
/** A restart mixes so many vertices. From one alone, a symmetric objective can lead straight back to the saddle. */
const VERTICES = 3;

/**
 * Descends to a stationary point, which may be a saddle or a maximum. So it descends again from random points around it,
 * until so many restarts in a row have failed. Those beyond `SADDLE_RESTARTS` go anywhere in the region.
 */
export async function descend(
  problem: Problem,
  program: LinearProgram,
  budget: Budget,
  restarts: number,
  start?: Float64Array,
): Promise<RelaxedPoint | NoPoint> {
  let best = await frankWolfe(problem, program, budget, start);
  if (typeof best === 'string') return best;
  const random = new Random('descent');
  for (let failures = 0; failures < restarts && budget.remaining() > 0; failures++) {
    const noise = failures < SADDLE_RESTARTS ? TIE_BREAKING : OUTWEIGHING;
    const from = await randomPointAround(problem, program, budget, best.x, noise, random);
    const next: RelaxedPoint | NoPoint = from ? await frankWolfe(problem, program, budget, from) : 'unknown';
    const wanted = objectiveAt(problem, best.x) - optimalityGapAt(problem, best.x);
    if (typeof next === 'string' || !(objectiveAt(problem, next.x) < wanted)) continue;
    best = next;
    failures = -1;
  }
  return best;
}

/** Between x and vertices that are best under its slope plus random costs. Nothing if x is the only one. */
async function randomPointAround(
  problem: Problem,
  program: LinearProgram,
  budget: Budget,
  x: Float64Array,
  noise: number,
  random: Random,
): Promise<Float64Array | undefined> {
  const units = unitsOf(problem).variables;
  const size = noise * objectiveRange(problem).largest;
  const gradient = gradientAt(problem, x);
  const point = x.slice();
  let randomCosts = units;
  for (let count = 0; count < VERTICES; count++) {
    // Opposite costs come in turn, so that each direction is tried one way or the other.
    randomCosts =
      count % 2 === 1 ? randomCosts.map((cost) => -cost) : units.map((unit) => (size * random.normal()) / unit);
    const costs = gradient.map((slope, k) => slope + randomCosts[k]);
    const vertex = await program.minimise(costs, budget);
    if (typeof vertex === 'string') continue;
    const share = random.next() / VERTICES;
    for (let k = 0; k < x.length; k++) point[k] += share * (vertex.x[k] - x[k]);
  }
  return point.some((value, k) => Math.abs(value - x[k]) > TIE_BREAKING * units[k]) ? point : undefined;
}
