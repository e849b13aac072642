import { remembered } from '../base/remembered.js';
import { ExactSum } from './algebra/exact-sum.js';
import { discreteMaskOf, rowCount, variableCount, type Problem } from './problem.js';
import { unitsOf } from './units.js';

/** A bound or row may be missed by this much, times its size where that exceeds 1. docs/solving.md has the rule. */
export const FEASIBILITY_TOLERANCE = 1e-6;
/** Where a variable or row is typically smaller than this, the tolerance shrinks with it. */
const SMALL_UNIT = 0.01;
/** No row may be missed by more than this share of its smallest coefficient of a binary or an integer. */
const SHARE_OF_A_STEP = 1e-3;
/** The tolerance also grows by this share of a row's continuous terms, as a solver cannot cancel them more exactly. */
const SHARE_OF_TERMS = 1e-11;

export interface Violation {
  readonly kind: 'bound' | 'integrality' | 'row';
  /** Of the variable or the row. */
  readonly index: number;
  readonly name: string;
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
}

export function isFeasible(problem: Problem, x: Float64Array): boolean {
  return violationsAt(problem, x).next().done === true;
}

export function* violationsAt(problem: Problem, x: Float64Array): Generator<Violation> {
  const { rows } = problem;
  const isDiscrete = discreteMaskOf(problem);
  for (let variable = 0; variable < variableCount(problem); variable++) {
    const value = x[variable];
    const lower = problem.lower[variable];
    const upper = problem.upper[variable];
    const name = problem.variableNames[variable];
    if (!meetsBounds(problem, variable, value)) yield { kind: 'bound', index: variable, name, value, lower, upper };
    else if (isDiscrete[variable] && !isWhole(value))
      yield { kind: 'integrality', index: variable, name, value, lower, upper };
  }
  const sum = new ExactSum();
  for (let row = 0; row < rowCount(problem); row++) {
    if (meetsRow(problem, row, x, sum)) continue;
    const sides = { lower: rows.lower[row], upper: rows.upper[row] };
    yield { kind: 'row', index: row, name: rows.names[row], value: sum.value, ...sides };
  }
}

export function meetsBounds(problem: Problem, variable: number, value: number): boolean {
  if (!Number.isFinite(value)) return false;
  const miss = Math.max(problem.lower[variable] - value, value - problem.upper[variable]);
  // A tolerance that grew with the value would let a large integer pass its bound by whole steps.
  const size = problem.isInteger?.[variable] ? 1 : Math.abs(value);
  return miss <= 0 || miss <= toleranceFor(unitsOf(problem).variables[variable], size);
}

/** By how much a row may be missed when its continuous part has this size, and its terms add up to `terms` unsigned. */
export function rowTolerance(problem: Problem, row: number, size = 0, terms = 0): number {
  const { rows } = problem;
  const isDiscrete = discreteMaskOf(problem);
  let tolerance = toleranceFor(unitsOf(problem).rows[row], size) + SHARE_OF_TERMS * terms;
  for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
    if (isDiscrete[rows.index[entry]]) tolerance = Math.min(tolerance, SHARE_OF_A_STEP * Math.abs(rows.value[entry]));
  return tolerance;
}

/** Each row's tolerance where its continuous part is near zero. */
export const rowTolerancesOf = remembered((problem: Problem): Float64Array =>
  problem.rows.lower.map((_, row) => rowTolerance(problem, row)),
);

/** The violation that the search allows a scaled binary row: below the tolerance, and above its activity's drift. */
export function slackOfSide(side: number): number {
  return FEASIBILITY_TOLERANCE / 10 + 1e-13 * Math.abs(side);
}

/** Binaries and integers are rounded first, so that a big M cannot multiply their error. `sum` is left at the row's value. */
function meetsRow(problem: Problem, row: number, x: Float64Array, sum: ExactSum): boolean {
  const { rows } = problem;
  const isDiscrete = discreteMaskOf(problem);
  let continuous = 0;
  let terms = 0;
  sum.restart(0);
  for (let entry = rows.start[row], end = rows.start[row + 1]; entry < end; entry++) {
    const value = x[rows.index[entry]];
    if (value === 0) continue;
    const isRounded = isDiscrete[rows.index[entry]] && isWhole(value);
    const term = rows.value[entry] * (isRounded ? Math.round(value) : value);
    sum.add(term, isRounded ? isExactProduct(rows.value[entry], Math.round(value)) : undefined);
    if (isRounded) continue;
    continuous += term;
    terms += Math.abs(term);
  }
  const miss = Math.max(-sum.plus(-rows.lower[row]), sum.plus(-rows.upper[row]));
  if (miss <= sum.noise) return true;
  const side = sum.plus(-rows.upper[row]) > 0 ? rows.upper[row] : rows.lower[row];
  const noise = sum.noise + (Number.isInteger(side) || !Number.isFinite(side) ? 0 : Number.EPSILON * Math.abs(side));
  return miss <= noise + rowTolerance(problem, row, Math.min(Math.abs(continuous), Math.abs(sum.value)), terms);
}

function isExactProduct(coefficient: number, whole: number): boolean {
  return Number.isInteger(coefficient) && (Math.abs(whole) <= 1 || Number.isSafeInteger(coefficient * whole));
}

function toleranceFor(unit: number, size: number): number {
  return FEASIBILITY_TOLERANCE * Math.max(Math.min(1, unit / SMALL_UNIT), size) + SHARE_OF_TERMS * unit;
}

function isWhole(value: number): boolean {
  return Math.abs(value - Math.round(value)) <= FEASIBILITY_TOLERANCE;
}
