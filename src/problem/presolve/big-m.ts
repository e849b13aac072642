import { ExactSum } from '../exact-sum.js';
import { rowTolerancesOf } from '../feasibility.js';
import { rowCount, type Problem } from '../problem.js';
import { withUnitsOf } from '../units.js';
import { tightenBounds } from './bounds.js';

/** Smaller coefficients imply further bounds, and those smaller coefficients again. */
const ROUNDS = 3;
/** A coefficient that would shrink by less than this share is left as its author wrote it. */
const MIN_SHRINKAGE = 1e-3;

/**
 * The same variables, rows and solutions, with the bounds that the rows imply and no big M larger than it need be.
 * Nothing if a row cannot be met.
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
      if (shrinkCoefficients(problem, row, tolerances[row])) hasShrunk = true;
  }
  return withUnitsOf(original, problem);
}

/**
 * Reads a row with one side as Σ sign·a·x ≤ side. If its left can exceed the side by no more than e, a binary that
 * lowers it by more than e switches the row off, and does so as well with a coefficient of e (Savelsbergh 1994).
 */
function shrinkCoefficients({ rows, isBinary, lower, upper }: Problem, row: number, tolerance: number): boolean {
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
