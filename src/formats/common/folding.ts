import { errorAt, type Place } from '../../base/input-error.js';
import { getOrCompute } from '../../base/remembered.js';
import type { ProblemBuilder } from '../../problem/builder.js';
import { Entries } from '../../problem/algebra/entries.js';
import { inSense, kindOf, kindsAmong, type Problem, type StandIn } from '../../problem/problem.js';
import { linesOfEntries } from '../../problem/algebra/sparse.js';
import { outOfScope } from './scope.js';

/** An objective's constant is written as a variable of this name, fixed at 1: the form that Gurobi and SCIP share. */
export const CONSTANT_NAME = 'Constant';

/** The products of a file's rows. They are allowed only where one row holds the objective. */
export class QuadraticRows {
  private readonly rows = new Map<number, { place: Place; products: Entries }>();

  /** The list to which the row's products are added. */
  productsOf(row: number, place: Place): Entries {
    return getOrCompute(this.rows, row, () => ({ place, products: new Entries() })).products;
  }

  /** The builder's problem, with the variables that only stand for parts of its objective taken out. */
  fold(builder: ProblemBuilder): Problem {
    const problem = builder.build();
    const quadratic = [...this.rows].filter(([, { products }]) => products.value.some((value) => value !== 0));
    if (quadratic.length === 0) return withoutConstantVariable(problem);
    const refusal = (what: string, [row, { place }] = quadratic[0]): Error =>
      errorAt(place, outOfScope(`the quadratic constraint ${problem.rows.names[row]}${what}`));
    const [[row, { products }]] = quadratic;
    const variable = objectiveVariable(problem, row, products);
    if (!variable || quadratic.length > 1) throw refusal('', quadratic[variable ? 1 : 0]);
    const { index, coefficient, side } = variable;
    if (Number.isFinite(problem.lower[index]) || Number.isFinite(problem.upper[index]))
      throw refusal(`, which would be the objective if ${problem.variableNames[index]} were free,`);

    // The variable is (side − the rest of the row) / coefficient.
    const linear = new Float64Array(problem.linear.length);
    const { start, index: variables, value } = problem.rows;
    for (let entry = start[row]; entry < start[row + 1]; entry++)
      linear[variables[entry]] = -value[entry] / coefficient;
    const cost = inSense(problem.sense, problem.linear[index]);
    builder.constant += (cost * side) / coefficient;
    linear.forEach((slope, k) => builder.addLinear(k, cost * slope));
    products.forEach((one, another, product) => builder.addProduct(one, another, (-cost * product) / coefficient));
    const standIn = {
      name: problem.variableNames[index],
      constant: side / coefficient,
      linear,
      quadraticShare: 1 / problem.linear[index],
    };
    return withoutConstantVariable(without(builder.build(), index, standIn, row));
  }
}

type Epigraph = Record<'index' | 'coefficient' | 'side', number>;

/** The epigraph variable: it is in this row alone, and the linear objective pushes it against the row's side. */
function objectiveVariable(problem: Problem, row: number, products: Entries): Epigraph | undefined {
  if (problem.terms.first.length > 0 || problem.diagonal.some((value) => value !== 0)) return undefined;
  const { start, index, value, lower, upper } = problem.rows;
  const uses = new Int32Array(problem.linear.length);
  for (const variable of index) uses[variable]++;
  products.forEach((one, other) => {
    uses[one] = 2;
    uses[other] = 2;
  });
  const candidates = Array.from(index.subarray(start[row], start[row + 1]), (variable, k) => {
    const coefficient = value[start[row] + k];
    const [side, slackSide] =
      problem.linear[variable] * coefficient > 0 ? [lower[row], upper[row]] : [upper[row], lower[row]];
    const isPressed =
      problem.linear[variable] !== 0 && Number.isFinite(side) && (side === slackSide || !Number.isFinite(slackSide));
    const isCandidate = isPressed && uses[variable] === 1 && kindOf(problem, variable) === 'continuous';
    return isCandidate ? [{ index: variable, coefficient, side }] : [];
  }).flat();
  const isFree = ({ index: k }: Epigraph): boolean => problem.lower[k] === -Infinity && problem.upper[k] === Infinity;
  return candidates.find(isFree) ?? candidates[0];
}

function withoutConstantVariable(problem: Problem): Problem {
  const { variableNames, lower, upper, diagonal, terms, rows } = problem;
  const variable = variableNames.indexOf(CONSTANT_NAME);
  const isFixedAtOne = variable >= 0 && lower[variable] === 1 && upper[variable] === 1;
  if (!isFixedAtOne || problem.isBinary[variable] || diagonal[variable] !== 0) return problem;
  const isUsed = [terms.first, terms.second, rows.index].some((list) => list.includes(variable));
  if (isUsed || problem.standIns?.some(({ linear }) => linear[variable] !== 0)) return problem;
  const standIn = { name: CONSTANT_NAME, constant: 1, linear: new Float64Array(lower.length), quadraticShare: 0 };
  return without({ ...problem, constant: problem.constant + problem.linear[variable] }, variable, standIn);
}

/** Takes out a variable that is in no product, and the one row that it is in, if any. */
function without(problem: Problem, variable: number, standIn: StandIn, row: number = Infinity): Problem {
  const { rows, terms, standIns = [] } = problem;
  const isKept = (_: unknown, k: number): boolean => k !== variable;
  const isOther = (_: unknown, k: number): boolean => k !== row;
  const renumbered = (indices: Int32Array): Int32Array => indices.map((k) => (k > variable ? k - 1 : k));
  const entries = new Entries();
  const columns = renumbered(rows.index);
  linesOfEntries(rows).forEach((line, entry) => {
    if (line !== row) entries.add(line > row ? line - 1 : line, columns[entry], rows.value[entry]);
  });
  const names = rows.names.filter(isOther);
  return {
    ...problem,
    variableNames: problem.variableNames.filter(isKept),
    ...kindsAmong(
      problem,
      [...problem.linear.keys()].filter((k) => k !== variable),
    ),
    lower: problem.lower.filter(isKept),
    upper: problem.upper.filter(isKept),
    linear: problem.linear.filter(isKept),
    diagonal: problem.diagonal.filter(isKept),
    terms: { ...terms, first: renumbered(terms.first), second: renumbered(terms.second) },
    rows: {
      ...entries.merge(names.length, problem.linear.length),
      names,
      lower: rows.lower.filter(isOther),
      upper: rows.upper.filter(isOther),
    },
    standIns: [...standIns, standIn].map((each) => ({ ...each, linear: each.linear.filter(isKept) })),
  };
}
