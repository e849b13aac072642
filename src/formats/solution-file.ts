import { parseDecimal } from '../files/decimal.js';
import { errorAt, quote } from '../files/input-error.js';
import { readTextFile } from '../files/text-file.js';
import type { Solution } from '../problem/incumbents.js';
import { inSense, variableCount, type Problem } from '../problem/problem.js';

export interface SolutionFile {
  readonly x: Float64Array;
  /** The objective that the file states, in the problem's own sense. */
  readonly claimedObjective?: number;
}

const OBJECTIVE_LINE = /^(?:#\s*objective value\s*=|objective value:|=obj=|objvar\s)\s*(\S+)/i;

/** Reads "name value" lines, as Gurobi, SCIP and QPLIB write them. A variable that is left out is 0. */
export function readSolution(file: string, problem: Problem): SolutionFile {
  const indexOfName = new Map(problem.variableNames.map((name, variable) => [name, variable]));
  const x = new Float64Array(variableCount(problem));
  const seen = new Set<string>();
  let claimedObjective: number | undefined;
  const lines = readTextFile(file).split('\n');
  for (const [index, text] of lines.map((line) => line.trim()).entries()) {
    const place = { file, line: index + 1 };
    const numberIn = (word = ''): number => {
      const value = parseDecimal(word);
      if (!Number.isFinite(value)) throw errorAt(place, `expected a finite number, found ${quote(word)}`);
      return value;
    };
    const [name, word] = text.split(/\s+/);
    const variable = indexOfName.get(name);
    const objective = OBJECTIVE_LINE.exec(text);
    if (objective && (variable === undefined || word === 'value:')) claimedObjective = numberIn(objective[1]);
    else if (variable !== undefined) {
      if (seen.has(name)) throw errorAt(place, `${quote(name)} is given twice`);
      seen.add(name);
      x[variable] = numberIn(word);
    } else if (!/^(#|solution status:|$)/i.test(text))
      throw errorAt(place, `the problem has no variable ${quote(name)}`);
  }
  if (seen.size === 0 && claimedObjective === undefined) throw errorAt({ file }, 'the file holds no solution');
  return { x, claimedObjective };
}

/** Gurobi's spelling, which SCIP reads too. */
export function formatSolution(
  { sense, variableNames }: Pick<Problem, 'sense' | 'variableNames'>,
  { x, objective }: Solution,
): string {
  const values = variableNames.map((name, variable) => `${name} ${x[variable]}\n`);
  return `# Objective value = ${inSense(sense, objective)}\n${values.join('')}`;
}
