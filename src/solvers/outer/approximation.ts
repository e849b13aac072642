import { builderOnRegionOf, type ProblemBuilder } from '../../problem/builder.js';
import { convexified } from '../../problem/convex/convexify.js';
import { hasConvexRemainder } from '../../problem/convex/convexity.js';
import { linearise, unboundedFactorIn } from '../../problem/convex/linearise.js';
import { switchesOf, type Switch } from '../../problem/presolve/switches.js';
import type { Problem } from '../../problem/problem.js';
import { powerOfTwo, unitsOf } from '../../problem/units.js';
import { squaresOf, type Square } from './squares.js';

/** A square and the values of its sum at which it has tangents. */
interface Term extends Square {
  /** The size of the sum. The MILP has the sum divided by it, so that its tolerances mean the same for each. */
  readonly unit: number;
  readonly link?: Switch;
  readonly lowest: number;
  readonly highest: number;
  readonly tangents: number[];
}

/** The first tangents are spread evenly over a sum's range, but over no more than so many units each way. */
const FIRST_TANGENTS = 5;
const SPREAD = 4;
/** A tangent nearer than this share to another would raise the square by less than HiGHS can tell. */
const NEAREST_TANGENT = 1e-5;
/** In units. A tangent further out would put huge numbers in the MILP. */
const FARTHEST_TANGENT = 1e6;

/**
 * A MILP that is nowhere above a convex problem: each square is a variable above some of its tangents (Duran and
 * Grossmann 1986). Where a binary switches the square's variable, they are those of its perspective, which are far
 * stronger (Frangioni and Gentile 2006). Its first variables are those of the problem.
 */
export class OuterApproximation {
  private readonly terms: Term[];

  private constructor(
    readonly convex: Problem,
    squares: readonly Square[],
  ) {
    const { lower, upper } = convex;
    const switches = switchesOf(convex);
    const units = unitsOf(convex).variables;
    this.terms = squares.map((square) => {
      const { variables, coefficients } = square;
      const endOf = (sign: number): number =>
        variables.reduce(
          (sum, variable, k) =>
            sum + (coefficients[k] && coefficients[k] * (sign * coefficients[k] > 0 ? upper : lower)[variable]),
          0,
        );
      const unit = powerOfTwo(
        variables.reduce((most, variable, k) => Math.max(most, Math.abs(coefficients[k]) * units[variable]), 0),
      );
      const link = variables.length === 1 ? switches[variables[0]] : undefined;
      const term = { ...square, unit, link, lowest: endOf(-1), highest: endOf(1), tangents: [] };
      const from = Math.min(term.highest, Math.max(term.lowest, -SPREAD * unit));
      const to = Math.max(term.lowest, Math.min(term.highest, SPREAD * unit));
      for (let k = 0; k < FIRST_TANGENTS; k++) addTangent(term, from + ((to - from) * k) / (FIRST_TANGENTS - 1));
      return term;
    });
  }

  /** Nothing unless the problem can be made convex. */
  static of(problem: Problem): OuterApproximation | undefined {
    const isLinearisable = hasConvexRemainder(problem) && unboundedFactorIn(problem) === undefined;
    const convex = isLinearisable ? linearise(problem) : convexified(problem);
    const squares = convex && squaresOf(convex);
    return squares && new OuterApproximation(convex, squares);
  }

  /** Adds the tangents at a point, whose binaries may be fractional, and at each of the multiples of it. Whether any is new. */
  touch(x: Float64Array, multiples: readonly number[] = [1]): boolean {
    let isNew = false;
    for (const term of this.terms) {
      const { variables, coefficients, link } = term;
      const sum = variables.reduce((total, variable, k) => total + coefficients[k] * x[variable], 0);
      const share = link ? Math.abs(x[link.binary] - link.offAt) : 1;
      if (share < NEAREST_TANGENT) continue;
      for (const multiple of multiples) if (addTangent(term, (multiple * sum) / share)) isNew = true;
    }
    return isNew;
  }

  milp(): Problem {
    const builder = builderOnRegionOf(this.convex);
    builder.constant = this.convex.constant;
    this.convex.linear.forEach((cost, variable) => builder.addLinear(variable, cost));
    for (const term of this.terms) addTerm(builder, term);
    return builder.build();
  }
}

function addTangent({ unit, lowest, highest, tangents }: Term, value: number): boolean {
  const at = Math.min(highest, Math.max(lowest, value)) / unit;
  const isNear = (other: number): boolean => Math.abs(other - at) <= NEAREST_TANGENT * Math.max(1, Math.abs(at));
  // The tangent at zero is the variable's own bound.
  if (!(Math.abs(at) <= FARTHEST_TANGENT) || isNear(0) || tangents.some(isNear)) return false;
  tangents.push(at);
  return true;
}

/** With s the sum in units, and z 1 or the switch: square ≥ 2·at·s − at²·z. */
function addTerm(builder: ProblemBuilder, { weight, variables, coefficients, unit, link, tangents }: Term): void {
  const square = builder.addContinuous('square', 0, Infinity);
  builder.addLinear(square, weight * unit ** 2);
  let sum = variables[0];
  let factor = 1 / unit;
  if (variables.length > 1) {
    sum = builder.addContinuous('sum', -Infinity, Infinity);
    factor = 1;
    const row = builder.addRow({ name: 'sum', lower: 0, upper: 0 }, [[sum, -1]]);
    variables.forEach((variable, k) => builder.addCoefficient(row, variable, coefficients[k] / unit));
  }
  for (const at of tangents) {
    const row = builder.addRow({ name: 'tangent', lower: link?.offAt === 0 ? 0 : -(at ** 2), upper: Infinity }, [
      [square, 1],
      [sum, -2 * at * factor],
    ]);
    if (link) builder.addCoefficient(row, link.binary, link.offAt === 0 ? at ** 2 : -(at ** 2));
  }
}
