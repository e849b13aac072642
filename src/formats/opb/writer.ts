import { binaryCosts, type Problem } from '../../problem/problem.js';
import { binaryMisfit, constantWarnings, numbersOf, senseWarnings } from '../common/binary.js';
import type { Written } from '../format.js';

export function opbMisfit(problem: Problem): string | undefined {
  const { terms, rows } = problem;
  const sides = [rows.lower, rows.upper].map((list) => list.filter(Number.isFinite));
  const fraction = [binaryCosts(problem), terms.coefficient, rows.value, ...sides]
    .map((list) => list.find((value) => !Number.isInteger(value)))
    .find((value) => value !== undefined);
  return binaryMisfit(problem) ?? (fraction === undefined ? undefined : `the fraction ${Math.abs(fraction)}`);
}

/** Keeps to what every solver of the competitions reads: x1, x2 and so on, a minimum, and only >= and =. */
export function writeOpb(problem: Problem): Written {
  const { first, second, coefficient } = problem.terms;
  const { numbers, warnings } = numbersOf(problem, 1);
  const term = (value: number, ...variables: number[]): string =>
    `${value < 0 ? '' : '+'}${BigInt(value)} ${variables.map((k) => `x${numbers[k]} `).join('')}`;
  // Zero costs are written too, so that no variable is lost.
  const costs = Array.from(binaryCosts(problem), (cost, k) => term(cost, k));
  const products = Array.from(coefficient, (value, k) => term(value, first[k], second[k]));
  const constraints = constraintsOf(problem, term);
  const variables = numbers.reduce((most, number) => Math.max(most, number), 0);
  const counts = products.length > 0 ? ` #product= ${products.length} sizeproduct= ${2 * products.length}` : '';
  const header = `* #variable= ${variables} #constraint= ${constraints.length}${counts}`;
  const offset = problem.constant === 0 ? '' : `* Obj. offset : ${problem.constant}\n`;
  return {
    text: `${header}\n${offset}min: ${costs.join('')}${products.join('')};\n${constraints.join('')}`,
    warnings: [...senseWarnings(problem), ...constantWarnings(problem), ...warnings],
  };
}

function constraintsOf({ lower, upper, rows }: Problem, term: (value: number, variable: number) => string): string[] {
  const between = (low: number, high: number, sum: (sign: number) => string): string[] => {
    if (low === high) return [`${sum(1)}= ${BigInt(low)} ;\n`];
    const atLeast = (sign: number, side: number): string[] =>
      Number.isFinite(side) ? [`${sum(sign)}>= ${BigInt(sign * side)} ;\n`] : [];
    return [...atLeast(1, low), ...atLeast(-1, high)];
  };
  const ofRows = rows.names.flatMap((_, row) => {
    const entries = Array.from(rows.index.subarray(rows.start[row], rows.start[row + 1]));
    const sum = (sign: number): string =>
      entries.map((k, at) => term(sign * rows.value[rows.start[row] + at], k)).join('') || term(0, 0);
    return between(rows.lower[row], rows.upper[row], sum);
  });
  const ofBounds = Array.from(lower.keys()).flatMap((k) =>
    lower[k] < upper[k] ? [] : between(lower[k], upper[k], (sign) => term(sign, k)),
  );
  return ofRows.concat(ofBounds);
}
