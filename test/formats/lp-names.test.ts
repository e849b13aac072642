import fc from 'fast-check';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/input-error.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { parseMps } from '../../src/formats/mps/reader.js';
import { readProblem } from '../../src/formats/problem-file.js';
import { writeProblem } from '../../src/formats/problem-writer.js';
import { discreteMaskOf } from '../../src/problem/problem.js';
import { folderWith } from '../support/environment.js';

const KEYWORDS = `gen bin end st s.t. bounds bound free max min sos semi semis general binary integer int pwl scenario
  Gen BIN subject to such that user cuts lazy constraints e1 E2 e inflow RHS MARKER`.split(/\s+/);
const BOUNDS = { binary: [0, 1], integer: [0, 5], capped: [0, 2.5], plain: [0, Infinity], free: [-Infinity, Infinity] };

const modelsOf = (pool) =>
  fc.uniqueArray(fc.constantFrom(...pool), { minLength: 1, maxLength: 5 }).chain((names) => {
    const each = (arbitrary) => fc.array(arbitrary, { minLength: names.length, maxLength: names.length });
    const line = each(fc.constantFrom(1, -1, 2, -3.5));
    return fc.record({
      names: fc.constant(names),
      kinds: each(fc.constantFrom('binary', ...Object.keys(BOUNDS))),
      costs: line,
      rows: fc.array(fc.tuple(fc.constantFrom(...pool), line), { minLength: 1, maxLength: 2 }),
    });
  });

/** How each program lays out a file: its comment and headings, and what it indents and leaves out. */
const LAYOUTS = {
  CPLEX: { headings: 'Maximize,Subject To,Bounds,Binaries,Generals,End', between: '  ' },
  Gurobi: {
    comment: '\\ LP format - for model browsing. Use MPS format to capture full model detail.\n',
    headings: 'Maximize,Subject To,Bounds,Binaries,Generals,End',
    label: '',
  },
  SCIP: {
    comment: '\\ SCIP STATISTICS\n',
    headings: 'Maximize,Subject to,Bounds,Binaries,Generals,End',
    hasOnes: true,
  },
  HiGHS: {
    comment: '\\ File written by HiGHS .lp file handler\n',
    headings: 'max,st,bounds,bin,gen,semi\nend',
    between: '\n ',
    hasOnes: true,
    hasEmptyLists: true,
  },
  Pyomo: {
    comment: '\\* Source Pyomo model name=m *\\\n',
    headings: 'max,s.t.,bounds,binary,general,end',
    indent: '',
    listIndent: '  ',
    boundIndent: '   ',
    between: '\n  ',
    gap: '\n',
    hasOnes: true,
  },
  PuLP: {
    comment: '\\* m *\\\n',
    headings: 'Maximize,Subject To,Bounds,Binaries,Generals,End',
    indent: '',
    between: '\n',
  },
  JuMP: { headings: 'maximize,subject to,Bounds,Binary,General,End', indent: '', between: '\n', hasOnes: true },
  'a person': { headings: 'max,st,bounds,bin,gen,end', label: '', hasRowLabels: false, gap: '\n ' },
};

function lpOf({ names, kinds, costs, rows }, layout) {
  const { comment = '', indent = ' ', listIndent = indent, between = ' ', gap = ' ', label = 'obj: ' } = layout;
  const [sense, subjectTo, bounds, binaries, generals, end] = layout.headings.split(',');
  const term = (value, k) => {
    if (layout.hasOnes) return `${value < 0 ? '' : '+'}${value} ${names[k]}`;
    const sign = value < 0 ? '- ' : '+ '.repeat(Math.sign(k));
    return `${sign}${Math.abs(value) === 1 ? '' : `${Math.abs(value)} `}${names[k]}`;
  };
  const list = (heading, kind) => {
    const listed = names.filter((_, k) => kinds[k] === kind);
    if (listed.length === 0) return layout.hasEmptyLists ? [heading] : [];
    return [heading, listIndent + listed.join(between)];
  };
  const boundOf = (name, k) =>
    ({ free: `${name} free`, capped: `${name} <= 2.5`, integer: `0 <= ${name} <= 5` })[kinds[k]] ?? [];
  return [
    comment + sense,
    indent + label + costs.map(term).join(gap),
    subjectTo,
    ...rows.map(
      ([name, line]) => `${indent}${layout.hasRowLabels === false ? '' : `${name}: `}${line.map(term).join(gap)} <= 4`,
    ),
    bounds,
    ...names.flatMap(boundOf).map((line) => (layout.boundIndent ?? indent) + line),
    ...list(binaries, 'binary'),
    ...list(generals, 'integer'),
    end,
  ].join('\n');
}

function expectModel(problem, { names, kinds, costs, rows }, keepsNames = true) {
  if (keepsNames) expect(problem.variableNames).toEqual(names);
  expect(
    costs.map((_, k) => [discreteMaskOf(problem)[k], problem.lower[k], problem.upper[k], -problem.linear[k]]),
  ).toEqual(kinds.map((kind, k) => [Number(kind === 'binary' || kind === 'integer'), ...BOUNDS[kind], costs[k]]));
  expect([...problem.rows.value]).toEqual(rows.flatMap(([, line]) => line));
}

test.each(Object.keys(LAYOUTS))('names that are keywords are read as %s writes them', (writer) => {
  fc.assert(
    fc.property(modelsOf(KEYWORDS), (model) => expectModel(parseLp(lpOf(model, LAYOUTS[writer]), 'a'), model)),
    { numRuns: 200 },
  );
});

test.each(Object.keys(LAYOUTS))('names like numbers or headings from %s are read rightly or refused', (writer) => {
  const odd = ['inf', 'nan', 'Infinity', 'Binaries', 'General', 'End', 'Bounds', 'gen', 'free', 'x'];
  // The others give such a name a prefix.
  const pool = LAYOUTS[writer].comment ? [...odd, '2nd', '1_a', '2_a', '2x'] : odd;
  let read = 0;
  fc.assert(
    fc.property(modelsOf(pool), (model) => {
      try {
        expectModel(parseLp(lpOf(model, LAYOUTS[writer]), 'a'), model);
        read++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { numRuns: 300 },
  );
  expect(read).toBeGreaterThan(150);
});

test.each([['a.lp'], ['a.mps'], ['a.mps', 'fixed'], ['a.qplib']])(
  '%s %s keeps a model of any names',
  (name, dialect) => {
    const file = join(folderWith(), name);
    const odd = ['inf', 'nan', '2nd', '7', '1e5', 'NAME', 'ENDATA', 'BOUND', ',a', 'a/2', 'a', '(a', 'a–b', 'a²'];
    fc.assert(
      fc.property(modelsOf([...KEYWORDS, ...odd]), (model) => {
        const plain = {
          ...model,
          names: model.names.map((_, k) => `v${k}`),
          rows: model.rows.map(([, line]) => ['r', line]),
        };
        const problem = parseLp(lpOf(plain, LAYOUTS.CPLEX), 'a');
        const rows = { ...problem.rows, names: model.rows.map(([label]) => label) };
        const warnings = writeProblem(file, { ...problem, variableNames: model.names, rows }, dialect);
        expectModel(readProblem(file), model, warnings.length === 0);
      }),
      { numRuns: 150 },
    );
  },
);

test.each([
  ['a.lp', ['e1', 'e', 'ee', 'a|b'], ['_e1', '_e', '_ee', 'a_b']],
  ['a.mps', ['name', 'OBJSENSE', 'BOUND', 'east'], ['_name', '_OBJSENSE', '_3', 'east']],
])('%s gets other names for those that CPLEX or HiGHS would misread', (name, variableNames, written) => {
  const file = join(folderWith(), name);
  writeProblem(file, { ...parseLp('min\n a + b + c + d\nend', 'a'), variableNames });
  expect(readProblem(file).variableNames).toEqual(written);
});

const withLists = (lists) => `Maximize\n 3 gen + 2 x + n\nSubject To\n c: gen + x + n <= 3\n${lists}\nEnd`;

test.each([
  ['Binaries\n x\ngen\n n', [0, 1, 1]],
  ['Binaries\ngen x', [1, 1, 0]],
  ['Binary\n x\n General\n n', [0, 1, 1]],
  ['bin x\nint n', [0, 1, 1]],
  ['Bounds\n x <= 1\n  Generals\n   x\n   gen', [1, 1, 0]],
])('the lists %j are clear', (lists, isInteger) => {
  expect([...discreteMaskOf(parseLp(withLists(lists), 'a'))]).toEqual(isInteger);
});

test.each([
  ['a keyword alone is the objective', 'max\n gen\nst\n gen <= 4\nend', ['gen'], 0],
  ['a line breaks after a coefficient', 'max\n x + 3\n st\nst\n st + x <= 4\nend', ['x', 'st'], 0],
  ['a constant ends the objective', 'max\n x + 3\nst\n -x + y <= 4\nend', ['x', 'y'], -3],
  ['a heading shares its line', 'max -x + 3\nst -x + y <= 4\nbounds -1 <= y\nend', ['x', 'y'], -3],
  ['a bound starts with free', 'max\n x + free\nbounds\n 1 <= x\n free <= 4\nend', ['x', 'free'], 0],
  ['a range is open below', 'max\n x\nst\n c: -inf <= x + y <= 4\nend', ['x', 'y'], 0],
  ['SCIP keeps a hyphen', '\\ SCIP STATISTICS\nmax\n +1 a-b + [ +2 a-b^2 ] / 2\nend', ['a-b'], 0],
  ['an exponent stands beside a variable e', 'max\n 1e+06 e + 2e-3 x + 1e+02\nend', ['e', 'x'], -100],
])('the variables are found where %s', (_, text, variableNames, constant) => {
  expect(parseLp(text, 'a')).toMatchObject({ variableNames, constant });
});

test.each([
  [withLists('bin\nx\ngen\nn'), /a:7:1: "gen" could be a variable or the heading of a section; rename/],
  [withLists('bin x\ngen n'), /a:6:1: "gen" could be a variable or the heading/],
  [withLists('Binaries\n bin x'), /a:6:2: "bin" could be a variable or the heading/],
  [withLists('Binaries\n x Generals n'), /a:6:4: "Generals" is in no expression, and as a heading/],
  [withLists('Binaries\n x\nWhole\n n'), /a:7:1: unknown section "Whole"/],
  [withLists('Binaries\n x, n'), /a:6:2: "x," would be another variable than x; remove the ","/],
  [withLists('Bounds\n 0 <= x,n <= 1'), /"x,n" would be another variable/],
  [withLists(' d: x!=1'), /"x!" would be another variable/],
  [withLists(' d: 1 <= x <= 4 + n\n >= 3'), /expected the end of the row d/],
  [withLists('Binaries\n x\ngen'), /a:7:1: "gen" could be a variable or the heading/],
  [withLists('bin\nx\nfree\nn'), /a:7:1: unknown section "free"/],
  [withLists('Bounds:\n -5 <= x <= 5'), /a:5:1: "Bounds:" could start a section or a row/],
  [withLists('Bounds\n 5 <= x >= 3'), /a:6:9: the comparisons of a range must point the same way/],
  [withLists(' d: 5 >= x <= 7'), /the comparisons of a range/],
  [withLists(' d: 2 (x + n) <= 7'), /a:5:7: "\(x" is read as one name/],
  [withLists(' d: x/2 + n <= 7'), /"x\/2" is read as one name/],
  [withLists(' d: x² + n <= 7'), /"x²" is read as one name/],
  [withLists(' d: x + nan <= 7'), /a:5:9: expected a finite number, found "nan"/],
  ['max\ngen\nbounds\ngen <= 4\nend', /a:2:1: "gen" could be a variable or the heading/],
  ['max\n 3e1 + 2e2\nbin\n e1 e2\nend', /a:2:2: "3e1" could be a number or a multiple of e1/],
  ['max\n 3d+4e+2f\nbin\n d e f\nend', /"4e\+2" could be a number or a multiple of e/],
  ['\\* m *\\\nMaximize\nobj: 3x + y\nSubject To\nc: 5x + y <= 4\nEnd', /"3x" is one name to PuLP/],
  ['\\* m *\\\nMaximize\nobj: y\nSubject To\nc: 7 + y <= 4\nEnd', /puts a number on the left of c only as a name/],
])('%j is refused', (text, message) => expect(() => parseLp(text, 'a')).toThrow(message));

test.each(['', ' '])('the columns and rows of an MPS file may be named like sections, indented by %j', (indent) => {
  const sections = ['NAME', 'RHS', 'RANGES', 'BOUNDS', 'ROWS', 'ENDATA', 'QSECTION', 'QMATRIX', 'OBJSENSE', 'MARKER'];
  for (const name of sections) {
    const parts = [
      ['NAME a 1'],
      ['ROWS', 'N obj', `L ${name}`],
      ['COLUMNS', 'x obj 1', `${name} obj 2 ${name} 3`],
      ['RHS', `${name} 4`],
      ['BOUNDS', `UP ${name} 5`],
      ['QUADOBJ', `${name} x 6`],
      ['ENDATA'],
    ];
    const { linear, rows, upper, terms } = parseMps(parts.map((lines) => lines.join(`\n${indent}`)).join('\n'), 'a');
    const numbers = [...linear, ...rows.value, ...rows.upper, upper[1], ...terms.coefficient];
    expect([name, ...numbers]).toEqual([name, 1, 2, 3, 4, 5, 6]);
  }
});
