import type { Solution } from '../../../problem/incumbents.js';
import { rowCount, variableCount } from '../../../problem/problem.js';
import type { WindowResult } from '../../lns.js';
import { below, type MixedContext } from '../mixed/context.js';
import { scattered } from '../mixed/majorant.js';
import { MIXED } from '../mixed/tuning.js';
import { WindowChoosers } from './choosers.js';
import { WINDOW_TREE } from './tuning.js';

export interface TreeResult extends WindowResult {
  readonly found?: Solution;
  readonly work: number;
}

/** The subsolver for small windows: branch and bound that starts from the basis of the last window. */
export class WindowTree {
  readonly choosers: WindowChoosers;
  /** The point at which the binaries outside a window are fixed. */
  centre!: Solution;
  /** The work limit at an effort of 1. A larger problem has slower nodes. */
  private readonly unitWork: number;

  constructor(private readonly mixed: MixedContext) {
    const { problem } = mixed.tree;
    this.choosers = new WindowChoosers(mixed);
    this.unitWork =
      WINDOW_TREE.baseWork + WINDOW_TREE.workPerVariableOrRow * (variableCount(problem) + rowCount(problem));
  }

  /** To be called at the start of each turn too, as diving uses the same tree. */
  moveTo(centre: Solution): void {
    const { tree, search, majorant } = this.mixed;
    this.centre = centre;
    this.fix(search.binaries);
    const { relaxation } = tree;
    let isSolved = this.minimiseAround(centre.x);
    // A solution from another strategy need not have the best continuous values.
    for (let descent = 0; descent < WINDOW_TREE.maxDescents; descent++) {
      if (!isSolved || relaxation.objective >= below(this.centre.objective)) break;
      this.centre = { x: relaxation.point(), objective: relaxation.objective };
      if (majorant) isSolved = this.minimiseAround(this.centre.x);
    }
    const costs = new Float64Array(centre.x.length);
    if (isSolved) for (const variable of search.binaries) costs[variable] = relaxation.costOfFlipping(variable);
    this.choosers.centreOn(this.centre.x, costs);
  }

  /** Looks for the best point that improves on the centre. */
  solve(window: readonly number[], effort: number): TreeResult {
    const rule = this.mixed.search.random.next() < WINDOW_TREE.divingShare ? 'dive' : 'prove';
    const cutoffAfter = (found = this.centre): number => below(found.objective);
    return this.branch(window, effort, { noise: WINDOW_TREE.noise, rule, cutoffAfter });
  }

  /** The first point that a noisy dive finds in the window, however poor. */
  perturb(window: readonly number[]): Solution | undefined {
    const { majorant, search } = this.mixed;
    const { noise, effort } = WINDOW_TREE.perturbation;
    if (majorant) this.anchorAt(scattered(search.problem, this.centre.x, search.random));
    return this.branch(window, effort, { noise, rule: 'dive', cutoffAfter: (found) => (found ? -Infinity : Infinity) })
      .found;
  }

  private branch(window: readonly number[], effort: number, { noise, rule, cutoffAfter }: Branching): TreeResult {
    const { tree, search } = this.mixed;
    const { work } = tree;
    let found: Solution | undefined;
    for (const variable of window) tree.setBounds(variable, 0, 1);
    const accept = (x: Float64Array, objective: number): void => {
      found = { x, objective };
    };
    tree.begin({ free: window, noise, rule: () => rule, cutoff: () => cutoffAfter(found), accept });
    const isSolved = tree.run(search.budget, effort * this.unitWork);
    this.fix(window);
    return { found, objective: found?.objective, isSolved, work: (tree.work - work) / this.unitWork };
  }

  /** Whether the relaxation came to a minimum. */
  private minimiseAround(x: Float64Array): boolean {
    this.anchorAt(x);
    return this.mixed.tree.relaxation.solve(this.mixed.search.budget, Infinity, MIXED.longestSolve) === 'minimum';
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

interface Branching {
  readonly noise: number;
  readonly rule: 'dive' | 'prove';
  readonly cutoffAfter: (found?: Solution) => number;
}
