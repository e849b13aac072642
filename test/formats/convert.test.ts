import { execa } from 'execa';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseLp } from '../../src/formats/lp/reader.js';
import { readProblem } from '../../src/formats/problem-file.js';
import { writeProblem } from '../../src/formats/problem-writer.js';
import { formatSolution, readSolution } from '../../src/formats/solution-file.js';
import { ProblemBuilder } from '../../src/problem/builder.js';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { inSense } from '../../src/problem/problem.js';
import { fileWith, folderWith, mbqp, mbqpJson } from '../support/environment.js';
import { bruteForce, denseModel, problemOf } from '../support/problems.js';
import { needSolver, solve } from '../support/solvers.js';

const TARGETS = [['a.lp'], ['a.mps.gz'], ['a.mps', 'fixed'], ['a.qplib'], ['a.qplib', '2018']];
const AWKWARD = [
  'x[1,2]',
  'x(1,2)',
  'end',
  'bin',
  'e1',
  '2nd',
  'a b',
  'a-b',
  'a_b',
  'größe',
  'Constant',
  'obj',
  'RHS',
  'inf',
  '$x',
  '*',
  'MARKER',
  '_1',
  'b2',
  'free',
];

const amount = fc.oneof(
  fc.integer({ min: -40, max: 40 }).map((quarters) => quarters / 4),
  fc.constant(-0),
);
const sides = fc.tuple(fc.option(amount, { nil: -Infinity }), fc.option(amount, { nil: Infinity }));
const problems = fc.uniqueArray(fc.constantFrom(...AWKWARD), { minLength: 1, maxLength: 6 }).chain((names) => {
  const vector = fc.array(amount, { minLength: names.length, maxLength: names.length });
  const variable = fc.oneof(fc.constantFrom([0, 1, true], [1, 1, true], [0, 0, true]), sides);
  return fc
    .record({
      sense: fc.constantFrom('min', 'max'),
      constant: amount,
      bounds: fc.array(variable, { minLength: names.length, maxLength: names.length }),
      lines: fc.array(vector, { minLength: 1, maxLength: names.length + 1 }),
      rows: fc.array(fc.tuple(fc.constantFrom(...AWKWARD), sides, vector), { maxLength: 3 }),
    })
    .map(({ sense, constant, bounds, lines: [costs, ...products], rows }) => {
      const builder = Object.assign(new ProblemBuilder(), { sense, constant });
      bounds.forEach(([lower, upper, isBinary = false], k) =>
        builder.addVariable({ name: names[k], lower, upper, isBinary }),
      );
      costs.forEach((cost, k) => builder.addLinear(k, cost));
      products.forEach((line, one) => line.forEach((value, other) => builder.addProduct(one, other, value)));
      for (const [name, [lower, upper], line] of rows) builder.addRow({ name, lower, upper }, line.entries());
      return builder.build();
    });
});

/** Each finite side of each row, so that a range equals its two halves. */
function inequalitiesOf({ rows: { start, index, value, lower, upper } }) {
  const entries = (row) => [index, value].map((list) => list.subarray(start[row], start[row + 1]).join());
  return [...lower.keys()]
    .flatMap((row) => [`${entries(row)} >= ${lower[row]}`, `${entries(row)} <= ${upper[row]}`])
    .filter((text) => !text.endsWith('Infinity'))
    .sort();
}

test.each(TARGETS)('%s %s reads back as it was written', (name, dialect) => {
  const file = join(folderWith(), name);
  fc.assert(
    fc.property(problems, (problem) => {
      const warnings = writeProblem(file, problem, dialect);
      const { rows: _, variableNames, ...rest } = problem;
      const copy = readProblem(file);
      // Gurobi's name for a constant, which LP readers take for one.
      fc.pre(copy.linear.length === problem.linear.length || !variableNames.includes('Constant'));
      expect(copy).toMatchObject(rest);
      expect(inequalitiesOf(copy)).toEqual(inequalitiesOf(problem));
      if (warnings.length === 0) expect(copy.variableNames).toEqual(variableNames);
    }),
    { numRuns: 300 },
  );
});

test('every double survives, and the fixed format says when it rounds', () => {
  const folder = folderWith();
  const doubles = fc.double({ min: 1e-30, max: 1e19, noNaN: true });
  fc.assert(
    fc.property(doubles, fc.nat(1e9), fc.nat(12), (double, digits, places) => {
      const short = Number(`${digits}e-${places}`);
      const problem = parseLp(
        `min\n ${short} x + [ x * y + ${double} x * x + ${short.toFixed(places)} y * y ]\nend`,
        'a',
      );
      expect([...problem.linear, ...problem.diagonal]).toEqual([short, 0, double, short]);
      for (const [name, dialect] of TARGETS) {
        const warnings = writeProblem(join(folder, name), problem, dialect);
        const [copied] = readProblem(join(folder, name)).diagonal;
        if (warnings.length === 0) expect(copied).toBe(double);
        else expect([dialect, copied / double]).toEqual(['fixed', expect.closeTo(1, 5)]);
      }
    }),
  );
});

test.each(['gurobi', 'scip', 'qplib', 'highs', 'cplex'])('a solution survives the spelling of %s', (dialect) => {
  const problem = { ...problemOf(denseModel(1, 4)), variableNames: ['a b', '#1', 'x["<&>"]', 'zero'] };
  const x = Float64Array.of(1, 0.1, -3e-9, 0);
  const file = fileWith('a.sol', formatSolution(problem, { x, objective: inSense(problem.sense, 7) }, dialect));
  expect(readSolution(file, problem)).toMatchObject({ x, claimedObjective: 7 });
});

describe.each(['scip', 'gurobi'])('%s', (name) => {
  /** Solves the file, and writes the problem and the solution as the solver does. */
  async function passThrough(context, file, cwd) {
    const { command } = await needSolver(context, name);
    const script = `import gurobipy as g; m = g.read("${file}"); m.optimize(); [m.write(f"theirs.{e}") for e in ["lp", "mps", "sol"]]`;
    const steps = [
      `read ${file}`,
      'write problem theirs.lp',
      'write problem theirs.mps',
      'optimize',
      'write solution theirs.sol',
      'quit',
    ];
    await execa(
      command[0],
      name === 'gurobi' ? ['-c', script] : [...command.slice(1), ...steps.flatMap((step) => ['-c', step])],
      { cwd },
    );
    return Number(/objective value\s*[=:]\s*(\S+)/i.exec(readFileSync(join(cwd, 'theirs.sol'), 'utf8'))[1]);
  }

  test.for(TARGETS.slice(0, 3))(
    'reads our %s to the optimum, and we read what it writes',
    async ([file, dialect], context) => {
      const models = Array.from({ length: 12 }, (_, seed) => denseModel(seed, 7)).filter(
        (model) => bruteForce(model) !== undefined,
      );
      for (const [k, model] of models.slice(0, 6).entries()) {
        const cwd = folderWith();
        const variableNames = Array.from({ length: 7 }, (_, variable) => AWKWARD[(7 * k + variable) % AWKWARD.length]);
        writeProblem(join(cwd, file), { ...problemOf(model), variableNames }, dialect);
        expect(await passThrough(context, file, cwd)).toBeCloseTo(bruteForce(model), 4);
        const ours = readProblem(join(cwd, file));
        if (
          !ours.rows.lower.some(
            (lower, row) => Number.isFinite(ours.rows.upper[row] - lower) && lower < ours.rows.upper[row],
          )
        ) {
          const { x } = readSolution(join(cwd, 'theirs.sol'), ours);
          expect([isFeasible(ours, x), inSense(ours.sense, objectiveAt(ours, x))]).toEqual([
            true,
            expect.closeTo(bruteForce(model), 4),
          ]);
        }
        for (const theirs of file === 'a.lp' ? ['theirs.lp', 'theirs.mps'] : ['theirs.mps'])
          expect((await solve('highs', readProblem(join(cwd, theirs)))).objective).toBeCloseTo(bruteForce(model), 4);
      }
    },
  );

  test.for(['a.lp', 'a.mps'])('reads the continuous variables of our %s', async (file, context) => {
    const text =
      'max\n u + v - w + z + b + [ -2 u ^ 2 - 2 v ^ 2 ] / 2 - 4\nst\n 1 <= w + b <= 7\nbounds\n u free\n -inf <= v <= -1\n w >= -3\n z = 2\n b = 0\nbin\n b\nend';
    const cwd = folderWith();
    writeProblem(join(cwd, file), parseLp(text, 'a'));
    expect(await passThrough(context, file, cwd)).toBeCloseTo(0.25 - 2 - 1 + 2 - 4, 4);
  });
});

test('convert goes through every format, says what it renames, and converts solutions', async () => {
  const cwd = folderWith({ 'a.lp': 'max\n 3 x[1] + y + [ 4 x[1] * y ] / 2 + 5\nbin\n x[1] y\nend' });
  for (const [from, to] of [
    ['a.lp', 'b.mps.gz'],
    ['b.mps.gz', 'c.qplib'],
  ])
    expect((await mbqpJson(['convert', from, to], { cwd })).warnings).toEqual([]);
  expect(await mbqpJson(['solve', 'c.qplib', '--out', 'c.sol.gz'], { cwd })).toMatchObject({
    sense: 'max',
    objective: 11,
    solution: { 'x[1]': 1, y: 1 },
  });
  await mbqpJson(['convert', 'c.sol.gz', 'd.sol', '--problem', 'a.lp', '--dialect', 'scip'], { cwd });
  expect(readFileSync(join(cwd, 'd.sol'), 'utf8')).toBe('objective value: 11\nx[1] 1\ny 1\n');
  expect((await mbqp(['convert', 'c.qplib', 'd.lp'], { cwd })).stderr).toBe(
    'd.lp: 1 of the names had to change, such as "x[1]" to "x(1)".',
  );
  for (const args of ['a.lp a.lp', 'a.lp e.txt', 'a.lp e.lp --dialect fixed', 'd.sol e.sol'])
    expect((await mbqp(['convert', ...args.split(' ')], { cwd })).exitCode).toBe(2);
});
