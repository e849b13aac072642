import type { Budget } from '../../base/budget.js';
import type { SwitchedSquare } from '../../problem/convex/perspective.js';
import { entryCount, relaxationOf, variableCount, type Problem } from '../../problem/problem.js';
import { withUnitsOf } from '../../problem/units.js';
import { InteriorPoint } from '../convex/interior-point.js';
import { LinearProgram } from '../highs/linear-program.js';
import { OuterApproximation } from '../outer/approximation.js';
import { ENGINES } from './tuning.js';

export interface RelaxedMinimum {
  readonly x: Float64Array;
  /** How much the minimum rises for each unit that a row's side does. */
  readonly prices: Float64Array;
  /** For each switched square, its variable's value where its binary is 1. Absent if perspectives were not used. */
  readonly levels?: Float64Array;
}

/** Solves the relaxation of a large convex problem again and again. Its answers guide heuristics, and are not checked. */
export interface Relaxer {
  /**
   * Nothing if it finds no minimum in time. `changed` is the problem from now on, with other linear costs and perhaps other
   * coefficients in its rows. The simplex method takes only the costs.
   */
  minimise(tolerance: number, changed?: Problem): Promise<RelaxedMinimum | undefined>;
}

/** What solves may use, and what they have used, in the unit of `ActiveSet.work`. */
export interface Effort {
  readonly budget: Budget;
  work: number;
}

/** For work that cannot pause. Under an iteration budget the clock must decide nothing, or a run would not repeat. */
export function effortWithin(budget: Budget, shareOfTimeLeft: number): Effort {
  const seconds = Number.isFinite(budget.iterations) ? Infinity : shareOfTimeLeft * budget.remaining();
  return { budget: budget.portion({ seconds, iterations: budget.iterations }), work: 0 };
}

/**
 * Lends the engine that suits the problem. Ordering its matrix tells what an interior point will cost. If that is much,
 * HiGHS's simplex method gets as long on tangents of the squares, and is kept if it finishes: its later solves start warm.
 */
export async function withRelaxer<T>(
  problem: Problem,
  effort: Effort,
  use: (relaxer: Relaxer) => Promise<T>,
  squares: readonly SwitchedSquare[] = [],
): Promise<T> {
  const { budget } = effort;
  const { usualSteps, multiplicationsPerSecond, mostMultiplications, cheapFactorisation } = ENGINES;
  const seconds = Number.isFinite(budget.iterations) ? Infinity : budget.remaining();
  const affordable = Math.min(mostMultiplications, (seconds * multiplicationsPerSecond) / usualSteps);
  const cheap = cheapFactorisation * entryCount(problem);
  const interior = InteriorPoint.of(problem, Math.max(cheap, affordable), squares);
  try {
    const byInterior = interior && interiorRelaxer(interior, effort);
    if (byInterior && interior.multiplications <= cheap) return await use(byInterior);
    const tangents = OuterApproximation.of(withUnitsOf(problem, relaxationOf(problem)))?.milp();
    if (!tangents) return await use(byInterior ?? { minimise: () => Promise.resolve(undefined) });
    const trial =
      interior && seconds < Infinity ? (usualSteps * interior.multiplications) / multiplicationsPerSecond : Infinity;
    return await LinearProgram.over(tangents, (program) => {
      const bySimplex = simplexRelaxer(problem, tangents, program, effort);
      let chosen: Relaxer | undefined;
      return use({
        async minimise(tolerance, changed) {
          if (chosen) return chosen.minimise(tolerance, changed);
          const first = await bySimplex.within(budget.portion({ seconds: trial }), changed);
          chosen = first ? bySimplex : (byInterior ?? bySimplex);
          return first ?? byInterior?.minimise(tolerance, changed);
        },
      });
    });
  } finally {
    effort.work += interior?.work ?? 0;
    interior?.giveBack();
  }
}

function interiorRelaxer(interior: InteriorPoint, { budget }: Effort): Relaxer {
  return {
    minimise(tolerance, changed) {
      if (changed) interior.changeTo(changed);
      const isSolved = interior.solve(budget, tolerance);
      return Promise.resolve(
        isSolved ? { x: interior.point(), prices: interior.prices(), levels: interior.levels() } : undefined,
      );
    },
  };
}

/** The first variables and rows of `tangents` are those of the problem. */
function simplexRelaxer(
  problem: Problem,
  tangents: Problem,
  program: LinearProgram,
  effort: Effort,
): Relaxer & { within(budget: Budget, changed?: Problem): Promise<RelaxedMinimum | undefined> } {
  const cost = tangents.linear.slice();
  const within = async (budget: Budget, changed?: Problem): Promise<RelaxedMinimum | undefined> => {
    if (changed) cost.set(changed.linear);
    effort.work += ENGINES.simplexWorkPerEntry * entryCount(problem);
    const point = await program.minimise(cost, budget);
    if (typeof point === 'string') return undefined;
    return { x: point.x.slice(0, variableCount(problem)), prices: point.prices.slice(0, problem.rows.lower.length) };
  };
  return { within, minimise: (_, changed) => within(effort.budget, changed) };
}
