import { inSense, variableCount, type Problem } from '../../problem/problem.js';
import { CONSTANT_NAME } from '../common/folding.js';

/** Some readers refuse long lines. */
const PIECES_PER_LINE = 6;

/** Writes the CPLEX LP format, with every number in full. The names must be ones that the format allows. */
export function formatLp(problem: Problem): string {
  const binaries = problem.variableNames.filter((_, k) => problem.isBinary[k]);
  const generals = problem.variableNames.filter((_, k) => problem.isInteger?.[k]);
  return [
    problem.sense === 'max' ? 'Maximize' : 'Minimize',
    ` obj: ${wrap(objectivePieces(problem))}`,
    'Subject To',
    ...problem.rows.names.flatMap((_, row) => rowLines(problem, row)),
    'Bounds',
    ...problem.variableNames.flatMap((_, variable) => boundLines(problem, variable)),
    ...(problem.constant === 0 ? [] : [` ${CONSTANT_NAME} = 1`]),
    ...(binaries.length > 0 ? ['Binary', ` ${wrap(binaries)}`] : []),
    ...(generals.length > 0 ? ['General', ` ${wrap(generals)}`] : []),
    'End\n',
  ].join('\n');
}

function objectivePieces({ sense, variableNames: names, linear, diagonal, terms, constant }: Problem): string[] {
  const own = (value: number): string => signed(inSense(sense, value));
  const products: string[] = [];
  diagonal.forEach((value, variable) => {
    if (value !== 0) products.push(`${own(2 * value)} ${names[variable]} ^2`);
  });
  terms.coefficient.forEach((value, term) => {
    products.push(`${own(2 * value)} ${names[terms.first[term]]} * ${names[terms.second[term]]}`);
  });
  // Zero costs are written too, so that a reader meets the variables in their order.
  const pieces = names.map((name, variable) => `${own(linear[variable])} ${name}`);
  return pieces.concat(
    constant ? `${own(constant)} ${CONSTANT_NAME}` : [],
    products.length > 0 ? ['+ ['].concat(products, '] / 2') : [],
  );
}

function rowLines(problem: Problem, row: number): string[] {
  const { start, index, value, names, lower, upper } = problem.rows;
  const pieces: string[] = [];
  for (let entry = start[row]; entry < start[row + 1]; entry++) {
    pieces.push(`${signed(value[entry])} ${problem.variableNames[index[entry]]}`);
  }
  if (pieces.length === 0 && variableCount(problem) > 0) pieces.push(`0 ${problem.variableNames[0]}`);
  const line = (name: string, side: string): string => ` ${name}: ${wrap(pieces)} ${side}`;
  if (lower[row] === upper[row]) return [line(names[row], `= ${lower[row]}`)];
  if (upper[row] === Infinity) return [line(names[row], `>= ${bound(lower[row])}`)];
  if (lower[row] === -Infinity) return [line(names[row], `<= ${upper[row]}`)];
  // Readers do not agree on the syntax of a range.
  return [line(`${names[row]}_lower`, `>= ${lower[row]}`), line(`${names[row]}_upper`, `<= ${upper[row]}`)];
}

function boundLines({ variableNames, isBinary, lower, upper }: Problem, variable: number): string[] {
  const name = variableNames[variable];
  const low = lower[variable];
  const high = upper[variable];
  if (low === 0 && high === (isBinary[variable] ? 1 : Infinity)) return [];
  return [` ${bound(low)} <= ${name} <= ${bound(high)}`];
}

function bound(value: number): string {
  if (Number.isFinite(value)) return String(value);
  return value < 0 ? '-inf' : '+inf';
}

function signed(value: number): string {
  return value < 0 ? `- ${-value}` : `+ ${value}`;
}

function wrap(pieces: readonly string[]): string {
  const lines: string[] = [];
  for (let k = 0; k < pieces.length; k += PIECES_PER_LINE) lines.push(pieces.slice(k, k + PIECES_PER_LINE).join(' '));
  return lines.join('\n  ');
}
