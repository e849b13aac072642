import { quote } from '../../base/input-error.js';
import { makeDiscrete, ProblemBuilder, type RowDraft } from '../../problem/builder.js';
import type { Problem } from '../../problem/problem.js';
import { QuadraticRows } from '../common/folding.js';
import { asBound } from '../common/scope.js';
import { QplibLines } from './lines.js';

const CONTINUOUS = 0;
const INTEGER = 1;
const BINARY = 2;

/** Reads the QPLIB format, in today's layout or that of 2018. */
export function parseQplib(text: string, file: string): Problem {
  const lines = new QplibLines(text, file);
  const builder = new ProblemBuilder();
  lines.words('the name');
  const [objectiveType, variableType, rowType] = readType(lines);
  const [sense] = lines.words('the sense');
  if (!/^(min|max)imi[sz]e$/i.test(sense)) throw lines.error(`expected minimize or maximize, found ${quote(sense)}`);
  builder.sense = /^max/i.test(sense) ? 'max' : 'min';
  const n = lines.size('variables');
  const hasRows = !'NB'.includes(rowType);
  const m = hasRows ? lines.size('constraints') : 0;
  for (let variable = 0; variable < n; variable++) builder.addBinary('');
  // QPLIB's own files count from 2, as the objective comes first.
  for (let row = 0; row < m; row++) builder.addRow({ name: `e${row + 2}`, lower: 0, upper: 0 });

  if (objectiveType !== 'L') {
    lines.list('quadratic terms', ([one, other, value]) => {
      builder.addProduct(lines.index(one, n), lines.index(other, n), lines.finite(value) / 2);
    });
  }
  lines.vector('linear costs', n, lines.finite).forEach((cost, variable) => builder.addLinear(variable, cost));
  builder.constant = lines.finite(lines.words('the objective constant')[0]);
  const quadraticRows = new QuadraticRows();
  if ('DCQ'.includes(rowType)) {
    lines.list('quadratic terms of constraints', ([row, one, other, value]) => {
      const products = quadraticRows.productsOf(lines.index(row, m), lines.place);
      products.add(lines.index(one, n), lines.index(other, n), lines.finite(value) / 2);
    });
  }
  if (hasRows) {
    lines.list('constraint entries', ([row, variable, value]) => {
      builder.addCoefficient(lines.index(row, m), lines.index(variable, n), lines.finite(value));
    });
  }
  const infinity = lines.number(lines.words('the value of infinity')[0]);
  if (!(infinity > 0)) throw lines.error(`expected a positive value for infinity, found ${infinity}`);
  const readRanges = (drafts: readonly RowDraft[], ...titles: string[]): void => {
    const parse = (word?: string): number => asBound(lines.number(word), infinity);
    const [lower, upper] = titles.map((what) => lines.vector(what, drafts.length, parse));
    drafts.forEach((draft, k) => Object.assign(draft, { lower: lower[k], upper: upper[k] }));
  };
  if (hasRows) readRanges(builder.rows, 'left-hand sides', 'right-hand sides');
  if (variableType !== 'B') readRanges(builder.variables, 'lower bounds', 'upper bounds');
  readVariableTypes(lines, builder, variableType);
  readNames(lines, builder, hasRows);
  return lines.comments.withConstant(quadraticRows.fold(builder));
}

function readType(lines: QplibLines): string {
  const [word] = lines.words('the problem type');
  const type = word.toUpperCase();
  if (!/^[LDCQ][CBMIG][NBLDCQ]$/.test(type)) throw lines.error(`expected a type such as QBL, found ${quote(word)}`);
  return type;
}

function readVariableTypes(lines: QplibLines, { variables }: ProblemBuilder, variableType: string): void {
  const common = ({ C: CONTINUOUS, I: INTEGER, B: BINARY } as Record<string, number | undefined>)[variableType];
  const parseType = (word = ''): number => {
    if (/^[012]$/.test(word)) return Number(word);
    throw lines.error(`expected the variable type 0, 1 or 2, found ${quote(word)}`);
  };
  const types = common === undefined ? lines.vector('variable types', variables.length, parseType) : undefined;
  variables.forEach((variable, index) => {
    const type = types?.[index] ?? common;
    variable.isBinary = false;
    if (type === BINARY)
      Object.assign(variable, { lower: Math.max(variable.lower, 0), upper: Math.min(variable.upper, 1) });
    if (type !== CONTINUOUS) makeDiscrete(variable);
    const letter = variable.isInteger ? 'i' : 'b';
    variable.name = `${type === CONTINUOUS ? 'x' : letter}${index + 2}`;
  });
}

/** The starting points and names that close a file do not change the problem, and some writers leave them out. */
function readNames(lines: QplibLines, { variables, rows }: ProblemBuilder, hasRows: boolean): void {
  if (!lines.hasMore()) return;
  lines.vector('starting values', variables.length, lines.number);
  if (hasRows) lines.vector('starting duals', rows.length, lines.number);
  lines.vector('starting bound duals', variables.length, lines.number);
  for (const [what, named] of [['variable names', variables] as const, ['constraint names', rows] as const]) {
    if (!lines.hasMore() && named.length === 0) break;
    lines.list(what, ([index, name]: (string | undefined)[]) => {
      if (name === undefined) throw lines.error('expected an index and a name');
      named[lines.index(index, named.length)].name = name;
    });
  }
  if (lines.hasMore()) throw lines.error(`expected the end of the file, found ${quote(lines.words('').join(' '))}`);
  const seen = new Set<string>();
  for (const { name } of variables) {
    if (seen.has(name)) throw lines.error(`two variables are named ${quote(name)}`);
    seen.add(name);
  }
}
