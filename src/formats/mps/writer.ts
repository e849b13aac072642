import { discreteMaskOf, inSense, type Problem } from '../../problem/problem.js';
import { columnsOf } from '../../problem/algebra/sparse.js';
import { OBJECTIVE_NAME } from '../common/portable.js';
import { FIXED_FIELDS } from './lines.js';

/** The most that the fixed format has room for. */
const NUMBER_WIDTH = 12;

/**
 * Writes MPS with its fields in the fixed format's columns, unless a long name or number pushes them on.
 * The names must be ones that the format allows, and no row may have its lower side above its upper.
 */
export function formatMps(problem: Problem, formatNumber: (value: number) => string): string {
  const { sense, variableNames: names, rows, constant, diagonal, terms } = problem;
  const entry = (one: string, other: string, value: number, type = ''): string =>
    line(type, one, other, formatNumber(value + 0));
  const sides = rows.names.map((name, row) => ({ name, ...sideOf(rows.lower[row], rows.upper[row]) }));
  const section = (heading: string, lines: readonly string[]): readonly string[] =>
    lines.length > 0 ? [heading].concat(lines) : [];
  const squares = names.flatMap((name, k) =>
    diagonal[k] === 0 ? [] : [entry(name, name, inSense(sense, 2 * diagonal[k]))],
  );
  const products = Array.from(terms.coefficient, (value, k) =>
    entry(names[terms.first[k]], names[terms.second[k]], inSense(sense, value)),
  );
  const ranges = sides.filter(({ range }) => range > 0).map(({ name, range }) => entry('RANGE', name, range));
  const bounds = names.flatMap((name, k) =>
    boundsOf(problem, k).map(([type, value]) =>
      value === undefined ? line(type, 'BOUND', name) : entry('BOUND', name, value, type),
    ),
  );
  const sections = [
    ['NAME          mbqp'],
    sense === 'max' ? ['OBJSENSE', '    MAX'] : [],
    ['ROWS', line('N', OBJECTIVE_NAME)],
    sides.map(({ type, name }) => line(type, name)),
    ['COLUMNS'],
    columnLines(problem, entry),
    ['RHS'],
    constant === 0 ? [] : [entry('RHS', OBJECTIVE_NAME, -inSense(sense, constant))],
    sides.filter(({ side }) => side !== 0).map(({ name, side }) => entry('RHS', name, side)),
    section('RANGES', ranges),
    section('BOUNDS', bounds),
    section('QUADOBJ', squares.concat(products)),
    ['ENDATA\n'],
  ];
  return sections.flat().join('\n');
}

/** The nearest number that the fixed format has room for. */
export function fitNumber(value: number): string {
  for (let digits = 17; ; digits--) {
    const rounded = Number(value.toPrecision(digits));
    const spellings = [
      String(rounded),
      String(rounded).replace(/^(-?)0\./, '$1.'),
      rounded.toExponential().replace('+', ''),
    ];
    const fitting = spellings.find(({ length }) => length <= NUMBER_WIDTH);
    if (fitting) return fitting;
  }
}

function columnLines(problem: Problem, entry: (one: string, other: string, value: number) => string): string[] {
  const { sense, variableNames, linear, rows } = problem;
  const isDiscrete = discreteMaskOf(problem);
  const { start, index, value } = columnsOf(problem);
  const marker = (word: string): string => line('', 'MARKER', "'MARKER'", '', word);
  const lines: string[] = [];
  variableNames.forEach((name, k) => {
    if (isDiscrete[k] && !isDiscrete[k - 1]) lines.push(marker("'INTORG'"));
    if (linear[k] !== 0 || start[k] === start[k + 1])
      lines.push(entry(name, OBJECTIVE_NAME, inSense(sense, linear[k])));
    for (let at = start[k]; at < start[k + 1]; at++) lines.push(entry(name, rows.names[index[at]], value[at]));
    if (isDiscrete[k] && !isDiscrete[k + 1]) lines.push(marker("'INTEND'"));
  });
  return lines;
}

function sideOf(lower: number, upper: number): { type: string; side: number; range: number } {
  if (lower === upper) return { type: 'E', side: lower, range: 0 };
  if (lower === -Infinity)
    return upper === Infinity ? { type: 'N', side: 0, range: 0 } : { type: 'L', side: upper, range: 0 };
  // The side nearer to 0 is stated, as it would suffer most from the rounding of the range.
  const range = upper === Infinity ? 0 : upper - lower;
  return Math.abs(lower) <= Math.abs(upper) ? { type: 'G', side: lower, range } : { type: 'L', side: upper, range };
}

function boundsOf(problem: Problem, variable: number): [type: string, value?: number][] {
  const { isBinary, isInteger, lower, upper } = problem;
  const low = lower[variable];
  const high = upper[variable];
  if (low === high) return [['FX', low]];
  if (isBinary[variable] && low < high) return [['BV']];
  if (low === -Infinity) return high === Infinity ? [['FR']] : [['MI'], ['UP', high]];
  // SCIP forgets an integer's upper bound when its lower one comes after it.
  if (isInteger?.[variable]) return [['LO', low], high === Infinity ? ['PL'] : ['UP', high]];
  const above: [string, number][] = high === Infinity ? [] : [['UP', high]];
  return low === 0 && high > 0 ? above : [...above, ['LO', low]];
}

function line(...fields: string[]): string {
  return fields.reduce((text, field, k) => `${text} `.padEnd(FIXED_FIELDS[k][0]) + field, '').trimEnd();
}
