import { product } from '../algebra/product.js';
import { Entries } from '../algebra/entries.js';
import { gradientAt, objectiveAt } from '../evaluate.js';
import { ExactSum } from '../algebra/exact-sum.js';
import { entryCount, rowCount, variableCount, type Problem, type Rows, type SparseMatrix } from '../problem.js';
import { overSameVariables, type Reformulation } from '../reformulation.js';
import { valuesAt } from '../restrict.js';
import { transpose } from '../algebra/sparse.js';
import { withUnitsOf } from '../units.js';
import { Definitions, type Definition } from './definitions.js';

/** Residuals are substituted unless the fill-in would make the problem more than this many times as large. */
const MAX_GROWTH = 2;
/** The most multiplications that trying that substitution may take. */
const MAX_WORK = 3e7;
/** The same for sums of binaries. It is lower, as their substitution is wasted if any continuous variable is left. */
const MAX_WORK_OF_SUMS = 2e6;

/** The problem without the variables that equations define. */
export function substituted(problem: Problem): Reformulation {
  const definitions = new Definitions(problem);
  definitions.addAggregations();
  definitions.addColumnSingletons();
  const cheap = definitions.all();
  definitions.addResiduals();
  const all = definitions.all();
  const work = [...all].reduce((sum, [variable, { parts }]) => sum + (cheap.has(variable) ? 0 : parts.size ** 2), 0);
  const whole = all.size > cheap.size && work <= MAX_WORK ? substitute(problem, all) : undefined;
  if (whole && entryCount(whole.problem) <= MAX_GROWTH * entryCount(problem)) return whole;
  return cheap.size > 0 ? substitute(problem, cheap) : overSameVariables(problem);
}

/** The problem without the continuous variables that are sums of binaries. Their squares become many products. */
export function withSumsSubstituted(problem: Problem): Reformulation {
  const definitions = new Definitions(problem);
  definitions.addSums();
  const all = definitions.all();
  const work = [...all.values()].reduce((sum, { parts }) => sum + parts.size ** 2, 0);
  return all.size > 0 && work <= MAX_WORK_OF_SUMS ? substitute(problem, all) : overSameVariables(problem);
}

/** Substitutes x = offset + map·u, where u are the variables that are kept. */
function substitute(problem: Problem, definitions: ReadonlyMap<number, Definition>): Reformulation {
  const n = variableCount(problem);
  const kept = [...problem.linear.keys()].filter((variable) => !definitions.has(variable));
  const position = new Int32Array(n);
  const offset = new Float64Array(n);
  const entries = new Entries();
  kept.forEach((variable, k) => {
    position[variable] = k;
    entries.add(variable, k, 1);
  });
  for (const [variable, { constant, parts }] of definitions) {
    offset[variable] = constant;
    for (const [other, coefficient] of parts) entries.add(variable, position[other], coefficient);
  }
  const map = entries.merge(n, kept.length);
  const reduced: Problem = {
    sense: 'min',
    variableNames: kept.map((variable) => problem.variableNames[variable]),
    isBinary: Uint8Array.from(kept, (variable) => problem.isBinary[variable]),
    lower: valuesAt(problem.lower, kept),
    upper: valuesAt(problem.upper, kept),
    ...substitutedObjective(problem, map, offset, kept.length),
    rows: substitutedRows(withBoundsAsRows(problem, definitions), map, offset, kept.length),
  };
  return {
    problem: withUnitsOf(problem, reduced, (units) => valuesAt(units, kept)),
    lift: (u) => times(map, u).map((value, variable) => value + offset[variable]),
    project: (x) => valuesAt(x, kept),
    objectiveScale: 1,
  };
}

function substitutedObjective(
  problem: Problem,
  map: SparseMatrix,
  offset: Float64Array,
  count: number,
): Pick<Problem, 'constant' | 'linear' | 'diagonal' | 'terms'> {
  const { first, second, coefficient } = problem.terms;
  const triangle = new Entries();
  problem.diagonal.forEach((square, variable) => {
    if (square !== 0) triangle.add(variable, variable, square);
  });
  for (let term = 0; term < first.length; term++) triangle.add(first[term], second[term], coefficient[term]);
  const old = triangle.byLine(offset.length);
  const back = transpose(map, count);
  const { start, index, value } = product(back, product(old, map, count), count);
  const diagonal = new Float64Array(count);
  const products = new Entries();
  for (let line = 0; line < count; line++) {
    for (let entry = start[line]; entry < start[line + 1]; entry++) {
      if (index[entry] === line) diagonal[line] = value[entry];
      else products.add(Math.min(line, index[entry]), Math.max(line, index[entry]), value[entry]);
    }
  }
  return {
    constant: objectiveAt(problem, offset),
    linear: times(back, gradientAt(problem, offset)),
    diagonal,
    terms: products.asTerms(count),
  };
}

/** The rows, with the bounds of each eliminated variable in place of the equation that defines it. */
function withBoundsAsRows(problem: Problem, definitions: ReadonlyMap<number, Definition>): Rows {
  const { rows } = problem;
  const defined = new Map([...definitions].map(([variable, { row }]) => [row, variable]));
  const lower = rows.lower.slice();
  const upper = rows.upper.slice();
  const entries = new Entries();
  for (let row = 0; row < rowCount(problem); row++) {
    const variable = defined.get(row);
    if (variable === undefined) {
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
        entries.add(row, rows.index[entry], rows.value[entry]);
      continue;
    }
    lower[row] = problem.lower[variable];
    upper[row] = problem.upper[variable];
    if (Number.isFinite(lower[row]) || Number.isFinite(upper[row])) entries.add(row, variable, 1);
  }
  return { ...entries.merge(lower.length, variableCount(problem)), names: rows.names, lower, upper };
}

function substitutedRows(rows: Rows, map: SparseMatrix, offset: Float64Array, count: number): Rows {
  const sum = new ExactSum();
  const shifted = (sides: Float64Array, outward: number): Float64Array =>
    sides.map((side, row) => {
      sum.restart(0);
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
        sum.add(rows.value[entry] * offset[rows.index[entry]]);
      return sum.takenFrom(side, outward);
    });
  const sorted = transpose(transpose(product(rows, map, count), count), rows.lower.length);
  return { ...sorted, names: rows.names, lower: shifted(rows.lower, -1), upper: shifted(rows.upper, 1) };
}

function times({ start, index, value }: SparseMatrix, vector: Float64Array): Float64Array {
  const result = new Float64Array(start.length - 1);
  for (let line = 0; line < result.length; line++)
    for (let entry = start[line]; entry < start[line + 1]; entry++) result[line] += value[entry] * vector[index[entry]];
  return result;
}
