import { endOfRun, objectiveAt } from './evaluate.js';
import { ExactSum } from './algebra/exact-sum.js';
import { meetsBounds, rowTolerance } from './feasibility.js';
import { kindsAmong, rowCount, variableCount, type Problem, type Rows, type Terms } from './problem.js';

/** The value that each fixed variable takes. */
export type Fixings = ReadonlyMap<number, number>;

export interface Restriction {
  /** The free variables alone. Its objective equals the original's at the lifted point. */
  readonly subproblem: Problem;
  /** The original index of each variable of the subproblem. */
  readonly free: readonly number[];
  readonly lift: (x: Float64Array) => Float64Array;
}

/** Removes the fixed variables. Gives nothing when a bound, or one row taken alone, rules the fixings out. */
export function restrict(problem: Problem, fixings: Fixings): Restriction | undefined {
  const fixedPoint = new Float64Array(variableCount(problem));
  const position = new Int32Array(variableCount(problem));
  const free: number[] = [];
  fixings.forEach((value, variable) => {
    fixedPoint[variable] = value;
    position[variable] = -1;
  });
  for (let variable = 0; variable < position.length; variable++) {
    if (position[variable] === 0 && problem.lower[variable] < problem.upper[variable]) {
      position[variable] = free.push(variable) - 1;
      continue;
    }
    if (position[variable] === 0) fixedPoint[variable] = problem.lower[variable];
    position[variable] = -1;
    if (!meetsBounds(problem, variable, fixedPoint[variable])) return undefined;
  }
  const rows = rowsOn(problem, position, fixedPoint);
  if (!rows) return undefined;
  if (free.length === position.length) {
    const { sense, standIns, encoding, ...own } = problem;
    return restrictionOf({ sense: 'min', ...own, rows }, free, fixedPoint);
  }
  const linear = valuesAt(problem.linear, free);
  const subproblem: Problem = {
    sense: 'min',
    variableNames: free.map((variable) => problem.variableNames[variable]),
    ...kindsAmong(problem, free),
    lower: valuesAt(problem.lower, free),
    upper: valuesAt(problem.upper, free),
    constant: objectiveAt(problem, fixedPoint),
    linear,
    diagonal: valuesAt(problem.diagonal, free),
    terms: termsOn(problem.terms, position, fixedPoint, linear),
    rows,
  };
  return restrictionOf(subproblem, free, fixedPoint);
}

/** The whole problem, as a restriction to start from. */
export function unrestricted(problem: Problem): Restriction {
  return restrictionOf(problem, [...problem.linear.keys()], new Float64Array(variableCount(problem)));
}

/** Fixes more of a subproblem's variables, given by their indices in it. Only what was still free is read. */
export function restrictFurther(outer: Restriction, fixings: Fixings): Restriction | undefined {
  const inner = restrict(outer.subproblem, fixings);
  if (!inner) return undefined;
  const free = inner.free.map((variable) => outer.free[variable]);
  return restrictionOf(inner.subproblem, free, outer.lift(inner.lift(new Float64Array(free.length))));
}

export function valuesAt(values: ArrayLike<number>, variables: readonly number[]): Float64Array {
  const picked = new Float64Array(variables.length);
  for (let k = 0; k < picked.length; k++) picked[k] = values[variables[k]];
  return picked;
}

function restrictionOf(subproblem: Problem, free: readonly number[], fixedPoint: Float64Array): Restriction {
  return {
    subproblem,
    free,
    lift(x) {
      const lifted = fixedPoint.slice();
      for (let k = 0; k < free.length; k++) lifted[free[k]] = x[k];
      return lifted;
    },
  };
}

/** The products of free variables, which stay sorted. Those with one fixed factor are added to `linear`. */
function termsOn(terms: Terms, position: Int32Array, fixedPoint: Float64Array, linear: Float64Array): Terms {
  const { first, second, coefficient } = terms;
  const room = Math.min(first.length, (linear.length * (linear.length - 1)) / 2);
  const kept = { first: new Int32Array(room), second: new Int32Array(room), coefficient: new Float64Array(room) };
  let count = 0;
  for (let start = 0; start < first.length;) {
    const end = endOfRun(first, start);
    const one = position[first[start]];
    const value = fixedPoint[first[start]];
    if (one >= 0) {
      const before = count;
      let cost = linear[one];
      for (let term = start; term < end; term++) {
        const other = position[second[term]];
        if (other < 0) cost += coefficient[term] * fixedPoint[second[term]];
        else {
          kept.second[count] = other;
          kept.coefficient[count++] = coefficient[term];
        }
      }
      linear[one] = cost;
      kept.first.fill(one, before, count);
    } else if (value !== 0) {
      for (let term = start; term < end; term++) {
        const other = position[second[term]];
        if (other >= 0) linear[other] += coefficient[term] * value;
      }
    }
    start = end;
  }
  return firstTerms(kept, count);
}

function firstTerms({ first, second, coefficient }: Terms, count: number): Terms {
  return { first: first.slice(0, count), second: second.slice(0, count), coefficient: coefficient.slice(0, count) };
}

/** The rows that are not redundant under the fixings. Undefined if one is infeasible. */
function rowsOn(problem: Problem, position: Int32Array, fixedPoint: Float64Array): Rows | undefined {
  const { rows } = problem;
  const kept = new Int32Array(rowCount(problem));
  const lower = new Float64Array(kept.length);
  const upper = new Float64Array(kept.length);
  const fixedPart = new ExactSum();
  let count = 0;
  let entries = 0;
  for (let row = 0; row < kept.length; row++) {
    fixedPart.restart(0);
    let length = 0;
    let least = 0;
    let most = 0;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const variable = rows.index[entry];
      const coefficient = rows.value[entry];
      if (position[variable] < 0) {
        if (fixedPoint[variable] !== 0) fixedPart.add(coefficient * fixedPoint[variable]);
        continue;
      }
      length++;
      least += coefficient * (coefficient > 0 ? problem.lower : problem.upper)[variable];
      most += coefficient * (coefficient > 0 ? problem.upper : problem.lower)[variable];
    }
    const low = fixedPart.takenFrom(rows.lower[row], -1);
    const high = fixedPart.takenFrom(rows.upper[row], 1);
    const miss = Math.max(least - high, low - most) - fixedPart.noise;
    if (miss > 0 && miss > rowTolerance(problem, row, 0, Math.abs(least > high ? least : most))) return undefined;
    const canBind = length > 0 && (least < low || most > high);
    if (!canBind) continue;
    lower[count] = low + 0;
    upper[count] = high + 0;
    kept[count++] = row;
    entries += length;
  }
  if (entries === rows.index.length && count === kept.length && !position.includes(-1)) return rows;
  const lines = linesOn(rows, kept.subarray(0, count), position, entries);
  return { ...lines, lower: lower.slice(0, count), upper: upper.slice(0, count) };
}

function linesOn(rows: Rows, kept: Int32Array, position: Int32Array, entries: number): Omit<Rows, 'lower' | 'upper'> {
  const start = new Int32Array(kept.length + 1);
  const index = new Int32Array(entries);
  const value = new Float64Array(entries);
  const names: string[] = [];
  for (let line = 0, end = 0; line < kept.length; line++) {
    for (let entry = rows.start[kept[line]]; entry < rows.start[kept[line] + 1]; entry++) {
      if (position[rows.index[entry]] < 0) continue;
      index[end] = position[rows.index[entry]];
      value[end++] = rows.value[entry];
    }
    start[line + 1] = end;
    names.push(rows.names[kept[line]]);
  }
  return { start, index, value, names };
}
