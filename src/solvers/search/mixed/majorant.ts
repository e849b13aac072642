import type { Random } from '../../../base/random.js';
import { hasConvexRemainder } from '../../../problem/convex/convexity.js';
import { withImpliedBounds } from '../../../problem/rows/implied-bounds.js';
import { switchesOf } from '../../../problem/presolve/switches.js';
import { centreOf, type Problem } from '../../../problem/problem.js';
import { unitsOf, withUnitsOf } from '../../../problem/units.js';
import { MAJORANT } from './tuning.js';

/** What is added to the linear part of an objective. */
export interface Tilt {
  readonly linear: Float64Array;
  readonly constant: number;
}

/**
 * Adds shift · (x − anchor)² for each continuous variable, with diagonal shifts that make the continuous part convex. That
 * equals the objective at the anchor and is nowhere below it, so a point that improves on it improves the objective too.
 */
export class Majorant {
  /** Anchored in the middle of the bounds. */
  readonly problem: Problem;
  private readonly shifts: Float64Array;
  private readonly first: Tilt;

  constructor(private readonly original: Problem) {
    const shifts = shiftsOf(original);
    this.shifts = shifts;
    this.first = this.tiltFor(centreOf(withImpliedBounds(original)));
    this.problem = this.tilted(this.first);
  }

  /** The convex problem that is anchored at this point. */
  at(x: Float64Array): Problem {
    return this.tilted(this.tiltFor(x));
  }

  /** The change of the objective that moves the anchor to this point. A variable that is switched off takes the anchor of a random one that is on. */
  tiltTo(x: Float64Array, random: Random): Tilt {
    const { first, original } = this;
    const switches = switchesOf(original);
    const units = unitsOf(original).variables;
    const isOff = (k: number): boolean =>
      switches[k] !== undefined && Math.round(x[switches[k].binary]) === switches[k].offAt;
    const inUse = [...units.keys()].filter((k) => switches[k] && !isOff(k));
    const borrowed = (k: number): number => {
      const other = inUse[random.below(inUse.length)];
      return Math.min(original.upper[k], Math.max(original.lower[k], (x[other] / units[other]) * units[k]));
    };
    const { linear, constant } = this.tiltFor(units.map((_, k) => (isOff(k) && inUse.length > 0 ? borrowed(k) : x[k])));
    return { linear: linear.map((cost, k) => cost - first.linear[k]), constant: constant - first.constant };
  }

  private tilted({ linear, constant }: Tilt): Problem {
    const { original } = this;
    return withUnitsOf(original, {
      ...shifted(original, this.shifts),
      linear: original.linear.map((cost, k) => cost + linear[k]),
      constant: original.constant + constant,
    });
  }

  /** The square of a switched variable's anchor is charged to its binary, and so only while it is on. */
  private tiltFor(anchor: Float64Array): Tilt {
    const switches = switchesOf(this.original);
    const linear = this.shifts.map((shift, k) => -2 * shift * anchor[k]);
    let constant = 0;
    this.shifts.forEach((shift, k) => {
      const link = switches[k];
      const square = shift * anchor[k] ** 2;
      if (link) linear[link.binary] += (1 - 2 * link.offAt) * square;
      if (link?.offAt !== 0) constant += square;
    });
    return { linear, constant };
  }
}

/** The point with a random share of its continuous values perturbed, as a nonconvex descent ends near its start. */
export function scattered(problem: Problem, x: Float64Array, random: Random): Float64Array {
  const share = random.next() ** 2;
  return unitsOf(problem).variables.map((unit, k) => {
    if (problem.isBinary[k] || random.next() >= share) return x[k];
    const reach = MAJORANT.scatter * (Math.abs(x[k]) + unit);
    const low = Math.max(problem.lower[k], x[k] - reach);
    return low + (Math.min(problem.upper[k], x[k] + reach) - low) * random.next();
  });
}

/** A dominant diagonal always makes the objective convex. A smaller shift allows longer steps, so the least that does is taken. */
function shiftsOf(problem: Problem): Float64Array {
  const { isBinary, diagonal, terms } = problem;
  const units = unitsOf(problem).variables;
  const sums = new Float64Array(units.length);
  terms.coefficient.forEach((coefficient, term) => {
    const one = terms.first[term];
    const other = terms.second[term];
    if (isBinary[one] || isBinary[other]) return;
    sums[one] += (MAJORANT.margin * Math.abs(coefficient) * units[other]) / units[one] / 2;
    sums[other] += (MAJORANT.margin * Math.abs(coefficient) * units[one]) / units[other] / 2;
  });
  const shiftsAt = (share: number): Float64Array =>
    diagonal.map((square, k) =>
      isBinary[k] ? 0 : Math.max(0, -square) + share * Math.max(0, sums[k] - Math.max(0, square)),
    );
  const shares = terms.first.length <= MAJORANT.maxProductsTested ? MAJORANT.shares : [];
  return shiftsAt(shares.find((share) => hasConvexRemainder(shifted(problem, shiftsAt(share)))) ?? 1);
}

function shifted(problem: Problem, shifts: Float64Array): Problem {
  return { ...problem, diagonal: problem.diagonal.map((square, k) => square + shifts[k]) };
}
