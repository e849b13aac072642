import { discreteMaskOf, type Problem } from '../problem.js';
import { overSameVariables, type Reformulation } from '../reformulation.js';
import { linesOfEntries } from '../algebra/sparse.js';
import { powerOfTwo, unitsOf, withUnitsOf } from '../units.js';
import { objectiveRange, rowRangesOf } from './ranges.js';

// Solvers' tolerances are absolute near zero: about 1e-6 on rows and objectives, and 1e-7 on slopes. Sizes within these
// ranges are well clear of them and of rounding, and are left alone.
const VARIABLES = { least: 2 ** -4, most: 2 ** 10 };
const MIXED_ROWS = { least: 2 ** -4, most: 2 ** 14 };
const DISCRETE_ROWS = { least: 2 ** -10, most: 2 ** 20 };
const OBJECTIVE = { least: 1e-5, most: 1e7 };
/** The target for the geometric mean of the objective's small and largest terms, and the limit on the largest. */
const OBJECTIVE_MIDDLE = 2 ** 8;
const LARGEST_COST = 2 ** 26;
/** Scaling a row up must not take a coefficient past this. */
const LARGEST_AFTER_SCALING_UP = 2 ** 20;
/** A row with a larger coefficient is always scaled down. */
const LARGEST_COEFFICIENT = 2 ** 30;

/** An original value is the scaled one times its factor. The factors are powers of two, so scaling is exact. */
interface Scales {
  readonly variables: Float64Array;
  readonly rows: Float64Array;
  readonly objective: number;
}

/** The problem with its variables, rows and objective at sizes that suit a solver's tolerances. */
export function scaled(problem: Problem): Reformulation & { readonly scales: Scales } {
  const scales = scalesOf(problem);
  const { variables, rows, objective } = scales;
  if (objective === 1 && variables.every((each) => each === 1) && rows.every((each) => each === 1))
    return { ...overSameVariables(problem), scales };
  const project = (x: Float64Array): Float64Array => variables.map((scale, variable) => x[variable] / scale);
  return {
    problem: withUnitsOf(problem, rescaled(problem, scales), project),
    lift: (x) => variables.map((scale, variable) => x[variable] * scale),
    project,
    objectiveScale: objective,
    scales,
  };
}

/** The scale of an objective whose terms have this range. */
export function objectiveScaleFor({ small, largest }: { small: number; largest: number }): number {
  if (largest === 0 || (small >= OBJECTIVE.least && largest >= 1 && largest <= OBJECTIVE.most)) return 1;
  return powerOfTwo(Math.max(Math.sqrt(small * largest) / OBJECTIVE_MIDDLE, largest / LARGEST_COST));
}

function scalesOf(problem: Problem): Scales {
  const { rows } = problem;
  const isDiscrete = discreteMaskOf(problem);
  const units = unitsOf(problem);
  const ranges = rowRangesOf(problem);
  const scaleOfRow = (unit: number, row: number): number => {
    let range = DISCRETE_ROWS;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
      if (!isDiscrete[rows.index[entry]]) range = MIXED_ROWS;
    const largest = ranges[row] * unit;
    const wanted = largest < MIXED_ROWS.least ? unit : scaleInto(range, unit);
    return powerOfTwo(Math.max(wanted, Math.min(1, largest / LARGEST_AFTER_SCALING_UP), largest / LARGEST_COEFFICIENT));
  };
  return {
    variables: units.variables.map((unit) => powerOfTwo(scaleInto(VARIABLES, unit))),
    rows: units.rows.map(scaleOfRow),
    objective: objectiveScaleFor(objectiveRange(problem)),
  };
}

function scaleInto({ least, most }: { least: number; most: number }, unit: number): number {
  return unit >= least && unit <= most ? 1 : unit;
}

function rescaled(problem: Problem, scales: Scales): Problem {
  const { terms, rows } = problem;
  const { variables, objective } = scales;
  const rowOf = linesOfEntries(rows);
  return {
    sense: problem.sense,
    variableNames: problem.variableNames,
    isBinary: problem.isBinary,
    ...(problem.isInteger && { isInteger: problem.isInteger }),
    lower: problem.lower.map((bound, k) => bound / variables[k]),
    upper: problem.upper.map((bound, k) => bound / variables[k]),
    constant: problem.constant / objective,
    linear: problem.linear.map((cost, k) => (cost * variables[k]) / objective),
    diagonal: problem.diagonal.map((cost, k) => (cost * variables[k] ** 2) / objective),
    terms: {
      ...terms,
      coefficient: terms.coefficient.map(
        (cost, term) => (cost * variables[terms.first[term]] * variables[terms.second[term]]) / objective,
      ),
    },
    rows: {
      ...rows,
      value: rows.value.map((value, entry) => (value * variables[rows.index[entry]]) / scales.rows[rowOf[entry]]),
      lower: rows.lower.map((side, row) => side / scales.rows[row]),
      upper: rows.upper.map((side, row) => side / scales.rows[row]),
    },
  };
}
