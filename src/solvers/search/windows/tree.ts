import type { Solution } from '../../../problem/incumbents.js';
import { rowCount, variableCount } from '../../../problem/problem.js';
import { below, type MixedContext } from '../mixed/context.js';
import { scattered } from '../mixed/majorant.js';
import { MAJORANT, WINDOW_SEARCH as TUNING } from '../mixed/tuning.js';
import { Windows } from './choosers.js';

/** Branch and bound over a window of binaries, while the rest stay as in one point. Each starts from the last one's basis. */
export class WindowSearch {
  readonly windows: Windows;
  /** What a small window may take, as a larger problem has dearer nodes. */
  readonly leastWork: number;
  centre!: Solution;

  constructor(private readonly mixed: MixedContext) {
    const { problem } = mixed.tree;
    this.windows = new Windows(mixed);
    this.leastWork = TUNING.leastWork + TUNING.workPerLine * (variableCount(problem) + rowCount(problem));
  }

  /** To be called at the start of each turn too, as other strategies use the same tree. */
  moveTo(centre: Solution): void {
    const { tree, binaries, majorant } = this.mixed;
    this.centre = centre;
    this.fix(binaries);
    const { relaxation } = tree;
    let isSolved = this.solveAnchoredAt(centre.x);
    // A solution from elsewhere need not have the best continuous values.
    for (let descent = 0; descent < MAJORANT.descents; descent++) {
      if (!isSolved || relaxation.objective >= below(this.centre.objective)) break;
      this.centre = { x: relaxation.point(), objective: relaxation.objective };
      if (majorant) isSolved = this.solveAnchoredAt(this.centre.x);
    }
    const costs = new Float64Array(centre.x.length);
    if (isSolved) for (const variable of binaries) costs[variable] = relaxation.costOfFlipping(variable);
    this.windows.centreOn(this.centre.x, costs);
  }

  /** The best point that it finds below the cutoff, in which `flipped`, one of the free, must change. */
  solve(
    free: readonly number[],
    cutoff: number,
    maxWork: number,
    flipped?: number,
  ): { found?: Solution; isSolved: boolean } {
    const { tree, budget, search } = this.mixed;
    let found: Solution | undefined;
    for (const variable of free) tree.setBounds(variable, 0, 1);
    const rule = search.random.next() < TUNING.divingShare ? 'dive' : 'prove';
    const goal = {
      free,
      noise: TUNING.noise,
      rule: () => rule,
      cutoff: () => (found ? below(found.objective) : cutoff),
      accept(x: Float64Array, objective: number) {
        found = { x, objective };
      },
    } as const;
    const forced =
      flipped === undefined
        ? undefined
        : { variable: flipped, relaxed: NaN, first: 1 - Math.round(this.centre.x[flipped]) };
    tree.begin(goal, forced);
    const isSolved = tree.run(budget, maxWork);
    this.fix(free);
    return { found, isSolved };
  }

  /** The first point that a dive with much chance in it finds in the window, however poor. */
  redraw(free: readonly number[]): Solution | undefined {
    const { tree, budget, majorant, search } = this.mixed;
    let found: Solution | undefined;
    if (majorant) this.anchorAt(scattered(search.problem, this.centre.x, search.random));
    for (const variable of free) tree.setBounds(variable, 0, 1);
    tree.begin({
      free,
      noise: TUNING.redrawing.noise,
      rule: () => 'dive',
      cutoff: () => (found ? -Infinity : Infinity),
      accept(x, objective) {
        found = { x, objective };
      },
    });
    tree.run(budget, TUNING.redrawing.effort * this.leastWork);
    this.fix(free);
    return found;
  }

  /** Whether it came to a minimum. */
  private solveAnchoredAt(x: Float64Array): boolean {
    this.anchorAt(x);
    return this.mixed.tree.relaxation.solve(this.mixed.budget) === 'minimum';
  }

  private anchorAt(x: Float64Array): void {
    const { majorant, tree, search } = this.mixed;
    const tilt = majorant?.tiltTo(x, search.random);
    if (tilt) tree.relaxation.tilt(tilt.linear, tilt.constant);
  }

  private fix(binaries: readonly number[]): void {
    const { x } = this.centre;
    for (const variable of binaries)
      this.mixed.tree.setBounds(variable, Math.round(x[variable]), Math.round(x[variable]));
  }
}
