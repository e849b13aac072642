import { ProblemBuilder, variableDraftOf, type VariableDraft } from '../builder.js';
import { dot } from '../evaluate.js';
import type { Problem } from '../problem.js';
import { DecimalSum } from './decimal-sum.js';

/** A variable is to be replaced by offset + Σ weight · part. The offset is a whole number. */
export interface Replacement {
  readonly offset: number;
  readonly parts: readonly VariableDraft[];
  readonly weights: Float64Array;
}

/** A replacement, with the index of its first part in the new problem. */
type Placed = Replacement & { readonly start: number };

/** The variable as it is, but counted from `offset`. */
export function shifted(problem: Problem, variable: number, offset: number): Replacement {
  const draft = variableDraftOf(problem, variable);
  const part = { ...draft, lower: draft.lower - offset, upper: draft.upper - offset };
  return { offset, parts: [part], weights: Float64Array.of(1) };
}

/** The problem with one replacement for each variable, and the way back from its points. */
export function rewritten(
  original: Problem,
  replacements: readonly Replacement[],
): { problem: Problem; lift: (x: Float64Array) => Float64Array } {
  const builder = new ProblemBuilder();
  const placed = replacements.map((replacement) => {
    const start = builder.variables.length;
    for (const part of replacement.parts) builder.addVariable(part);
    return { ...replacement, start };
  });
  addObjective(builder, original, placed);
  addRows(builder, original, placed);
  return {
    problem: { ...builder.build(), sense: original.sense },
    lift: (x) => original.linear.map((_, k) => placed[k].offset + dot(placed[k].weights, x.subarray(placed[k].start))),
  };
}

/** The square of a bit stays a square, so that a convex objective stays convex. */
function addObjective(builder: ProblemBuilder, original: Problem, placed: readonly Placed[]): void {
  const { linear, diagonal, terms } = original;
  // The value and the slopes where each variable is at its offset.
  const constant = new DecimalSum(original.constant);
  const slopes = Array.from(linear, (cost) => new DecimalSum(cost));
  const addProduct = (first: number, second: number, coefficient: number): void => {
    const one = placed[first];
    const other = placed[second];
    constant.add(coefficient, one.offset, other.offset);
    slopes[first].add(coefficient, other.offset);
    slopes[second].add(coefficient, one.offset);
    for (let i = 0; i < one.weights.length; i++)
      for (let j = 0; j < other.weights.length; j++)
        builder.addProduct(one.start + i, other.start + j, coefficient * one.weights[i] * other.weights[j]);
  };
  linear.forEach((cost, k) => {
    constant.add(cost, placed[k].offset);
    if (diagonal[k] !== 0) addProduct(k, k, diagonal[k]);
  });
  terms.coefficient.forEach((coefficient, term) => addProduct(terms.first[term], terms.second[term], coefficient));
  builder.constant = constant.value;
  slopes.forEach(({ value }, k) => {
    placed[k].weights.forEach((weight, i) => builder.addLinear(placed[k].start + i, value * weight));
  });
}

function addRows(builder: ProblemBuilder, { rows }: Problem, placed: readonly Placed[]): void {
  rows.names.forEach((name, row) => {
    const sides = [rows.lower[row], rows.upper[row]].map((side) => new DecimalSum(side));
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const { offset, start, weights } = placed[rows.index[entry]];
      for (const side of sides) side.add(rows.value[entry], -offset);
      weights.forEach((weight, i) => builder.addCoefficient(row, start + i, rows.value[entry] * weight));
    }
    builder.addRow({ name, lower: sides[0].value, upper: sides[1].value });
  });
}
