import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { formatCsv } from '../../src/base/files/csv.js';
import { storedFormat } from '../../src/base/files/stored-format.js';
import { InputError } from '../../src/base/input-error.js';
import { readBestKnown } from '../../src/formats/best-known.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { formatLp } from '../../src/formats/lp/writer.js';
import { FORMATS, readProblem } from '../../src/formats/problem-file.js';
import { parseQplib } from '../../src/formats/qplib/reader.js';
import { SOLUTION_DIALECTS } from '../../src/formats/solution-dialects.js';
import { formatSolution, parseSolution, readSolution } from '../../src/formats/solution-file.js';
import { ProblemBuilder } from '../../src/problem/builder.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { inSense } from '../../src/problem/problem.js';
import { faultInProblem } from '../../src/problem/soundness.js';
import { fileWith } from '../support/environment.js';
import { INTEGER_LP, SAMPLES } from '../support/format-samples.js';
import { allPoints, denseModels, meetsRows, problemOf, valueAt } from '../support/problems.js';

const valueOf = (problem, ...x) => inSense(problem.sense, objectiveAt(problem, Float64Array.from(x)));

const LP = `\\ Größe
Maximize
 profit: 3 a + 2b[1,2] - c + [ 4 a * b[1,2] + 2 b[1,2]
   * a - 6 c ^ 2 ] / 2 + 10
Subject To
 room: a + b[1,2] + 1 <= 3
 -1 <= a - c <= 4
Bounds
 -2 <= c <= 5
Binaries
 a b[1,2]
End
`;

const QPLIB = `! a comment
tiny
QML
maximize
3 # variables
1 # constraints
2 # terms
2 1 6.0
3 3 -4.0
1.0 # default cost
1
3 -1.5
10
2
1 1 1
1 3 2
1.79769313486232E+308
-1.79769313486232E+308
0
4
0
0
0
1
1
3 1.79769313486232E+308
1
1
3 0
`;

describe('LP', () => {
  test('reads sense, constant, halved and repeated products, ranges and bracketed names', () => {
    const problem = parseLp(LP, 'a.lp');
    expect(problem.variableNames).toEqual(['a', 'b[1,2]', 'c']);
    expect(valueOf(problem, 1, 1, 2)).toBe(3 + 2 - 2 + 3 - 12 + 10);
    expect([...problem.isBinary, ...problem.lower, ...problem.upper]).toEqual([1, 1, 0, 0, 0, -2, 1, 1, 5]);
    expect([...problem.rows.lower, ...problem.rows.upper]).toEqual([-Infinity, -1, 2, 4]);
  });

  test.each([
    ['short and lower-case keywords', 'max\n x + 2 y + [ 6 x * y ] / 2 + 1\ns.t.\n c: x + y <= 2\nbin\n x y\nend'],
    [
      'line breaks inside terms',
      'MAXIMUM\n x +\n2\ny + [\n6 x\n*\ny ]\n/\n2 +\n1\nsuch that\n c:\nx + y\n<=\n2\nbinaries\n x y\nEnd',
    ],
    [
      'repeated terms',
      'max\n 3 x - 2 x + y + y + [ 2 x * y + 3 y * x + 1 x * y ] / 2 + 3 - 2\nst\n c: x + 2 y - y <= 2\nbin x y\nend',
    ],
    [
      'negative zero',
      'max\n x + 2 y - 0 x + [ -0 x ^ 2 + 3 x*y ] + 1\nst\n c: x + y + -0 <= 2\nbounds\n -0 <= x\nbin\n x y\nend',
    ],
    ['a constant on the left', 'max\n 1 + x + 2 y - [ -6 x * y ] / 2\nst\n c: 5 + x + y - 1 =< 6\nbin\n x y\nend'],
    [
      'integers within 0..1',
      'max\n x + 2 y + [ 6 x * y ] / 2 + 1\nst\n c: x + y < 2\nbounds\n x <= 1\n y <= 1.5\ngenerals\n x y\nend',
    ],
    [
      'a very long line',
      `max\n x + 2 y + [${' + 1 x * y - 1 y * x'.repeat(200_000)} + 6 x * y ] / 2 + 1\nst\n c: x + y <= 2\nbin\n x y\nend`,
    ],
  ])('reads %s', (_, text) => {
    const builder = Object.assign(new ProblemBuilder(), { sense: 'max', constant: 1 });
    ['x', 'y'].forEach((name, k) => builder.addLinear(builder.addBinary(name), k + 1));
    builder.addProduct(0, 1, 3);
    builder.addRow({ name: 'c', lower: -Infinity, upper: 2 }, [1, 1].entries());
    expect(parseLp(text, 'a.lp')).toEqual(builder.build());
  });

  test('counts lines through a run of products', () => {
    expect(() => parseLp('min\n [ 1 x * y\n + 2 x * y\n + 2 y * x ? ]\nend', 'a.lp')).toThrow(
      'a.lp:4:12: expected +, - or ]',
    );
  });

  test('reads back what it writes', () => {
    fc.assert(
      fc.property(denseModels(6), (model) => {
        const problem = parseLp(formatLp(problemOf(model)), 'a.lp');
        for (const x of allPoints(model.n)) {
          expect(valueOf(problem, ...x)).toBe(valueAt(model, x));
          expect(isFeasible(problem, x)).toBe(meetsRows(model, x));
        }
      }),
    );
  });

  test.each([
    ['gzip', gzipSync(LP)],
    ['a byte-order mark', `\uFEFF${LP}`],
    ['CRLF', LP.replaceAll('\n', '\r\n')],
    ['UTF-16', Buffer.from(`\uFEFF${LP}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\uFEFF${LP}`, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(LP, 'latin1')],
  ])('reads the same with %s', (_, content) => {
    expect(readProblem(fileWith('a.lp.gz', content))).toEqual(parseLp(LP, 'a.lp'));
  });

  test.each([
    ['min\n x\nst\n c: [ x^2 ] <= 1\nend', /a\.lp:4: the quadratic constraint c is not supported/],
    ['min\n x\nst\n c: b = 1 -> x <= 1\nend', /a\.lp:4:\d+: the indicator constraint c/],
    ['min\n x\nsemi-continuous\n x\nend', /a\.lp:4:2: "x" in the section "semi-continuous" is not supported/],
    ['min\n x\nsos\n s: S1:: x:1\nend', /a\.lp:4:2: "s" in the section "sos"/],
    ['min\n x\nst\n c: x >= 1', /cut off/],
    ['min\n x + nan y\nend', /a\.lp:2:6: expected a finite number/],
    ['min\n 1e999 x\nend', /a\.lp:2:2: expected a finite number/],
    ['min\n x y\nend', /a\.lp:2:4: expected \+, - or a section/],
    ['min\n x\nst\n c: x >= 1 + y\n d: y <= 2\nend', /a\.lp:4:12: expected the end of the row c/],
    ['min\n [ x^3 ] / 2\nend', /expected 2, found "3"/],
  ])('refuses %j', (text, message) => {
    expect(() => parseLp(text, 'a.lp')).toThrow(message);
  });
});

describe('QPLIB', () => {
  test('halves each entry and does not mirror it', () => {
    const problem = parseQplib(QPLIB, 'a.qplib');
    expect(problem.variableNames).toEqual(['b2', 'b3', 'x4']);
    expect(valueOf(problem, 1, 1, 2)).toBe(3 - 8 + 2 - 3 + 10);
    expect([...problem.upper, ...problem.rows.lower, ...problem.rows.upper]).toEqual([1, 1, Infinity, -Infinity, 4]);
  });

  test.each([
    ['3 # variables', '4000000', /a\.qplib:5: a file of \d+ characters cannot describe 4000000 variables/],
    ['3 # variables', '1000000000000', /a\.qplib:5: .* more than the limit/],
    ['2 1 6.0', '4 1 6.0', /a\.qplib:8: expected an index from 1 to 3/],
    ['2 1 6.0', '2 1 NaN', /a\.qplib:8: expected a number/],
    ['1\n3 0\n', '', /cut off/],
  ])('refuses %j turned into %j', (from, to, message) => {
    expect(() => parseQplib(QPLIB.replace(from, to), 'a.qplib')).toThrow(message);
  });
});

const GUROBI = `\\ Model ships
\\ LP format - for model browsing. Use MPS format to capture full model detail.
Minimize
  - ship_Metz-Lyon + 2 2nd + -a+b + [ 4 ship_Metz-Lyon * x[a[1],-2] + 2 x^2 ^2 ] / 2
Subject To
 cap-1: ship_Metz-Lyon - 1e-05 2nd >= -2
Bounds
 -infinity <= x^2 <= 3
Binaries
 x[a[1],-2]
End
`;

describe('an LP file that Gurobi wrote', () => {
  test.each([' ', '\u00a0'])('keeps names with operators whole, between the spaces %j', (space) => {
    const problem = parseLp(GUROBI.replaceAll(' ', space).replace(`Subject${space}To`, 'st'), 'a.lp');
    expect(problem.variableNames).toEqual(['ship_Metz-Lyon', '2nd', '-a+b', 'x[a[1],-2]', 'x^2']);
    expect([...problem.rows.names, ...problem.rows.value, ...problem.rows.lower]).toEqual(['cap-1', 1, -1e-5, -2]);
    expect(valueOf(problem, 1, 2, 3, 1, 4)).toBe(-1 + 4 + 3 + 2 + 16);
  });

  test('asks about a name that could be an expression, unless a line declares it', () => {
    const edited = GUROBI.replace('2 2nd', '2 2nd + ship_Metz + Lyon');
    expect(() => parseLp(edited, 'a.lp')).toThrow(/a\.lp:4:5: "ship_Metz-Lyon" is one name to Gurobi/);
    expect(parseLp(edited.replace('Bounds', 'Bounds\n ship_Metz-Lyon >= 0'), 'a.lp').linear).toHaveLength(7);
  });

  test('is not how another file is read', () => {
    expect(parseLp('min\n x-y\nend', 'a.lp').variableNames).toEqual(['x', 'y']);
  });
});

/** Each edit puts one piece in place of up to four characters. */
function mutationsOf(text) {
  const pieces = ['', ...'[]{}+-*^/:<=>~;,"#\n\t 019e.xcp\\', 'inf', 'end', 'null', '1e999', '99999999999'];
  const edit = fc.tuple(fc.nat(text.length), fc.nat(4), fc.constantFrom(...pieces));
  const edited = (soFar, [at, length, piece]) => soFar.slice(0, at) + piece + soFar.slice(at + length);
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => edits.reduce(edited, text));
}

/** `read` gives what is wrong with the result, if anything. */
function expectReadOrRefused(text, read) {
  fc.assert(
    fc.property(mutationsOf(text), (mutated) => {
      try {
        expect(read(mutated)).toBeUndefined();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^a:.*$/);
      }
    }),
    { numRuns: 1500 },
  );
}

test.each([
  ['lp', LP],
  ['lp', GUROBI],
  ['lp', INTEGER_LP],
  ['qplib', QPLIB],
  ['maxcut', 'from,to,weight\n0,1,2\n1,2,-1\n'],
  ['maxcut', '1 2\n2 3\n3 1\n'],
  ['matrix', '1 2 3\n4 5\n6\n', { sense: 'max', triangle: 'mirror' }],
  ...Object.entries(SAMPLES).map(([format, { text, options }]) => [format, text, options]),
])('a mutated %s file is read or refused, and never crashes: %#', (format, text, options = {}) => {
  expectReadOrRefused(text, (mutated) => faultInProblem(FORMATS[format].parse(mutated, 'a', options)));
});

test.each(SOLUTION_DIALECTS)('a mutated solution of %s is read or refused, and never crashes', (dialect) => {
  const problem = parseLp(INTEGER_LP, 'a');
  const text = formatSolution(problem, { x: problem.linear.map((_, k) => k % 2), objective: 7 }, dialect);
  expectReadOrRefused(text, (mutated) =>
    parseSolution(mutated, 'a', problem).x.find((value) => !Number.isFinite(value)),
  );
});

const HIGHS = 'Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 7\nMIP_rel_gap 0\n';
const cplex = (objective, a) =>
  `<CPLEXSolution version="1.2"><header objectiveValue="${objective}"/>
  <linearConstraints><constraint name="room" index="0" slack="1"/></linearConstraints>
  <variables><variable name="a" index="0" value="${a}"/><variable name="c" index="2" value="0.25"/></variables>
  </CPLEXSolution>`;

describe('solution files', () => {
  const problem = parseLp(LP, 'a.lp');
  const read = (text) => readSolution(fileWith('a.sol', text), problem);
  const x = Float64Array.of(1, 0, 0.25);

  test.each([
    ['ours', formatSolution(problem, { x, objective: -7 })],
    ['SCIP', 'solution status: optimal solution found\nobjective value:   7\na   1 \t(obj:3)\nc 0.25 \t(obj:-1)\n'],
    ['QPLIB', 'objvar 7.0\na 1.0\nc 2.5e-1\n'],
    ['HiGHS', `${HIGHS}# Columns 3\na 1\nb[1,2] 0\nc 0.25\n# Rows 2\nroom 1\nc 0.75\n\n# Dual solution values\nNone\n`],
    ['HiGHS, sparse', `${HIGHS}# Columns -2 sparse\na 1 0\nc 0.25 2\n`],
    ['CPLEX', `<?xml version = "1.0"?>\n${cplex(7, 1)}`],
    ["CPLEX's pool", `<CPLEXSolutions>${cplex(7, 1)}${cplex(4, 0)}</CPLEXSolutions>`],
  ])('reads the spelling of %s', (_, text) => {
    expect(read(text)).toMatchObject({ x, claimedObjective: 7 });
  });

  test("reads HiGHS's pretty style, with or without a basis", () => {
    const titles = 'Columns\n    Index Status   Lower   Upper   Primal   Dual  Type   Name\n';
    const lines = '  0        0   1   1      Integer  a\n  2   BS  -inf   5   0.25   -1  c\nRows\n';
    expect(read(titles + lines).x).toEqual(x);
  });

  test.each([
    [`${HIGHS}# Columns 3\na 1\n`, /a\.sol:10: expected 3 columns; the file may have been cut off/],
    ['Model status\nInfeasible\n\n# Primal solution values\nNone\n', /holds no solution/],
    ['c Problem: a\nc Rows: 3\n', /write_solution_style 0/],
    [cplex(7, 1).slice(0, -20), /not well-formed XML/],
    [cplex(7, 1).replace('"a"', '"z"'), /the problem has no variable "z"/],
    ['a 1\nz 1', /a\.sol:2: the problem has no variable "z"/],
    ['a 1\na 0', /a\.sol:2: "a" is given twice/],
    ['a one', /a\.sol:1: expected a finite number/],
    ['\n', /holds no solution/],
  ])('refuses %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});

describe('best known values', () => {
  test.each(['file,best_known\nset/a.lp.gz,-1.5\nb.qplib,\n', 'Results\n\nBest known;File\r\n-1,5;a\r\n'])(
    'reads %j',
    (text) => {
      expect([...readBestKnown(fileWith('best.csv', text))]).toEqual([['a', -1.5]]);
    },
  );

  test('takes off the ending of a graph, unless an instance has it', () => {
    const file = fileWith('best.csv', 'file,best_known\nG1.txt,1\nG2.txt,2\n');
    expect([...readBestKnown(file, new Set(['G2.txt'])).keys()]).toEqual(['G1', 'G2.txt']);
  });

  test.each([
    ['file,best_known\na,"1,500"', /best\.csv:2: expected a plain number/],
    ['file,best_known\na,1,5', /best\.csv:2: the line has more cells/],
    ['file,best_known\na,1\na.lp,2', /best\.csv:3: "a" is given two different values/],
    ['name,value\na,1', /the columns "file" and "best_known"/],
  ])('refuses %j', (text, message) => {
    expect(() => readBestKnown(fileWith('best.csv', text))).toThrow(message);
  });
});

test('a stored format keeps typed arrays, and refuses other formats and later versions', () => {
  const format = storedFormat('thing', 1);
  const value = { list: [{ x: Float64Array.of(-Infinity, 0.1, 3).subarray(0, 2) }], flags: Uint8Array.of(1, 0, 1) };
  expect(format.decode(format.encode(value), 'f')).toEqual(value);
  expect(() => format.decode(storedFormat('thing', 2).encode(value), 'f')).toThrow(/f: has thing format version 2/);
  expect(() => format.decode(storedFormat('other', 1).encode(value), 'f')).toThrow(/f: is not an mbqp thing file/);
});

test('text stays text in a CSV', () => {
  expect(formatCsv([{ name: '=1+1', value: -2 }, { name: 'a,"b"' }])).toBe(`name,value\n'=1+1,-2\n"a,""b""",\n`);
});
