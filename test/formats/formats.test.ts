import fc from 'fast-check';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { formatCsv } from '../../src/base/files/csv.js';
import { storedFormat } from '../../src/base/files/stored-format.js';
import { InputError } from '../../src/base/input-error.js';
import { readBestKnown } from '../../src/formats/best-known.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { formatLp } from '../../src/formats/lp/writer.js';
import { readProblem } from '../../src/formats/problem-file.js';
import { parseQplib } from '../../src/formats/qplib/reader.js';
import { formatSolution, readSolution } from '../../src/formats/solution-file.js';
import { ProblemBuilder } from '../../src/problem/builder.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { inSense } from '../../src/problem/problem.js';
import { fileWith } from '../support/environment.js';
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
    ['min\n x\ngeneral\n x\nend', /a\.lp:4: the integer variable x, which ranges from 0 to Infinity/],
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

test.each([
  ['LP', LP, parseLp],
  ['QPLIB', QPLIB, parseQplib],
])('a mutated %s file is read or refused, and never crashes', (_, text, parse) => {
  const edits = fc.tuple(fc.nat(text.length), fc.nat(4), fc.constantFrom('', ...'[]+-*^/:<=\n 0e.x\\', 'inf', 'end'));
  fc.assert(
    fc.property(edits, ([at, length, insert]) => {
      try {
        expect(parse(text.slice(0, at) + insert + text.slice(at + length), 'a').linear.every(Number.isFinite)).toBe(
          true,
        );
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 2000 },
  );
});

describe('solution files', () => {
  const problem = parseLp(LP, 'a.lp');
  const read = (text) => readSolution(fileWith('a.sol', text), problem);
  const x = Float64Array.of(1, 0, 0.25);

  test.each([
    ['ours', formatSolution(problem, { x, objective: -7 })],
    ['SCIP', 'solution status: optimal solution found\nobjective value:   7\na   1 \t(obj:3)\nc 0.25 \t(obj:-1)\n'],
    ['QPLIB', 'objvar 7.0\na 1.0\nc 2.5e-1\n'],
  ])('reads the spelling of %s', (_, text) => {
    expect(read(text)).toEqual({ x, claimedObjective: 7 });
  });

  test.each([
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
