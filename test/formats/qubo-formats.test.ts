import fc from 'fast-check';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseLp } from '../../src/formats/lp/reader.js';
import { FORMATS, readProblem } from '../../src/formats/problem-file.js';
import { writeProblem } from '../../src/formats/problem-writer.js';
import { namedValues } from '../../src/formats/solution-file.js';
import { ownNames, pointOf } from '../../src/problem/encoding.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { inSense } from '../../src/problem/problem.js';
import { faultInProblem } from '../../src/problem/soundness.js';
import { fileWith, folderWith } from '../support/environment.js';
import { bqmWith, INTEGER_LP, SAMPLES } from '../support/format-samples.js';
import { allPoints, denseModels, meetsRows, problemOf, valueAt } from '../support/problems.js';

const parse = (format, text, options = {}) => FORMATS[format].parse(text, 'a', options);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const valueOf = (problem, x) => inSense(problem.sense, objectiveAt(problem, x));
/** `valueFor` gives each variable's value by its name. */
const pointBy = (problem, valueFor) => pointOf(problem, Float64Array.from(ownNames(problem), valueFor));
const byNumber = (problem, x) => pointBy(problem, (name) => x[name.slice(1) - 1]);
const small = fc.oneof(fc.constant(0), fc.integer({ min: -9, max: 9 }));
const squareOf = (n) => fc.array(fc.array(small, { minLength: n, maxLength: n }), { minLength: n, maxLength: n });
const squares = fc.integer({ min: 1, max: 5 }).chain(squareOf);
const upperEntries = (Q) => Q.flatMap((row, i) => row.flatMap((value, j) => (j >= i && value ? [[i, j, value]] : [])));
const listed = (entries, first) => entries.map(([i, j, value]) => `${i + first} ${j + first} ${value}\n`).join('');

test.each(Object.entries(SAMPLES))('the sample of %s has its optimum', (_, { name, text, options, optimum }) => {
  const problem = readProblem(fileWith(name, text), options);
  const feasible = [...allPoints(problem.linear.length)].filter((x) => isFeasible(problem, x));
  expect(inSense(problem.sense, Math.min(...feasible.map((x) => objectiveAt(problem, x))))).toBe(optimum);
  expect(faultInProblem(problem)).toBeUndefined();
});

describe('qbsolv', () => {
  test('has only the nodes that occur, and maximises if it is told to', () => {
    const problem = parse('qubo', SAMPLES.qubo.text, { sense: 'max' });
    expect([problem.sense, ...problem.variableNames]).toEqual(['max', 'x0', 'x7', 'x39']);
    expect(valueOf(problem, Float64Array.of(0, 1, 1))).toBe(0.5);
  });

  test.each([
    ['sum', 6],
    ['once', 3],
  ])('takes both triangles with --repeats %s', (repeats, coefficient) => {
    expect([...parse('qubo', 'p qubo 0 2 0 2\n0 1 3\n1 0 3', { repeats }).terms.coefficient]).toEqual([coefficient]);
  });
});

describe('max-cut', () => {
  test('gives the weight of each cut, wherever the file starts to count', () => {
    fc.assert(
      fc.property(squares, fc.nat(1), (Q, first) => {
        const edges = upperEntries(Q);
        const problem = parse('maxcut', `${Q.length} ${edges.length}\n${listed(edges, first)}`);
        expect(problem.variableNames).toHaveLength(Q.length);
        for (const x of allPoints(Q.length)) {
          const point = pointBy(problem, (name) => x[name.slice(1) - first] ?? 0);
          expect(valueOf(problem, point)).toBe(sum(edges.map(([i, j, weight]) => (x[i] === x[j] ? 0 : weight))));
        }
      }),
    );
  });

  test.each([
    ['no header', '1 2 1\n2 3 1\n3 4 1\n1 3 1'],
    ['no weights', '4 4\n1 2\n2 3\n3 4\n1 3'],
    ['neither', '1 2\n2 3\n3 4\n1 3'],
    ['comments and tabs', '# a graph\n4\t4\n\n1\t2\t1 # first\n2 3 1.0\n3 4 +1\n3 1 1e0\n\x1a'],
    ['DIMACS', 'c a graph\np edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 1 3'],
    ['Matrix Market', '%%MatrixMarket matrix coordinate pattern symmetric\n4 4 4\n2 1\n3 2\n4 3\n3 1'],
    ['NetworkX', "1 2 {}\n2 3 {'weight': 1.0}\n3 4 {}\n1 3 {}"],
    ['a table', 'A graph\nweight,note,from,to\n1,x,1,2\n1,,2,3\n1,,3,4\n1,,1,3'],
    ['a table of costs and weights', 'from,to,cost,weight\n1,2,9,1\n2,3,9,1\n3,4,9,1\n1,3,9,1'],
    ['each edge from both ends', '4 4\n1 2 1\n2 1 1\n2 3 1\n3 2 1\n3 4 1\n4 3 1\n1 3 1\n3 1 1', { repeats: 'once' }],
  ])('reads %s', (_, text, options) => {
    expect(parse('maxcut', text, options)).toEqual(parse('maxcut', '4 4\n1 2 1\n2 3 1\n3 4 1\n1 3 1'));
  });
});

test("OR-Library gives x'Qx of the symmetric matrix, however that is listed", () => {
  fc.assert(
    fc.property(squares, (Q) => {
      const entries = upperEntries(Q);
      const both = [...entries, ...entries.filter(([i, j]) => i !== j).map(([i, j, value]) => [j, i, value])];
      const body = (list) => `${Q.length} ${list.length}\n${listed(list, 1)}`;
      const problems = [
        parse('orlib', `1\n${body(entries)}`),
        parse('orlib', `3\n1 0\n${body(entries)}1 1\n1 1 5`, { pick: 2 }),
        parse('orlib', body(entries), { sense: 'min' }),
        parse('orlib', `1\n${body(both)}`, { repeats: 'once' }),
        parse('orlib', `1\n${body(both)}`, { triangle: 'as-is' }),
      ];
      expect(problems.map(({ sense }) => sense)).toEqual(['max', 'max', 'min', 'max', 'max']);
      for (const x of allPoints(Q.length))
        for (const problem of problems) expect(valueOf(problem, x)).toBe(sum(both.map(([i, j, v]) => v * x[i] * x[j])));
    }),
    { numRuns: 40 },
  );
});

test('QAPLIB gives the cost of each permutation, with any matrices and any wrapping', () => {
  const instances = fc.integer({ min: 1, max: 5 }).chain((n) => {
    const order = fc.shuffledSubarray([...Array(n).keys()], { minLength: n });
    return fc.tuple(squareOf(n), squareOf(n), order, fc.constantFrom('', ' 77'), fc.integer({ min: 1, max: 7 }));
  });
  fc.assert(
    fc.property(instances, ([A, B, p, optimum, width]) => {
      const numbers = [A, B].flat(2).map((value, k) => `${k % width ? ' ' : '\n'}${value}`);
      const problem = parse('qaplib', `${A.length}${optimum}${numbers.join('')}`);
      const x = pointBy(problem, (name) => {
        const [facility, location] = name.slice(1).split('_');
        return Number(p[facility - 1] === location - 1);
      });
      expect(valueOf(problem, x)).toBe(sum(A.flatMap((row, i) => row.map((flow, j) => flow * B[p[i]][p[j]]))));
      expect([isFeasible(problem, x), isFeasible(problem, x.with(0, 1 - x[0]))]).toEqual([true, false]);
      const keys = Array.from(problem.terms.first, (first, k) => 100 * first + problem.terms.second[k]);
      expect(keys).toEqual([...new Set(keys)].sort((a, b) => a - b));
      expect(problem.terms.coefficient).not.toContain(0);
    }),
  );
});

describe('OPB', () => {
  const term = fc.tuple(small, fc.array(fc.tuple(fc.nat(3), fc.boolean()), { minLength: 1, maxLength: 2 }));
  const terms = fc.array(term, { minLength: 1, maxLength: 5 });
  const spelt = (list) =>
    list
      .map(([value, literals]) => `${value} ${literals.map(([k, not]) => `${not ? '~' : ''}x${k + 1}`).join(' ')}`)
      .join(' ');
  const at = (list, x) =>
    sum(list.map(([value, literals]) => (literals.every(([k, not]) => x[k] !== Number(not)) ? value : 0)));
  const HOLDS = { '>=': (a, b) => a >= b, '=': (a, b) => a === b, '<=': (a, b) => a <= b };

  test('negations and products keep their values, and a product in a row can have no other', () => {
    const rows = fc.array(fc.tuple(terms, fc.constantFrom(...Object.keys(HOLDS)), small), { maxLength: 2 });
    fc.assert(
      fc.property(terms, rows, (objective, constraints) => {
        const lines = constraints.map(([list, comparison, side]) => `${spelt(list)} ${comparison} ${side};\n`);
        const problem = parse('opb', `min: ${spelt(objective)};\n${lines.join('')}`);
        for (const x of allPoints(4)) {
          const point = byNumber(problem, x);
          expect(valueOf(problem, point)).toBe(at(objective, x));
          expect(isFeasible(problem, point)).toBe(
            constraints.every(([list, how, side]) => HOLDS[how](at(list, x), side)),
          );
          for (let k = ownNames(problem).length; k < point.length; k++)
            expect(isFeasible(problem, point.with(k, 1 - point[k]))).toBe(false);
          expect(namedValues(problem, point).every(([name]) => /^x\d$/.test(name))).toBe(true);
        }
      }),
    );
  });

  test('reads the spelling of 2005, statements over several lines, and a maximum', () => {
    const problem = parse('opb', 'max: +3*x1\n* a comment\n - 2 * x2; * another\n+1*x1 +1*x2>=+1;');
    expect(problem).toEqual(parseLp('max\n 3 x1 - 2 x2\nst\n c1: x1 + x2 >= 1\nbin\n x1 x2\nend', 'a'));
  });
});

describe('a dense matrix', () => {
  test("gives x'Qx, and counts a triangle as it is told to", () => {
    fc.assert(
      fc.property(squares, (Q) => {
        const csv = (cell) => Q.map((row, i) => row.map((value, j) => cell(value, i, j)).join()).join('\n');
        const full = parse('matrix', csv(String), { sense: 'max', triangle: 'as-is' });
        const upper = csv((value, i, j) => (j < i ? '' : value));
        const mirrored = parse('matrix', upper, { sense: 'min', triangle: 'mirror' });
        for (const x of allPoints(Q.length)) {
          expect(valueOf(full, x)).toBe(valueAt({ constant: 0, c: [], H: Q }, x));
          expect(valueOf(mirrored, x)).toBe(
            sum(upperEntries(Q).map(([i, j, v]) => (i === j ? 1 : 2) * v * x[i] * x[j])),
          );
        }
      }),
    );
  });

  test.each([
    ['spaces', '1 2.5 0\n0 3 4\n0 0 5', 'x1'],
    ['decimal commas', '1;2,5;0\n0;3;4\n0;0;5', 'x1'],
    ['its size first', '3\n1 2.5 0\n0 3 4\n0 0 5', 'x1'],
    ['a short upper triangle', '1 2.5 0\n3 4\n5', 'x1'],
    ['a short lower triangle', '1\n2.5,3\n0,4,5', 'x1'],
    ['empty cells between tabs', '1\t2.5\t0\n\t3\t4\n\t\t5', 'x1'],
    ['a title and a header', 'Monday\n"a;b",b,c\n1,2.5,0\n0,3,4\n0,0,5', 'a;b'],
    ['labelled rows', 'a,1,2.5,0\nb,0,3,4\nc,0,0,5', 'a'],
    ["pandas's numbers", ',0,1,2\n0,1,2.5,0\n1,0,3,4\n2,0,0,5', '0'],
    ["pandas's header alone", '0,1,2\n1,2.5,0\n0,3,4\n0,0,5', '0'],
    ["R's labels", '"","V1","V2","V3"\n"1",1,2.5,0\n"2",0,3,4\n"3",0,0,5', 'V1'],
  ])('may have %s', (_, text, name) => {
    const { variableNames, linear, terms } = parse('matrix', text, { sense: 'min', triangle: 'as-is' });
    expect([variableNames[0], ...linear, ...terms.coefficient]).toEqual([name, 1, 3, 5, 2.5, 4]);
  });
});

describe("a matrix's labels", () => {
  test.each([
    [['a', 'b', 'c', 'd'], (label) => label.toUpperCase()],
    [['7', '8', '9', '10'], String],
    [['x', 'X', 'y', 'Y'], String],
  ])('%j give each row its column, in any order', (labels, spelt) => {
    const order = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });
    fc.assert(
      fc.property(squareOf(4), order, order, (Q, rows, columns) => {
        const lines = rows.map((i) => [spelt(labels[i]), ...columns.map((j) => Q[i][j])]);
        const text = [['', ...columns.map((j) => labels[j])], ...lines].join('\n');
        const problem = parse('matrix', text, { sense: 'min', triangle: 'as-is' });
        for (const x of allPoints(4)) {
          const point = pointBy(problem, (name) => x[labels.indexOf(name)]);
          expect(valueOf(problem, point)).toBe(valueAt({ constant: 0, c: [], H: Q }, x));
        }
      }),
      { numRuns: 30 },
    );
  });

  test('do not hide a triangle by their order', () => {
    const text = ',b,a,c\na,2,1,3\nb,4,0,5\nc,0,0,6';
    expect(() => parse('matrix', text, { sense: 'min' })).toThrow(/only one triangle/);
    expect([...parse('matrix', text, { sense: 'min', triangle: 'mirror' }).terms.coefficient]).toEqual([4, 10, 6]);
  });
});

describe('dimod', () => {
  test.each(['SPIN', 'BINARY'])("reads cimod's dense schema of a %s model", (type) => {
    const biases = [0, 2, 0, 1, 0, 0, -1, -0.5, 0, 0, 0, 0, 0, 0, 0, 1];
    const dense = { version: { bqm_schema: '3.0.0-dense' }, biases, linear_biases: undefined, variable_type: type };
    expect(parse('bqm', bqmWith(dense))).toEqual(parse('bqm', bqmWith({ variable_type: type })));
    expect(() => parse('bqm', bqmWith({ ...dense, biases: biases.with(4, 2) }))).toThrow(/biases\[4\]: expected 0/);
  });

  test.each(['SPIN', 'BINARY'])('gives the energy of a %s model, and writes it back', (type) => {
    const file = join(folderWith(), 'a.json');
    fc.assert(
      fc.property(squares, small, (Q, offset) => {
        const pairs = upperEntries(Q).filter(([i, j]) => i !== j);
        const [heads, tails, biases] = [0, 1, 2].map((part) => pairs.map((pair) => pair[part]));
        const fields = Q.map((row, k) => row[k]);
        const problem = parse(
          'bqm',
          bqmWith({
            variable_type: type,
            offset,
            variable_labels: [...Q.keys()],
            linear_biases: fields,
            quadratic_head: tails,
            quadratic_tail: heads,
            quadratic_biases: biases,
          }),
        );
        for (const x of allPoints(Q.length)) {
          const s = namedValues(problem, x).map(([, value]) => value);
          expect(s).toEqual([...x].map((bit) => (type === 'SPIN' ? 2 * bit - 1 : bit)));
          const energy = offset + sum(fields.map((h, k) => h * s[k])) + sum(pairs.map(([i, j, J]) => J * s[i] * s[j]));
          expect(valueOf(problem, x)).toBe(energy);
        }
        expect(writeProblem(file, problem)).toEqual([]);
        expect(readProblem(file)).toEqual(problem);
      }),
      { numRuns: 40 },
    );
  });

  test('reads the first schema, and spells tuples', () => {
    const tuple = ['q', [1, 2]];
    const first = bqmWith({
      version: { bqm_schema: '1.0.0' },
      linear_terms: [0, 'a b'].map((label, k) => ({ label, bias: [1, -0.5][k] })),
      quadratic_terms: [0, tuple].map((label, k) => ({ label_head: 'a b', label_tail: label, bias: [2, -1][k] })),
      linear_biases: undefined,
    });
    expect(parse('bqm', first)).toEqual(parse('bqm', bqmWith()));
    expect(parse('bqm', first).variableNames).toEqual(['0', 'a b', '(q,(1,2))']);
  });
});

const DENSE_QAP = `130\n${'1 '.repeat(2 * 130 ** 2)}`;

test.each([
  ['qubo', '0 0 1', /a:1: expected "p qubo/],
  ['qubo', 'p qubo 0 2 2 1\n0 0 1\n1 1 1', /a:1: this line promises 2 nodes and 1 coupler, .* cut off/],
  ['qubo', 'p qubo 0 2 0 1\n0 5 1', /a:2: the node 5 is beyond maxNodes/],
  ['qubo', 'p qubo 0 2 0 2\n0 1 3\n1 0 3', /a:3: the pair 1 0 is also on line 2; give --repeats sum .* --repeats once/],
  ['qubo', 'p qubo 0 2 0 2\n0 1 3\n1 0 4', /with another value; give --repeats sum/, { repeats: 'once' }],
  ['maxcut', '3 2\n1 2 1', /a:1: this line promises 2 edges, and the file has 1; it may have been cut off/],
  ['maxcut', '3 2\n1 2 1\n2 3', /a:3: expected two nodes and a weight/],
  ['maxcut', '3 2\n0 2 1\n2 3 1', /a:3: expected a number from 0 to 2, as the header says, found 3/],
  ['maxcut', '9 5\n1 2\n2 3', /a:1: this could be an edge, or a header/],
  ['maxcut', '3 2\n1 2 1\n2 1 1', /--repeats sum .* --repeats once/],
  ['maxcut', 'from,to,length\n1,2,3', /a:1: it is not clear if a column holds the weights/],
  ['maxcut', 'from,to,weight\n1,2,3,5', /a:2: the line has more cells/],
  ['maxcut', 'from,to,cost,value\n1,2,3,4', /a:1: "cost" and "value" could be the same column/],
  ['maxcut', 'p cnf 2 1\n1 2 0', /a:1: expected the numbers of nodes and edges/],
  ['maxcut', '%%MatrixMarket matrix\n3 2 1\n1 2 1', /a:2: expected as many rows as columns/],
  ['maxcut', '4000000 1\n1 2 1', /cannot describe 4000000 nodes/],
  ['orlib', '2 1\n1 2 3', /--sense min, as for Biq Mac, or --sense max/],
  ['orlib', SAMPLES.orlib.text, /holds 2 problems; choose with --pick, from 1 to 2/],
  ['orlib', SAMPLES.orlib.text, /from 1 to 2/, { pick: 3 }],
  ['orlib', '1\n2 2\n1 2 3', /a:3: expected entry 2 of 2.* cut off/],
  ['orlib', '1\n2 1\n1 2 3\n2 2 1', /a:4: expected no more entries/],
  ['qaplib', '2 9\n0 1 1 0\n0 1 1', /8 numbers, found 7/],
  ['qaplib', '2\n0 1 1 0\n0 1 1 0\n5 5 5 5', /a:4: .* this line goes past them/],
  ['qaplib', '90000\n1 2 3', /too short/],
  ['qaplib', DENSE_QAP, /with 130 facilities, the objective has 141 million products, and the limit is 110 million/],
  ['opb', 'min: 1 x1 x2 ~x3;', /a:1:6: the product of 3 literals is not supported/],
  ['opb', 'min: 1 x1;\n1 x1 >= 1', /a:2:\d+: expected ;.* cut off/],
  ['opb', '* #variable= 1 #constraint= 2\n1 x1 >= 1;', /promises 2 constraints/],
  ['opb', '9007199254740993 x1 -9007199254740992 x2 >= 1;', /a:1:1: .* cannot be held exactly/],
  ['opb', 'min: 9007199254740993 x1 -9007199254740992 x2;', /the objective add up to 2\^53/],
  ['opb', 'soft: 3;\n[2] 1 x1 >= 1;', /a soft constraint is not supported/],
  ['opb', 'min: x1 + x2;', /a:1:6: expected a coefficient/],
  ['matrix', '1,2\n2,1', /give --sense min or --sense max$/],
  ['matrix', '1,2\n0,1', /--sense max; and only one triangle .* --triangle as-is .* --triangle mirror/],
  ['matrix', '1,2\n2,1', /--triangle mirror does not apply/, { sense: 'min', triangle: 'mirror' }],
  ['matrix', '1,2,3\n4,5,6', /found 2 rows of 3 cells/],
  ['matrix', '1,2,3\n4,,6\n7,8,9', /a:2: a cell is empty/],
  ['matrix', '1,2,3\n4,5,6\n7,8', /a:3: expected 3 numbers in row 3 of 3, found 2/],
  ['matrix', ',a,b\nc,1,2\na,2,1', /a:2: no column has the label of the row "c"/],
  ['matrix', ',a,b\na,1,2\nA,2,1', /a:3: two rows are labelled "A"/],
  ['matrix', ',V2,V1\n1,1,2\n2,2,1', /a:1: the rows are numbered, and the columns are in another order/],
  ['matrix', '1,5;2\n3,5', /a:2: commas part the cells of some rows and not of others/],
  ['matrix', ',a,b\na,1,n/a\nb,2,1', /a:2: expected a plain, finite number, found "n\/a"/],
  ['matrix', 'a,b,c\n1\n2,3', /a:1: this line labels 3 columns, and there are 2 rows/],
  ['bqm', '{"format": "mbqp-model"}', /expected what to_serializable\(\) gives/],
  ['bqm', bqmWith({ use_bytes: true }), /use_bytes=False/],
  ['bqm', bqmWith({ version: { bqm_schema: '4.0.0' } }), /version.bqm_schema: expected a version/],
  ['bqm', bqmWith({ quadratic_head: [1, 3] }), /quadratic_head\[1\]: expected a whole number from 0 to 2, found 3/],
  ['bqm', bqmWith({ linear_biases: [1] }), /linear_biases: expected 3 values, found 1/],
  ['bqm', bqmWith({ variable_labels: [0, '0', 1] }), /two labels are both spelt "0"/],
])('%s refuses case %#', (format, text, message, options) => {
  expect(() => parse(format, text, options)).toThrow(message);
});

describe('writing', () => {
  test.each(['a.qubo', 'a.json', 'a.opb'])('%s keeps the values, or says how they change', (name) => {
    const file = join(folderWith(), name);
    fc.assert(
      fc.property(denseModels(5), (whole) => {
        const model = name === 'a.opb' ? whole : { ...whole, rows: [] };
        const problem = { ...problemOf(model), variableNames: model.c.map((_, k) => `x${9 - k}`) };
        const warnings = writeProblem(file, problem).join();
        const sign = warnings.includes('negated') ? -1 : 1;
        const copy = readProblem(file);
        for (const x of allPoints(model.n)) {
          const point = pointBy(copy, (variable) => x[9 - variable.slice(1)]);
          expect(sign * valueOf(copy, point) + 0).toBe(valueAt(model, x));
          expect(isFeasible(copy, point)).toBe(meetsRows(model, x));
        }
      }),
      { numRuns: 50 },
    );
  });

  test.each([
    ['a.qubo', INTEGER_LP, 'cannot hold rows, such as room'],
    ['a.opb', INTEGER_LP, 'cannot hold the integer variable n'],
    ['a.json', 'min\n x\nend', 'cannot hold the continuous variable x'],
    ['a.qubo', 'min\n x\nbounds\n x = 1\nbin\n x\nend', 'cannot hold the bounds of x'],
    ['a.opb', 'min\n 0.5 x\nbin\n x\nend', 'cannot hold the fraction 0.5'],
  ])('%s says what it cannot hold: %#', (name, text, message) => {
    expect(() => writeProblem(join(folderWith(), name), parseLp(text, 'a'))).toThrow(message);
  });

  test('says that spins become binaries, and that names become numbers', () => {
    expect(writeProblem(join(folderWith(), 'a.qubo'), parse('bqm', bqmWith())).join()).toMatch(
      /spin[^]*"0" becomes x0/,
    );
  });
});
