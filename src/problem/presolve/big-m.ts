import { ExactSum } from '../algebra/exact-sum.js';
import { rowTolerancesOf } from '../feasibility.js';
import { rowCount, type Problem } from '../problem.js';
import { withUnitsOf } from '../units.js';
import { tightenBounds } from './bounds.js';

/** Tightened coefficients imply new bounds, which can tighten coefficients again. */
const ROUNDS = 3;
/** A coefficient that would shrink by less than this share is left as its author wrote it. */
const MIN_SHRINKAGE = 1e-3;

/**
 * Bound and coefficient tightening: the same solutions, with the bounds that the rows imply and each big M as small as
 * it can be. Undefined if that shows the problem to be infeasible.
 */
export function tightened(original: Problem): Problem | undefined {
  const tolerances = rowTolerancesOf(original);
  let problem = original;
  for (let round = 0, hasShrunk = true; round < ROUNDS && hasShrunk; round++) {
    const bounds = tightenBounds(problem, (row) => tolerances[row]);
    if (!bounds) return undefined;
    const { value, lower, upper } = problem.rows;
    problem = {
      ...problem,
      ...bounds,
      rows: { ...problem.rows, value: value.slice(), lower: lower.slice(), upper: upper.slice() },
    };
    hasShrunk = false;
    for (let row = 0; row < rowCount(problem); row++)
      if (tightenCoefficients(problem, row, tolerances[row])) hasShrunk = true;
  }
  return withUnitsOf(original, problem);
}

/**
 * Coefficient tightening (Savelsbergh 1994) of a one-sided row Σ sign·a·x ≤ side. Let the excess be its largest activity
 * less its side. A binary with a larger coefficient makes the row redundant at one of its values, and still does so
 * with the excess as its coefficient. Says whether a coefficient changed.
 */
function tightenCoefficients({ rows, isBinary, lower, upper }: Problem, row: number, tolerance: number): boolean {
  if (Number.isFinite(rows.lower[row]) === Number.isFinite(rows.upper[row])) return false;
  const sign = Number.isFinite(rows.upper[row]) ? 1 : -1;
  const sides = sign > 0 ? rows.upper : rows.lower;
  const end = rows.start[row + 1];
  const sum = new ExactSum().restart(-sign * sides[row]);
  for (let entry = rows.start[row]; entry < end; entry++) {
    const coefficient = sign * rows.value[entry];
    const most = coefficient * (coefficient > 0 ? upper : lower)[rows.index[entry]];
    if (most === Infinity) return false;
    sum.add(most);
  }
  const excess = sum.value;
  if (excess <= sum.noise) {
    sides[row] = sign * Infinity;
    return false;
  }
  if (excess <= sum.noise + tolerance / MIN_SHRINKAGE) return false;
  let hasShrunk = false;
  sum.restart(sign * sides[row]);
  for (let entry = rows.start[row]; entry < end; entry++) {
    const variable = rows.index[entry];
    const coefficient = sign * rows.value[entry];
    if (!isBinary[variable] || lower[variable] === upper[variable]) continue;
    if (excess >= (1 - MIN_SHRINKAGE) * Math.abs(coefficient)) continue;
    rows.value[entry] = Math.sign(rows.value[entry]) * excess;
    hasShrunk = true;
    if (coefficient < 0) continue;
    sum.add(-coefficient);
    sum.add(excess);
  }
  sides[row] = sign * sum.value;
  return hasShrunk;
}
