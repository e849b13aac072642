import { readTextInput } from '../base/files/text-file.js';
import { errorAt } from '../base/input-error.js';
import { ownNames, ownValues, pointOf } from '../problem/encoding.js';
import { dot, quadraticPartAt } from '../problem/evaluate.js';
import { isFeasible } from '../problem/feasibility.js';
import type { Solution } from '../problem/incumbents.js';
import { inSense, type Problem } from '../problem/problem.js';
import type { SolutionDialect } from './solution-dialects.js';
import { formatCplexSolution, isCplexSolution, readCplexSolution } from './solutions/cplex.js';
import { formatHighsSolution, isHighsSolution, readHighsSolution } from './solutions/highs.js';
import { readPlainSolution } from './solutions/plain.js';
import { NO_SOLUTION, SolutionValues } from './solutions/values.js';

export interface SolutionFile {
  readonly x: Float64Array;
  /** 1 for each variable whose value the file states. */
  readonly isStated: Uint8Array;
  /** The objective that the file states, in the problem's own sense. */
  readonly claimedObjective?: number;
}

/** Reads a solution in any of the dialects, which its content tells apart. A variable that is left out is 0. */
export function readSolution(path: string, problem: Problem): SolutionFile {
  const { text, file } = readTextInput(path);
  return parseSolution(text, file, problem);
}

export function parseSolution(content: string, file: string, problem: Problem): SolutionFile {
  const solution = new SolutionValues(problem, file);
  if (isCplexSolution(content)) readCplexSolution(content, solution);
  else if (isHighsSolution(content)) readHighsSolution(content, solution);
  else readPlainSolution(content, solution);
  if (solution.isEmpty) throw errorAt({ file }, NO_SOLUTION);
  const { values, isStated, claimedObjective } = solution;
  // A binary that stands for a product is stated if both of its factors are.
  const marks = Uint8Array.from(pointOf(problem, Float64Array.from(isStated)), (mark) => Number(mark === 1));
  return { x: pointOf(problem, values), isStated: marks, claimedObjective };
}

/** SCIP reads Gurobi's spelling too. Its own and QPLIB's leave zeros out. */
export function formatSolution(problem: Problem, solution: Solution, dialect: SolutionDialect = 'gurobi'): string {
  const values = namedValues(problem, solution.x);
  const objective = inSense(problem.sense, solution.objective);
  if (dialect === 'cplex') return formatCplexSolution(values, objective);
  if (dialect === 'highs') return formatHighsSolution(values, objective, isFeasible(problem, solution.x));
  const isTaken = dialect === 'qplib' && values.some(([name]) => name === 'objvar');
  const headings = { gurobi: '# Objective value =', scip: 'objective value:', qplib: isTaken ? '=obj=' : 'objvar' };
  const listed = values.filter(([, value]) => dialect === 'gurobi' || value !== 0);
  return `${headings[dialect]} ${objective}\n${listed.map(([name, value]) => `${name} ${value}\n`).join('')}`;
}

/** Every variable of the user's file, with those that only stand for a part of the objective. */
export function namedValues(problem: Problem, x: Float64Array): [string, number][] {
  const values = ownValues(problem, x);
  const standIns = (problem.standIns ?? []).map(({ name, constant, linear, quadraticShare }): [string, number] => [
    name,
    constant + dot(linear, values) + quadraticShare * quadraticPartAt(problem, values),
  ]);
  return ownNames(problem)
    .map((name, variable): [string, number] => [name, values[variable]])
    .concat(standIns);
}
