import { hasIntegers, inSense, kindOf, type Problem } from '../../problem/problem.js';
import { linesOfEntries } from '../../problem/algebra/sparse.js';

type QplibLayout = 'current' | '2018';

/** The current layout's infinity overflows a double, so that no number is taken for it. */
const INFINITY: Readonly<Record<QplibLayout, string>> = { current: '1.79769313486232E+308', 2018: '1.0E+19' };

/** The letter with which QPLIB's own files begin a variable's name. */
const NAME_LETTERS = { binary: 'b', integer: 'i', continuous: 'x' };

/** Writes the QPLIB format. No name may hold a space. */
export function formatQplib(problem: Problem, layout: QplibLayout): string {
  const { sense, variableNames, isBinary, lower, upper, linear, diagonal, terms, rows } = problem;
  const n = linear.length;
  const m = rows.names.length;
  const number = (value: number): string =>
    Number.isFinite(value) ? String(value + 0) : `${value < 0 ? '-' : ''}${INFINITY[layout]}`;
  const list = (what: string, lines: readonly string[]): string[] =>
    [`${lines.length} # number of ${what}`].concat(lines);
  const vector = (what: string, values: ArrayLike<number>, usual: number): string[] => {
    const others = Array.from(values).flatMap((value, k) => (value === usual ? [] : [`${k + 1} ${number(value)}`]));
    return [`${number(usual)} # default of the ${what}`].concat(list(`other ${what}`, others));
  };
  // The current layout lists the lower triangle, and that of 2018 the upper.
  const [left, right] = layout === 'current' ? [terms.second, terms.first] : [terms.first, terms.second];
  const products = variableNames
    .flatMap((_, k) => (diagonal[k] === 0 ? [] : [`${k + 1} ${k + 1} ${inSense(sense, 2 * diagonal[k])}`]))
    .concat(Array.from(terms.coefficient, (value, k) => `${left[k] + 1} ${right[k] + 1} ${inSense(sense, 2 * value)}`));
  const isAllBinary = isBinary.every((flag, k) => flag && lower[k] === 0 && upper[k] === 1);
  let variableType = layout === 'current' && !hasIntegers(problem) ? 'M' : 'G';
  if (isAllBinary) variableType = 'B';
  else if (!isBinary.includes(1) && !hasIntegers(problem)) variableType = 'C';
  const typeCodes = { continuous: 0, integer: 1, binary: layout === 'current' ? 1 : 2 };
  const typeWithoutRows = isAllBinary && layout === 'current' ? 'N' : 'B';
  const rowType = m > 0 ? 'L' : typeWithoutRows;
  const ifRows = (lines: readonly string[]): readonly string[] => (m > 0 ? lines : []);
  const nameList = (what: string, names: readonly string[], letterOf: (k: number) => string): string[] => {
    const unusual = names.flatMap((name, k) => (name === `${letterOf(k)}${k + 2}` ? [] : [`${k + 1} ${name}`]));
    return list(what, unusual);
  };
  const costs = linear.map((cost) => inSense(sense, cost));
  const entries = Array.from(linesOfEntries(rows), (row, k) => `${row + 1} ${rows.index[k] + 1} ${rows.value[k]}`);
  const types = isBinary.map((_, k) => typeCodes[kindOf(problem, k)]);
  const sections = [
    ['mbqp', `${products.length > 0 ? 'Q' : 'L'}${variableType}${rowType}`, sense === 'max' ? 'maximize' : 'minimize'],
    [`${n} # number of variables`],
    ifRows([`${m} # number of constraints`]),
    products.length > 0 ? list('quadratic terms', products) : [],
    vector('linear costs', costs, 0),
    [`${inSense(sense, problem.constant)} # objective constant`],
    ifRows(list('constraint entries', entries)),
    [`${INFINITY[layout]} # infinity`],
    ifRows(vector('left-hand sides', rows.lower, -Infinity).concat(vector('right-hand sides', rows.upper, Infinity))),
    isAllBinary ? [] : vector('lower bounds', lower, 0).concat(vector('upper bounds', upper, 1)),
    'MG'.includes(variableType) ? vector('variable types', types, 0) : [],
    vector('starting values', [], 0),
    ifRows(vector('starting duals', [], 0)),
    vector('starting bound duals', [], 0),
    nameList('variable names', variableNames, (k) => NAME_LETTERS[kindOf(problem, k)]),
    nameList('constraint names', rows.names, () => 'e'),
  ];
  return `${sections.flat().join('\n')}\n`;
}
