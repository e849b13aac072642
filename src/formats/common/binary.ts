import { quote } from '../../base/input-error.js';
import type { ProblemBuilder } from '../../problem/builder.js';
import { kindOf, type Problem } from '../../problem/problem.js';

// What the formats share that have only binaries.

/** The square of a binary is the binary itself. */
export function addBinaryProduct(builder: ProblemBuilder, one: number, other: number, coefficient: number): void {
  if (one === other) builder.addLinear(one, coefficient);
  else builder.addProduct(one, other, coefficient);
}

/** A spin is 2x − 1. Without `other`, the bias is that of one spin. */
export function addSpinBias(builder: ProblemBuilder, bias: number, one: number, other?: number): void {
  if (other === undefined) {
    builder.addLinear(one, 2 * bias);
    builder.constant -= bias;
    return;
  }
  addBinaryProduct(builder, one, other, 4 * bias);
  builder.addLinear(one, -2 * bias);
  builder.addLinear(other, -2 * bias);
  builder.constant += bias;
}

export function binaryMisfit(problem: Problem): string | undefined {
  const other = problem.isBinary.indexOf(0);
  return other < 0 ? undefined : `the ${kindOf(problem, other)} variable ${problem.variableNames[other]}`;
}

export function unconstrainedMisfit(problem: Problem): string | undefined {
  const { variableNames, lower, upper, rows } = problem;
  if (rows.names.length > 0) return `rows, such as ${rows.names[0]}`;
  const fixed = variableNames.find((_, k) => lower[k] >= upper[k]);
  return binaryMisfit(problem) ?? (fixed === undefined ? undefined : `the bounds of ${fixed}`);
}

export function senseWarnings({ sense }: Problem): string[] {
  return sense === 'max' ? ['The format minimises, so the objective is negated.'] : [];
}

export function constantWarnings({ constant }: Problem): string[] {
  const warning = `The constant ${constant} stands in a comment, which mbqp reads and other programs may pass over.`;
  return constant === 0 ? [] : [warning];
}

/** For a format whose variables are numbers. One that is named x7 or 7 keeps its number, and the others follow. */
export function numbersOf({ variableNames }: Problem, first: number): { numbers: number[]; warnings: string[] } {
  const own = variableNames.map((name) => Number(/^x?(0|[1-9]\d{0,8})$/.exec(name)?.[1]));
  const given = own.filter(Number.isFinite);
  const isKept = given.every((number) => number >= first) && new Set(given).size === given.length;
  let next = isKept ? given.reduce((most, number) => Math.max(most, number + 1), first) : first;
  const numbers = own.map((number) => (isKept && number >= first ? number : next++));
  const renamed = numbers.findIndex((number, k) => variableNames[k] !== `x${number}`);
  const warning = `The variables are numbered, so ${quote(variableNames[renamed] ?? '')} becomes x${numbers[renamed]}.`;
  return { numbers, warnings: renamed < 0 ? [] : [warning] };
}
