import { quote } from '../../base/input-error.js';
import { NO_SOLUTION, type SolutionValues } from './values.js';

const RAW = /^\s*Model status[ \t]*\n/;
const PRETTY = /^\s*Columns\s+Index\s+Status\s/;
/** Those of GLPK, and HiGHS's oldest. */
const OTHER_STYLES = /^\s*(\d+ \d+ : Number of columns|(c )?Problem: .*\n(c )?Rows: )/;
/** An index, perhaps a status, the bounds, the value, perhaps a dual and a type, and the name. */
const PRETTY_LINE = /^\d+\s+(?:[A-Z]{2}\s+)?\S+\s+\S+\s+(\S+)\s+(?:\S+\s+){0,2}(\S+)$/;

export function isHighsSolution(content: string): boolean {
  return [RAW, PRETTY, OTHER_STYLES].some((style) => style.test(content));
}

/** Reads the raw, sparse and pretty styles. */
export function readHighsSolution(content: string, solution: SolutionValues): void {
  const lines = content.split('\n').map((line) => line.trim());
  if (RAW.test(content)) readRaw(lines, solution);
  else if (PRETTY.test(content)) readPretty(lines, solution);
  else throw solution.error('this style of solution is not read; have HiGHS write with write_solution_style 0');
}

/** The raw style, from which HiGHS can start. It works out the rows itself. */
export function formatHighsSolution(
  values: readonly (readonly [string, number])[],
  objective: number,
  isFeasible: boolean,
): string {
  return [
    'Model status',
    'Unknown',
    '',
    '# Primal solution values',
    isFeasible ? 'Feasible' : 'Infeasible',
    `Objective ${objective}`,
    `# Columns ${values.length}`,
    ...values.map(([name, value]) => `${name} ${value}`),
    '',
  ].join('\n');
}

function readRaw(lines: readonly string[], solution: SolutionValues): void {
  const primal = lines.indexOf('# Primal solution values');
  if (primal >= 0 && lines.slice(primal + 1).find(Boolean) === 'None') throw solution.error(NO_SOLUTION);
  const heading = lines.findIndex((line) => /^# Columns -?\d+/.test(line));
  if (heading < 0) throw solution.error('the file stops before "# Columns"; it may have been cut off');
  const objective = lines.findIndex((line, k) => k < heading && /^Objective\s/.test(line));
  solution.line = objective + 1;
  if (objective >= 0) solution.claim(lines[objective].split(/\s+/)[1]);
  // The sparse style has a negative count, and each column's index after its value.
  const count = Number(lines[heading].split(' ')[2]);
  for (let k = heading + 1; k <= heading + Math.abs(count); k++) {
    solution.line = k + 1;
    if (!lines[k]) throw solution.error(`expected ${Math.abs(count)} columns; the file may have been cut off`);
    solution.set(...solution.split(count < 0 ? lines[k].replace(/\s\d+$/, '').trimEnd() : lines[k]));
  }
}

function readPretty(lines: readonly string[], solution: SolutionValues): void {
  const end = lines.indexOf('Rows');
  if (end < 0) throw solution.error('the file stops before "Rows"; it may have been cut off');
  for (let k = lines.findIndex((line) => line.startsWith('Index')) + 1; k < end; k++) {
    solution.line = k + 1;
    const found = PRETTY_LINE.exec(lines[k]);
    if (!found) throw solution.error(`expected a column with its value and name, found ${quote(lines[k])}`);
    solution.set(found[2], found[1]);
  }
  // The objective is not taken as a claim, as this style rounds the values to six digits.
}
