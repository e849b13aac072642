import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/base/input-error.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { parseMps } from '../../src/formats/mps/reader.js';
import { namedValues } from '../../src/formats/solution-file.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { inSense } from '../../src/problem/problem.js';

const valueOf = (problem, ...x) => inSense(problem.sense, objectiveAt(problem, Float64Array.from(x)));
const mps = ({ head = '', rows = '', columns = '', tail = '' }) =>
  `NAME a b\n${head}\nROWS\n N cost\n${rows}\nCOLUMNS\n x cost 1\n y cost -0\n${columns}\n${tail}\nENDATA\n`;
const read = (parts) => parseMps(mps(parts), 'a.mps');

test.each([
  ['QUADOBJ\n x x 2\n x y 3', 'QUADOBJ'],
  ['QUADOBJ\n x x 2 y 1\n y x 2', 'repeated entries'],
  ['QMATRIX\n x x 2\n x y 3\n y x 3', 'QMATRIX'],
  ['QSECTION cost\n x x 2\n y x 3', 'QSECTION'],
  ['ENDATA\nNAME second\nqmatrix\n x x 2\n x y 3\n y x 3', 'a second part'],
])('%j is x² + 3xy', (tail) => expect(valueOf(read({ tail }), 5, 7)).toBe(5 + 25 + 3 * 35));

test.each([
  [' LO b w -4\n UP b w 6', [-4, 6]],
  [' FR b w', [-Infinity, Infinity]],
  [' UP w 6', [0, 6]],
])('a column that is only in products may first appear in the bounds %j', (bounds, range) => {
  const problem = read({ tail: `BOUNDS\n${bounds}\nQUADOBJ\n x w 3` });
  expect([problem.lower[2], problem.upper[2]]).toEqual(range);
  expect(valueOf(problem, 5, 7, 2)).toBe(5 + 3 * 10);
});

test.each(['OBJSENSE\n    MAX', 'OBJSENSE MAXIMIZE', 'OBJSENSE\nMAX', 'objsense\n Maximise', 'OBJSENS\n MAX'])(
  '%j maximises',
  (head) => {
    const problem = read({ head, tail: 'RHS\n rhs cost -10' });
    expect([problem.sense, valueOf(problem, 2, 0)]).toEqual(['max', 12]);
  },
);

test("PuLP's comment gives the sense, and OBJNAME the objective", () => {
  const problem = parseMps(
    `*SENSE:Maximize\n${mps({ head: 'OBJNAME gain', rows: ' N gain', columns: ' y gain 4' })}`,
    'a',
  );
  expect([problem.sense, valueOf(problem, 1, 1), problem.rows.names]).toEqual(['max', 4, []]);
});

test.each([
  ['L', -3, [2, 5]],
  ['G', -3, [5, 8]],
  ['E', 3, [5, 8]],
  ['E', -3, [2, 5]],
  ['L', 0, [5, 5]],
])('a row of type %s with the range %d', (type, range, sides) => {
  const { rows } = read({
    rows: ` ${type} r`,
    columns: ' x r 1 $ a comment',
    tail: `RHS\n r 5\nRANGES\nRANGES r ${range}`,
  });
  expect([...rows.lower, ...rows.upper]).toEqual(sides);
});

const INTEGER = " M 'MARKER' 'INTORG'\n z cost 1\n M 'MARKER' 'INTEND'";

test.each([
  ['UP b z 4', '', [0, 0, 4]],
  ['UP b z -4', '', [0, -Infinity, -4]],
  ['UP b z -4\n LO b z 0', '', [0, 0, -4]],
  ['LO z -2', '', [0, -2, Infinity]],
  ['FX b z 1.5D0', '', [0, 1.5, 1.5]],
  ['FR z', '', [0, -Infinity, Infinity]],
  ['UP b z 3\n MI b z', '', [0, -Infinity, 3]],
  ['UP b z 3\n PL b z', '', [0, 0, Infinity]],
  ['LO b z -1e30', '', [0, -Infinity, Infinity]],
  ['BV b z 1', '', [1, 0, 1]],
  ['LI b z 1\n UI b z 1', '', [1, 1, 1]],
  ['UP b x 1', INTEGER, [1, 0, 1]],
  ['UP b z 1', INTEGER, [1, 0, 1]],
  ['LO b z 5', INTEGER, [0, 5, Infinity]],
])('the bounds %j', (bounds, integer, expected) => {
  const { isBinary, lower, upper } = read({ columns: integer || ' z cost 1', tail: `BOUNDS\n ${bounds}` });
  expect([isBinary[2], lower[2], upper[2]]).toEqual(expected);
});

const FIXED = `NAME          MY MODEL
ROWS
 N  ALL COST
 G  ROW 1
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    ITEM 1    ALL COST           2.0   ROW 1              1.0
    MARKER    'MARKER'                 'INTEND'
    ITEM 2    ROW 1              1.0
RHS
              ROW 1              1.0
BOUNDS
 UP           ITEM 2             4.0
QUADOBJ
    ITEM 1    ITEM 2             3.0
ENDATA
`;

test('the fixed format may have spaces in its names', () => {
  const problem = parseMps(FIXED, 'a.mps');
  expect([problem.variableNames, valueOf(problem, 1, 2), ...problem.upper, ...problem.rows.lower]).toEqual([
    ['ITEM 1', 'ITEM 2'],
    8,
    1,
    4,
    1,
  ]);
  expect(() => parseMps(FIXED.replace('3.0', 'NaN'), 'a.mps')).toThrow('a.mps:15: expected a number, found "NaN"');
});

test.each([
  [{ tail: 'BOUNDS\n SC b x 5' }, /a\.mps:11: the semi-continuous variable x/],
  [{ tail: 'SOS\n S1 pick\n x 1' }, /a\.mps:11: "S1 pick" in the section SOS/],
  [{ rows: ' L r', tail: 'INDICATORS\n IF r x 1' }, /a\.mps:11: "IF r x 1" in the section INDICATORS/],
  [{ rows: ' L r', tail: 'QCMATRIX r\n x x 1' }, /a\.mps:10: the quadratic constraint r/],
  [{ rows: ' N other 1 1 0 0' }, /a\.mps:5: other, one of several objectives/],
  [{ tail: 'QSECTION cost\n x y 1\n y x 1' }, /a\.mps:12: this QSECTION lists both triangles/],
  [{ rows: ' L r\n L s', tail: 'RHS\n A r 1\n B s 1' }, /a\.mps:13: RHS has two sets/],
  [{ tail: 'BOUNDS\n UP b xx 5' }, /a\.mps:11: the column "xx" is not in COLUMNS/],
  [{ columns: ' x nowhere 1' }, /a\.mps:9: the row "nowhere" is not in ROWS/],
  [{ columns: ' x cost inf' }, /a\.mps:9: expected a finite number/],
])('%j is refused', (parts, message) => expect(() => read(parts)).toThrow(message));

test('a mutated file is read or refused, and never crashes', () => {
  const edits = fc.tuple(
    fc.nat(FIXED.length),
    fc.nat(12),
    fc.constantFrom('', ..."\n *$'-0e", 'RHS', '\nRANGES\n', '\nQCMATRIX ROW 1\n'),
  );
  fc.assert(
    fc.property(edits, ([at, length, insert]) => {
      try {
        expect(parseMps(FIXED.slice(0, at) + insert + FIXED.slice(at + length), 'a').rows.lower.includes(NaN)).toBe(
          false,
        );
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 3000 },
  );
});

describe('an objective that was moved into a constraint', () => {
  const lp = (sense, row, more = ' t free') =>
    parseLp(`${sense}\n 2 t + a + 1\nst\n q: ${row}\n r: a + b <= 9\nbounds\n${more}\nend`, 'a.lp');

  test.each([
    ['min', '-4 t + 8 b + [ 4 a * b ] <= -12'],
    ['min', '4 t - 8 b - [ 4 a b ] >= 12'],
    ['max', 't - 2 b + [ -2 a * b ] / 2 <= 3'],
    ['max', '[ - a * b ] + t - 2 b - 1 = 2'],
  ])('is folded back: %s under %s', (sense, row) => {
    const problem = lp(sense, row);
    const t = 3 + 2 * 5 + 2 * 5;
    expect([problem.rows.names, valueOf(problem, 2, 5)]).toEqual([['r'], 2 * t + 2 + 1]);
    expect(namedValues(problem, Float64Array.of(2, 5))).toEqual([
      ['a', 2],
      ['b', 5],
      ['t', t],
    ]);
  });

  test.each([
    ['the objective pulls away from it', 't + [ a * b ] <= 3', ' t free', /a\.lp:4: the quadratic constraint q is not/],
    ['its variable is bounded', 't + [ a * b ] >= 3', '', /would be the objective if t were free/],
    ['its variable is in a product', 't + [ a * t ] >= 3', ' t free', /the quadratic constraint q is not/],
    [
      'its variable is in another row',
      't + [ a * b ] >= 3\n s: t + a <= 4',
      ' t free',
      /the quadratic constraint q is not/,
    ],
    [
      'there is a second',
      't + [ a * b ] >= 3\n s: [ a ^ 2 ] <= 4',
      ' t free',
      /a\.lp:5: the quadratic constraint s is not/,
    ],
  ])('is refused when %s', (_, row, bounds, message) => expect(() => lp('min', row, bounds)).toThrow(message));
});

test('Pyomo may list the whole symmetric matrix under QUADOBJ, which in any other file is refused', () => {
  const text = mps({ tail: 'QUADOBJ\n x x 2\n x y 3\n y x 3' });
  expect(valueOf(parseMps(`* Source:     Pyomo MPS Writer\n${text}`, 'a'), 5, 7)).toBe(5 + 25 + 3 * 35);
  expect(() => parseMps(text, 'a')).toThrow(/a:13: this QUADOBJ lists both triangles/);
});

test.each([
  [{ tail: 'QMATRIX\n x x 2\n x y 3' }, /a\.mps:12: this QMATRIX lists one triangle/],
  [{ columns: ' x cost 2' }, /a\.mps:9: "x" has a second entry in the objective/],
  [{ rows: ' L r', columns: ' y r 1 r 2' }, /a\.mps:9: "y" has a second entry in the row "r"/],
  [{ tail: 'RHS\n rhs cost 1\n rhs cost 2' }, /a\.mps:12: RHS gives the row "cost" two values/],
  [{ columns: ' 1 cost 1', tail: 'BOUNDS\n BV x         1' }, /either of x and 1 could be the column/],
])('%j, on which solvers differ, is refused', (parts, message) => expect(() => read(parts)).toThrow(message));

test('a negative upper bound leaves the lower one at 0 if PuLP wrote the file', () => {
  expect(parseMps(`*SENSE:Minimize\n${mps({ tail: 'BOUNDS\n UP b x -4' })}`, 'a').lower[0]).toBe(0);
});
