import type { Budget } from '../../base/budget.js';
import type { Random } from '../../base/random.js';
import type { Problem } from '../../problem/problem.js';
import { Domains } from '../../problem/rows/propagation.js';
import type { Ending } from '../convex/active-set.js';
import { Relaxation } from '../convex/relaxation.js';
import { Branching, type Branch, type BranchingRule } from './branching.js';

/** What one tree looks for. */
export interface Goal {
  /** The binaries to branch on. The others keep the bounds that they have. */
  readonly free: readonly number[];
  /** Only points below this are wanted. It is asked at every node. */
  cutoff(): number;
  rule(): BranchingRule;
  /** The relative noise on the branching scores. */
  readonly noise: number;
  /** Gets each point whose binaries are whole. */
  accept(x: Float64Array, objective: number): void;
  /** Without it the relaxation is believed. With it, a node is closed only if this agrees, or else it is split further. */
  confirm?(ending: Ending, isLeaf: boolean): boolean;
}

interface Node {
  /** The state of the domains at its parent. */
  readonly mark: number;
  readonly depth: number;
  readonly parentObjective: number;
  readonly branch?: Branch;
  readonly value: number;
}

/** In the unit of `ActiveSet.work`, what a node costs beside its relaxation, and for each free binary. */
const WORK_OF_A_NODE = 500;
const WORK_OF_A_BINARY = 20;

/** Depth-first branch and bound on a convex relaxation. It can pause, and one search after another can use it. */
export class Tree {
  readonly relaxation: Relaxation;
  /** The share of the present search that is done, with the two sides of a branch counted as equal. */
  progress = 0;
  private readonly branching: Branching;
  private readonly rootMark: number;
  private goal!: Goal;
  private open: Node[] = [];
  private ownWork = 0;

  constructor(
    readonly problem: Problem,
    random: Random,
    readonly domains: Domains = new Domains(problem),
  ) {
    this.relaxation = new Relaxation(problem);
    this.branching = new Branching(problem, this.relaxation, random);
    this.rootMark = this.domains.mark;
  }

  get work(): number {
    return this.relaxation.work + this.ownWork;
  }

  /** Ends the present search, and gives a binary these bounds for the next. */
  setBounds(variable: number, lower: number, upper: number): void {
    if (this.domains.mark > this.rootMark) this.domains.undoTo(this.rootMark);
    this.domains.assume(variable, lower, upper);
    this.relaxation.setBinary(variable, lower, upper);
  }

  begin(goal: Goal): void {
    this.goal = goal;
    this.progress = 0;
    // Even a search that has nothing to visit takes work, or a caller that counts it would never stop.
    this.ownWork += WORK_OF_A_NODE;
    this.open = this.domains.isConsistent
      ? [{ mark: this.rootMark, depth: 0, parentObjective: -Infinity, value: 0 }]
      : [];
  }

  /** Whether the search has come to its end. */
  run(budget: Budget, maxWork: number): boolean {
    const { open } = this;
    const lastWork = this.work + maxWork;
    for (let node = open.pop(); node; node = open.pop()) {
      const waiting = open.length;
      if (this.work >= lastWork || budget.remaining() === 0 || !this.visit(node, budget, lastWork)) {
        open.push(node);
        return false;
      }
      if (open.length === waiting) this.progress += 2 ** -node.depth;
    }
    return true;
  }

  /** Closes the node or opens its children. False if the time or the work ran out first. */
  private visit(node: Node, budget: Budget, lastWork: number): boolean {
    const { goal, domains, relaxation, branching } = this;
    const cutoff = goal.cutoff();
    if (!goal.confirm && node.parentObjective > cutoff) return true;
    this.ownWork += WORK_OF_A_NODE + WORK_OF_A_BINARY * goal.free.length;
    domains.undoTo(node.mark);
    if (node.branch && !domains.tryToFix(node.branch.variable, node.value)) return true;
    for (const variable of goal.free) relaxation.setBinary(variable, domains.lower[variable], domains.upper[variable]);
    const ending = relaxation.solve(budget, cutoff, lastWork - this.work);
    if (ending === 'unfinished' && (this.work >= lastWork || budget.remaining() === 0)) return false;
    const { objective } = relaxation;
    if (node.branch)
      branching.learn(node.branch, node.value, (ending === 'infeasible' ? cutoff : objective) - node.parentObjective);
    const unfixed = goal.free.filter((variable) => !domains.isFixed(variable));
    let branch = ending === 'minimum' ? branching.choose(unfixed, goal.rule(), goal.noise) : undefined;
    if (!branch) {
      if (ending === 'minimum') goal.accept(this.roundedPoint(), objective);
      if (!goal.confirm || goal.confirm(ending, unfixed.length === 0) || unfixed.length === 0) return true;
      branch = { variable: unfixed[0], relaxed: NaN, first: 0 };
    } else if (!goal.confirm && !this.fixByReducedCosts(unfixed, cutoff - objective)) return true;
    const child = { mark: domains.mark, depth: node.depth + 1, parentObjective: objective, branch };
    this.open.push({ ...child, value: 1 - branch.first }, { ...child, value: branch.first });
    return true;
  }

  /** Fixes each binary whose other value would cost more than the room below the cutoff. False if the rows then fail. */
  private fixByReducedCosts(unfixed: readonly number[], room: number): boolean {
    return unfixed.every((variable) => {
      const cost = this.relaxation.reducedCostOf(variable);
      return Math.abs(cost) <= room || this.domains.tryToFix(variable, cost > 0 ? 0 : 1);
    });
  }

  private roundedPoint(): Float64Array {
    const x = this.relaxation.point();
    for (const [variable, value] of this.branching.roundings) x[variable] = value;
    return x;
  }
}
