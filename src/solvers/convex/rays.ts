import type { Budget } from '../../base/budget.js';
import { builderOnRegionOf } from '../../problem/builder.js';
import { gradientAt } from '../../problem/evaluate.js';
import { withLinearObjective, type Problem } from '../../problem/problem.js';
import { entriesIn, neighboursOf } from '../../problem/algebra/sparse.js';
import { unitsOf } from '../../problem/units.js';
import { ActiveSet, SHARPNESS } from './active-set.js';
import { provesUnbounded } from './certificates.js';

/** An entry of a ray below this share of its unit is rounding. */
const NOISE = 1e-12;

/**
 * Whether a ray is found along which the objective falls without end from the feasible point x. For a convex objective
 * the first try finds one if there is any. For another, the further tries guess at a direction of negative curvature.
 */
export function isUnboundedFrom(problem: Problem, x: Float64Array, budget: Budget): boolean {
  const units = unitsOf(problem).variables;
  const cone = recessionConeOf(problem, units);
  if (cone.lower.every((low, variable) => low === cone.upper[variable])) return false;
  const gradient = gradientAt(problem, x);
  // The slope of a fixed variable is left out, as its size could hide those that matter.
  const slopesIn = ({ lower, upper }: Problem): Float64Array =>
    gradient.map((slope, k) => (lower[k] < upper[k] ? slope : 0));
  const flat = withoutCurvature(cone);
  const outward = x.map((value, k) => -value / units[k] ** 2);
  const rising = units.map((unit, k) => (problem.diagonal[k] > 0 ? 0 : -1 / unit));
  const falling = rising.map((cost) => 0 - cost);
  const guesses = [slopesIn(cone), outward, rising, falling].map((costs) => withLinearObjective(cone, costs));
  return [withLinearObjective(flat, slopesIn(flat)), ...guesses].some((program) => {
    const solver = new ActiveSet(program, SHARPNESS);
    if (solver.solve(budget) !== 'minimum') return false;
    solver.refine();
    const ray = solver.point().map((change, k) => (Math.abs(change) > NOISE * units[k] ? change : 0));
    return provesUnbounded(problem, x, ray);
  });
}

/** The directions that meet no bound or row, no longer than a unit in any variable. */
function recessionConeOf(problem: Problem, units: Float64Array): Problem {
  const { rows } = problem;
  const atZero = (side: number): number => (Number.isFinite(side) ? 0 : side);
  return {
    ...problem,
    lower: problem.lower.map((bound, k) => (bound === -Infinity ? -units[k] : 0)),
    upper: problem.upper.map((bound, k) => (bound === Infinity ? units[k] : 0)),
    rows: { ...rows, lower: rows.lower.map(atZero), upper: rows.upper.map(atZero) },
  };
}

/** With rows under which the slope of no variable that can move changes along the direction. */
function withoutCurvature(cone: Problem): Problem {
  const builder = builderOnRegionOf(cone);
  const neighbours = neighboursOf(cone);
  cone.variableNames.forEach((name, variable) => {
    if (cone.lower[variable] === cone.upper[variable]) return;
    const products = entriesIn(neighbours, variable);
    if (cone.diagonal[variable] !== 0 && products.length === 0)
      Object.assign(builder.variables[variable], { lower: 0, upper: 0 });
    builder.addRow({ name, lower: 0, upper: 0 }, [[variable, 2 * cone.diagonal[variable]], ...products]);
  });
  return builder.build();
}
