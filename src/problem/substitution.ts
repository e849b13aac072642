import { ProblemBuilder } from './builder.js';
import { rowCount, type Problem } from './problem.js';
import { columnsOf } from './sparse.js';

const LONGEST_ROW = 4;

/** A variable as constant + Σ coefficient · other. */
interface Expression {
  readonly row: number;
  readonly constant: number;
  readonly parts: readonly (readonly [variable: number, coefficient: number])[];
}

export interface Substitution {
  /** The same variables and rows, of which those substituted are fixed at 0 and appear nowhere. */
  readonly problem: Problem;
  restore(x: Float64Array): Float64Array;
}

/** Where a short equation ties two continuous variables, writes one in terms of the other. */
export function substituteTiedVariables(problem: Problem): Substitution {
  const expressions = findExpressions(problem);
  const restore = (x: Float64Array): Float64Array =>
    x.map((value, variable) => {
      const expression = expressions.get(variable);
      return (
        expression?.parts.reduce((sum, [other, coefficient]) => sum + coefficient * x[other], expression.constant) ??
        value
      );
    });
  return { problem: expressions.size > 0 ? substituted(problem, expressions) : problem, restore };
}

function findExpressions(problem: Problem): Map<number, Expression> {
  const { rows, isBinary, terms } = problem;
  const { start } = columnsOf(problem);
  const barred = new Set([...terms.first, ...terms.second]);
  const expressions = new Map<number, Expression>();
  for (let row = 0; row < rowCount(problem); row++) {
    const first = rows.start[row];
    const end = rows.start[row + 1];
    if (rows.lower[row] !== rows.upper[row] || end - first > LONGEST_ROW) continue;
    const entries = Array.from(
      rows.index.subarray(first, end),
      (variable, k) => [variable, rows.value[first + k]] as const,
    );
    const tied = entries.filter(([variable]) => !isBinary[variable]);
    if (tied.length !== 2 || tied.some(([variable]) => expressions.has(variable))) continue;
    const [chosen] = tied
      .filter(([variable]) => !barred.has(variable))
      .sort(([a], [b]) => start[a + 1] - start[a] - (start[b + 1] - start[b]));
    if (!chosen) continue;
    const parts = entries
      .filter((entry) => entry !== chosen)
      .map(([variable, coefficient]) => [variable, -coefficient / chosen[1]] as const);
    expressions.set(chosen[0], { row, constant: rows.lower[row] / chosen[1], parts });
    for (const [variable] of parts) barred.add(variable);
  }
  return expressions;
}

function substituted(problem: Problem, expressions: ReadonlyMap<number, Expression>): Problem {
  const { linear, diagonal, terms, rows, lower, upper } = problem;
  const builder = new ProblemBuilder();
  const expand = (variable: number): Omit<Expression, 'row'> =>
    expressions.get(variable) ?? { constant: 0, parts: [[variable, 1]] };
  problem.variableNames.forEach((name, variable) => {
    const bounds = expressions.has(variable)
      ? { lower: 0, upper: 0 }
      : { lower: lower[variable], upper: upper[variable] };
    builder.addVariable({ name, isBinary: problem.isBinary[variable] === 1, ...bounds });
  });
  builder.constant = problem.constant;
  linear.forEach((cost, variable) => {
    const { constant, parts } = expand(variable);
    builder.constant += constant * (cost + diagonal[variable] * constant);
    for (const [one, weight] of parts) {
      builder.addLinear(one, weight * (cost + 2 * diagonal[variable] * constant));
      for (const [other, otherWeight] of parts)
        builder.addProduct(one, other, diagonal[variable] * weight * otherWeight);
    }
  });
  terms.coefficient.forEach((coefficient, term) =>
    builder.addProduct(terms.first[term], terms.second[term], coefficient),
  );
  // The equation that defined a variable now holds that variable's bounds.
  const defined = new Map([...expressions].map(([variable, { row }]) => [row, variable]));
  rows.names.forEach((name, row) => {
    const variable = defined.get(row);
    const range =
      variable === undefined
        ? { name, lower: rows.lower[row], upper: rows.upper[row] }
        : { name, lower: lower[variable], upper: upper[variable] };
    const add = (member: number, coefficient: number): void => {
      const { constant, parts } = expand(member);
      range.lower -= coefficient * constant;
      range.upper -= coefficient * constant;
      for (const [other, weight] of parts) builder.addCoefficient(row, other, coefficient * weight);
    };
    builder.addRow(range);
    if (variable !== undefined) add(variable, 1);
    else
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) add(rows.index[entry], rows.value[entry]);
  });
  return builder.build();
}
