import { builderOnRegionOf } from '../builder.js';
import { variableCount, type Problem } from '../problem.js';
import { productSizesOf } from '../reach.js';
import { asReformulation, type Reformulation } from '../reformulation.js';
import { restrict } from '../restrict.js';
import { columnsOf, membersOf } from '../algebra/sparse.js';

/** A variable whose rows hold only itself and at most two binaries, its factors, so that those decide its best value. */
interface ProductVariable {
  readonly variable: number;
  readonly factors: readonly number[];
  /** Its best value where the factors are 00, 10, 01 and 11. */
  readonly values: readonly number[];
}

/**
 * The problem with a product of two binaries in place of each variable that stands for one, as y does under y ≤ a and
 * y ≤ b. It undoes a linearisation, whose rows would block single flips. Undefined if there is no such variable.
 */
export function withoutProductVariables(problem: Problem): Reformulation | undefined {
  const products = productVariablesOf(problem);
  if (products.length === 0) return undefined;
  const { first, second, coefficient } = problem.terms;
  const builder = builderOnRegionOf(problem);
  builder.constant = problem.constant;
  problem.linear.forEach((cost, variable) => {
    builder.addLinear(variable, cost);
    builder.addProduct(variable, variable, problem.diagonal[variable]);
  });
  for (let term = 0; term < first.length; term++) builder.addProduct(first[term], second[term], coefficient[term]);
  for (const { variable, factors, values } of products) {
    const [neither, one, other, both] = values.map((value) => costAt(problem, variable, value));
    builder.constant += neither;
    if (factors.length > 0) builder.addLinear(factors[0], one - neither);
    if (factors.length > 1) builder.addLinear(factors[1], other - neither);
    if (factors.length > 1) builder.addProduct(factors[0], factors[1], both - one - other + neither);
    // Fixed at 0 and with its rows made free, it is removed together with them by `restrict`.
    Object.assign(builder.variables[variable], { lower: 0, upper: 0 });
    for (const row of membersOf(columnsOf(problem), variable))
      Object.assign(builder.rows[row], { lower: -Infinity, upper: Infinity });
  }
  const restriction = restrict(builder.build(), new Map());
  if (!restriction) return undefined;
  return {
    ...asReformulation(restriction),
    lift(point) {
      const x = restriction.lift(point);
      for (const { variable, factors, values } of products)
        x[variable] = values[factors.reduce((bits, factor, k) => bits | (Math.round(x[factor]) << k), 0)];
      return x;
    },
  };
}

function productVariablesOf(problem: Problem): ProductVariable[] {
  const { rows, isBinary } = problem;
  const columns = columnsOf(problem);
  const mustStay = productSizesOf(problem).sums.map(Math.sign);
  const isShort = (row: number): boolean => rows.start[row + 1] - rows.start[row] <= 3;
  const candidates = [...problem.linear.keys()].filter((variable) => {
    if (mustStay[variable]) return false;
    const own = membersOf(columns, variable);
    return (!isBinary[variable] || own.length > 1) && own.every(isShort);
  });
  const isEliminated = new Uint8Array(variableCount(problem));
  const products: ProductVariable[] = [];
  for (const variable of candidates) {
    const members = [...membersOf(columns, variable)].flatMap((row) => [...membersOf(rows, row)]);
    const factors = [...new Set(members)].filter((member) => member !== variable);
    if (mustStay[variable] || factors.length > 2 || factors.some((factor) => !isBinary[factor] || isEliminated[factor]))
      continue;
    const onesAt = (bits: number): number[] => factors.filter((_, k) => (bits >> k) & 1);
    const values = [0, 1, 2, 3].map((bits) => bestValueOf(problem, variable, onesAt(bits)));
    if (!values.every(Number.isFinite)) continue;
    products.push({ variable, factors, values });
    isEliminated[variable] = 1;
    for (const factor of factors) mustStay[factor] = 1;
  }
  return products;
}

/** The best value where the factors in `ones` are 1 and any other 0. Not finite if infeasible or unbounded. */
function bestValueOf(problem: Problem, variable: number, ones: readonly number[]): number {
  const { rows } = problem;
  const columns = columnsOf(problem);
  let least = problem.lower[variable];
  let most = problem.upper[variable];
  for (let own = columns.start[variable]; own < columns.start[variable + 1]; own++) {
    const row = columns.index[own];
    let rest = 0;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
      if (ones.includes(rows.index[entry])) rest += rows.value[entry];
    const ends = [rows.lower[row], rows.upper[row]].map((side) => (side - rest) / columns.value[own]);
    least = Math.max(least, Math.min(...ends));
    most = Math.min(most, Math.max(...ends));
  }
  const square = problem.diagonal[variable];
  const cost = problem.linear[variable];
  // A binary whose implied bound is fractional is left alone, as rounding could wrongly exclude one of its values.
  if (least > most || (problem.isBinary[variable] && !(Number.isInteger(least) && Number.isInteger(most)))) return NaN;
  const within = (value: number): number => Math.min(most, Math.max(least, value));
  if (square === 0) return within(cost === 0 ? 0 : -cost * Infinity);
  if (square > 0 && !problem.isBinary[variable]) return within(-cost / (2 * square));
  if (!Number.isFinite(most - least)) return NaN;
  return costAt(problem, variable, least) <= costAt(problem, variable, most) ? least : most;
}

function costAt({ linear, diagonal }: Problem, variable: number, value: number): number {
  return value * (linear[variable] + diagonal[variable] * value);
}
