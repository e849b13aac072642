import { expect, test } from 'vitest';
import { FORMATS } from '../../src/formats/problem-file.js';
import { namedValues } from '../../src/formats/solution-file.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { inSense } from '../../src/problem/problem.js';
import { bqmWith } from '../support/format-samples.js';

// Each file has the value 3 where all its variables are 1.
const BODIES = {
  qubo: 'p qubo 0 2 1 1\n0 0 1\n0 1 2',
  orlib: '1\n2 2\n1 1 1\n1 2 1',
  matrix: '1,1\n1,0',
  opb: 'min: +1 x1 +2 x1 x2;',
  maxcut: '2 1\n1 2 3',
  qaplib: '1\n1\n3',
  lp: 'min\n x + 2 y\nend',
  mps: 'NAME\nROWS\n N obj\nCOLUMNS\n x obj 3\nENDATA',
  qplib: 'a\nLBN\nminimize\n1\n3\n0\n0\n1e30',
};
const read = (format, comment, options = {}) => FORMATS[format].parse(`${comment}\n${BODIES[format]}`, 'a', options);
const summaryOf = (problem) => [
  problem.sense,
  inSense(
    problem.sense,
    objectiveAt(
      problem,
      problem.linear.map(() => 1),
    ),
  ),
];

test.each([
  ['orlib', '# ObjectiveOffset 10\n# Vars Non-zeros', ['min', 13], { sense: 'min' }],
  ['orlib', '# ObjectiveOffset -2.5e1', ['max', -22]],
  ['orlib', '# sense: minimize', ['min', 3]],
  ['qubo', 'c scale : 0.5\nc offset : 7', ['min', 5]],
  ['qubo', 'c Constant term of objective = 4.00', ['min', 7]],
  ['qubo', 'c ObjectiveOffset 1', ['max', 4], { sense: 'max' }],
  ['qubo', 'c Maximize', ['max', 3]],
  ['matrix', '# offset=2\n# sense = max', ['max', 5]],
  ['matrix', 'Maximise\n"# offset: 2",', ['max', 5]],
  ['opb', '*   Obj. scale       : 0.1\n*   Obj. offset      : 70', ['min', 7.3]],
  ['opb', '*   Obj. scale       : -0.5\n*   Obj. offset      : -7', ['max', 2]],
  ['lp', '\\* constant term = 5 *\\', ['min', 8]],
  ['lp', '\\   Obj. scale       : 1\n\\   Obj. offset      : -4', ['min', -1]],
  ['mps', '*   Obj. offset      : 4', ['min', 7]],
  ['mps', '* Monday\n* sense: MAXIMIZE', ['max', 3]],
  ['qplib', '! ObjectiveOffset 2', ['min', 5]],
])('%s heeds %j', (format, comment, summary, options) => {
  expect(summaryOf(read(format, comment, options))).toEqual([summary[0], expect.closeTo(summary[1], 12)]);
});

test.each([
  ['qubo', 'c a large-scale maximum clique, penalty constant 4, index offset 1\nc offset : 0.0\nc scale : 1'],
  ['qubo', 'c negated from a maximization', { sense: 'min' }],
  ['orlib', '# param offset := 3;\n# best known maximum 17'],
  ['maxcut', '# max-cut, maximize the weight, 2 nodes'],
  ['lp', '\\ Maximize\n\\ the constant 5 is a price\n\\ scale = 100\n\\ param offset := 3;'],
  ['mps', '* we maximize profit by negating it'],
])('%s passes over %j', (format, comment, options) => {
  expect(read(format, comment, options)).toEqual(read(format, '', options));
});

test.each([
  ['qubo', 'c n=2 offset=3.5', /a:1: "n=2 offset=3.5" may state the objective's offset; write "offset : NUMBER"/],
  ['qubo', 'c add the constant 12 to the energy', /may state the objective's offset/],
  ['qubo', 'c offset : 0,5', /may state the objective's offset/],
  ['qubo', 'c offset : 1\nc offset : 2', /a:2: "offset : 2"/],
  ['qubo', 'c scale : -1', /a scale that is not positive/],
  ['qubo', 'c this is to be maximised', /leaves the sense in doubt; give --sense/],
  ['qubo', 'c vartype=INTEGER', /a type of variables that does not fit/],
  ['orlib', '# vartype=SPIN', /a type of variables that does not fit/],
  ['matrix', 'The energy offset is 5', /a:1: .* may state the objective's offset/],
  ['maxcut', '# ObjectiveOffset 4', /may change the objective, which it cannot do in an edge list/],
  ['maxcut', '# vartype=BINARY', /COO files need --format qubo/],
  ['maxcut', '# sense: min', /states a sense, and this file is maximised/],
  ['qaplib', '# offset = 4', /in a QAPLIB file/],
  ['opb', '*   Variables : 2 (2 binary)\n*   Constraints : 0\n*   Obj. scale : 10', /an old release of SCIP/],
  ['lp', '\\ offset = 4', /a:1: "offset = 4" may state an offset, and the objective's constant is 0/],
  ['lp', '\\ Obj. scale : 2', /states a scale; put it into the objective/],
  ['mps', '* Maximize', /this file is minimised; add the line OBJSENSE MAX/],
])('%s refuses %j', (format, comment, message) => {
  expect(() => read(format, comment, format === 'matrix' ? { sense: 'min' } : {})).toThrow(message);
});

test("a comment that repeats the file's constant does not double it, and one that differs is refused", () => {
  const lp = (offset) => FORMATS.lp.parse(`\\ Obj. offset : ${offset}\nmax\n x + 4\nend`, 'a', {});
  expect(summaryOf(lp(4))).toEqual(['max', 5]);
  expect(() => lp(6)).toThrow(/the objective's constant is 4/);
});

test('a comment counts wherever it stands, but not for one of several problems', () => {
  expect(summaryOf(FORMATS.qubo.parse(`${BODIES.qubo} # offset: 2`, 'a', {}))).toEqual(['min', 5]);
  expect(summaryOf(FORMATS.opb.parse(`${BODIES.opb}\n* offset: 2`, 'a', {}))).toEqual(['min', 5]);
  expect(() => FORMATS.orlib.parse('2\n1 0\n# offset: 2\n1 0', 'a', { pick: 1 })).toThrow(/a:3: .* several problems/);
});

test("dimod's COO file has spins or binaries, as its comment says", () => {
  const coo = (type) => FORMATS.qubo.parse(`# vartype=${type}\n0 0 1.000000\n0 4 3.000000\n4 4 -2.000000`, 'a', {});
  const x = Float64Array.of(1, 0);
  expect([objectiveAt(coo('SPIN'), x), namedValues(coo('SPIN'), x)[1]]).toEqual([1 - 3 + 2, ['x4', -1]]);
  expect(objectiveAt(coo('BINARY'), x)).toBe(1);
});

test.each([[{ scale: 2 }], [{ sense: 'max' }], [{ constant: 3 }], [{ info: { offset: 3 } }]])(
  'a dimod model with the further field %j is refused',
  (fields) => expect(() => FORMATS.bqm.parse(bqmWith(fields), 'a', {})).toThrow(/scale|sense|constant|offset/),
);
