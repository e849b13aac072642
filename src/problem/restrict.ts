import { ProblemBuilder } from './builder.js';
import { FEASIBILITY_TOLERANCE, isWithin, objectiveAt } from './evaluate.js';
import { rowCount, variableCount, type Problem } from './problem.js';

/** The value that each fixed variable takes. */
export type Fixings = ReadonlyMap<number, number>;

export interface Restriction {
  /** The free variables alone. Its objective equals the original's at the lifted point. */
  readonly subproblem: Problem;
  /** The original index of each variable of the subproblem. */
  readonly free: readonly number[];
  lift(x: Float64Array): Float64Array;
}

/** Removes the fixed variables. Gives nothing when a bound, or one row taken alone, rules the fixings out. */
export function restrict(problem: Problem, fixings: Fixings): Restriction | undefined {
  const fixedPoint = new Float64Array(variableCount(problem));
  const position = new Int32Array(variableCount(problem)).fill(-1);
  const free: number[] = [];
  const builder = new ProblemBuilder();
  for (let variable = 0; variable < variableCount(problem); variable++) {
    const lower = problem.lower[variable];
    const upper = problem.upper[variable];
    const value = fixings.get(variable) ?? (lower < upper ? undefined : lower);
    if (value !== undefined) {
      if (!isWithin(value, lower, upper)) return undefined;
      fixedPoint[variable] = value;
      continue;
    }
    const name = problem.variableNames[variable];
    const isBinary = problem.isBinary[variable] === 1;
    position[variable] = builder.addVariable({ name, isBinary, lower, upper });
    free.push(variable);
  }
  if (!copyRows(problem, position, fixedPoint, builder)) return undefined;
  return {
    subproblem: { ...builder.build(), ...objectiveOn(problem, free, position, fixedPoint) },
    free,
    lift(x) {
      const lifted = fixedPoint.slice();
      free.forEach((variable, k) => {
        lifted[variable] = x[k];
      });
      return lifted;
    },
  };
}

/** The terms that are kept stay sorted, so they need no builder. */
function objectiveOn(
  problem: Problem,
  free: readonly number[],
  position: Int32Array,
  fixedPoint: Float64Array,
): Pick<Problem, 'constant' | 'linear' | 'diagonal' | 'terms'> {
  const linear = Float64Array.from(free, (variable) => problem.linear[variable]);
  const diagonal = Float64Array.from(free, (variable) => problem.diagonal[variable]);
  if (free.length === position.length) return { constant: problem.constant, linear, diagonal, terms: problem.terms };
  const { first, second, coefficient } = problem.terms;
  let count = 0;
  for (let term = 0; term < first.length; term++)
    if (position[first[term]] >= 0 && position[second[term]] >= 0) count++;
  const terms = { first: new Int32Array(count), second: new Int32Array(count), coefficient: new Float64Array(count) };
  for (let term = 0, kept = 0; term < first.length; term++) {
    const one = position[first[term]];
    const other = position[second[term]];
    if (one >= 0 && other >= 0) {
      terms.first[kept] = one;
      terms.second[kept] = other;
      terms.coefficient[kept++] = coefficient[term];
    } else if (one >= 0) linear[one] += coefficient[term] * fixedPoint[second[term]];
    else if (other >= 0) linear[other] += coefficient[term] * fixedPoint[first[term]];
  }
  return { constant: objectiveAt(problem, fixedPoint), linear, diagonal, terms };
}

/** Copies the rows that can still bind. False when one can no longer be met. */
function copyRows(problem: Problem, position: Int32Array, fixedPoint: Float64Array, to: ProblemBuilder): boolean {
  const { start, index, value, names, lower, upper } = problem.rows;
  for (let row = 0; row < rowCount(problem); row++) {
    const entries: [number, number][] = [];
    let fixedPart = 0;
    let least = 0;
    let most = 0;
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const variable = index[entry];
      const coefficient = value[entry];
      if (position[variable] < 0) {
        fixedPart += coefficient * fixedPoint[variable];
        continue;
      }
      entries.push([position[variable], coefficient]);
      least += coefficient * (coefficient > 0 ? problem.lower : problem.upper)[variable];
      most += coefficient * (coefficient > 0 ? problem.upper : problem.lower)[variable];
    }
    const low = lower[row] - fixedPart;
    const high = upper[row] - fixedPart;
    const slack = (side: number): number => FEASIBILITY_TOLERANCE * Math.max(1, Math.abs(side));
    if (least > high + slack(upper[row]) || most < low - slack(lower[row])) return false;
    const canBind = entries.length > 0 && (least < low || most > high);
    if (canBind) to.addRow({ name: names[row], lower: low, upper: high }, entries);
  }
  return true;
}
