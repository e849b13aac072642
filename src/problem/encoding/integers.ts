import { ProblemBuilder } from '../builder.js';
import type { IntegerEncoding, Problem } from '../problem.js';
import { expansionOf, isGeneralInteger, type Expansion } from './bits.js';
import { DecimalSum } from './decimal-sum.js';

/** The source with the sum of its bits in place of each general integer. */
export function encodeIntegers(encoding: IntegerEncoding): Problem {
  const builder = new ProblemBuilder();
  const expansion = expansionOf(encoding);
  addVariables(builder, encoding);
  addObjective(builder, encoding.source, expansion);
  addRows(builder, encoding.source, expansion);
  return { ...builder.build(), sense: encoding.source.sense, encoding };
}

/** How many products the encoded objective has. */
export function encodedProductCount(encoding: IntegerEncoding): number {
  const { diagonal, terms } = encoding.source;
  const { start } = expansionOf(encoding);
  const size = (k: number): number => start[k + 1] - start[k];
  const ofSquares = diagonal.reduce((sum, square, k) => sum + (square === 0 ? 0 : (size(k) * (size(k) - 1)) / 2), 0);
  return terms.first.reduce((sum, one, term) => sum + size(one) * size(terms.second[term]), ofSquares);
}

function addVariables(builder: ProblemBuilder, encoding: IntegerEncoding): void {
  const { source, lower, upper } = encoding;
  const { start } = expansionOf(encoding);
  const taken = new Set(source.variableNames);
  source.variableNames.forEach((name, k) => {
    if (!isGeneralInteger(source, k)) {
      builder.addVariable({ name, isBinary: source.isBinary[k] === 1, lower: lower[k], upper: upper[k] });
      return;
    }
    // An integer with one value has one bit that is fixed at 0, and one with none a bit that can have none.
    const bounds = { lower: Number(lower[k] > upper[k]), upper: Number(lower[k] < upper[k]) };
    for (let bit = 0; bit < start[k + 1] - start[k]; bit++) {
      let bitName = `${name}.bit${bit}`;
      while (taken.has(bitName)) bitName += '_';
      builder.addVariable({ name: bitName, isBinary: true, ...bounds });
    }
  });
}

/** The square of a bit stays a square, so that a convex objective stays convex. */
function addObjective(builder: ProblemBuilder, source: Problem, { offset, start, weight }: Expansion): void {
  const { linear, diagonal, terms } = source;
  // The value and the slopes where all bits are 0.
  const constant = new DecimalSum(source.constant);
  const slopes = Array.from(linear, (cost) => new DecimalSum(cost));
  const addProduct = (one: number, other: number, coefficient: number): void => {
    constant.add(coefficient, offset[one], offset[other]);
    slopes[one].add(coefficient, offset[other]);
    slopes[other].add(coefficient, offset[one]);
    for (let i = start[one]; i < start[one + 1]; i++)
      for (let j = start[other]; j < start[other + 1]; j++)
        builder.addProduct(i, j, coefficient * weight[i] * weight[j]);
  };
  linear.forEach((cost, k) => {
    constant.add(cost, offset[k]);
    if (diagonal[k] !== 0) addProduct(k, k, diagonal[k]);
  });
  terms.coefficient.forEach((coefficient, term) => addProduct(terms.first[term], terms.second[term], coefficient));
  builder.constant = constant.value;
  slopes.forEach(({ value }, k) => {
    for (let j = start[k]; j < start[k + 1]; j++) builder.addLinear(j, value * weight[j]);
  });
}

function addRows(builder: ProblemBuilder, { rows }: Problem, { offset, start, weight }: Expansion): void {
  rows.names.forEach((name, row) => {
    const sides = [rows.lower[row], rows.upper[row]].map((side) => new DecimalSum(side));
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const k = rows.index[entry];
      for (const side of sides) side.add(rows.value[entry], -offset[k]);
      for (let j = start[k]; j < start[k + 1]; j++) builder.addCoefficient(row, j, rows.value[entry] * weight[j]);
    }
    builder.addRow({ name, lower: sides[0].value, upper: sides[1].value });
  });
}
