import type { Budget } from '../../base/budget.js';
import { Random } from '../../base/random.js';
import { convexified } from '../../problem/convex/convexify.js';
import { withPerspective } from '../../problem/convex/perspective.js';
import type { IncumbentLog, Proof } from '../../problem/incumbents.js';
import { binariesOf, rowCount, variableCount, withoutObjective, type Problem } from '../../problem/problem.js';
import { settle } from '../continuous/settle.js';
import type { Ending } from '../convex/active-set.js';
import { dualBound, provesInfeasible } from '../convex/certificates.js';
import { Tree } from './tree.js';

/** In the unit of `ActiveSet.work`, for each entry of the problem: a certificate, and a solve with the binaries fixed. */
const WORK_TO_CONFIRM = 10;
const WORK_TO_SETTLE = 100;
const LEAST_WORK_TO_SETTLE = 2e4;

/**
 * Branch and bound over all binaries of a problem with a convex remainder, whose proof needs no tolerance on a binary.
 * A node is closed only by a certificate, or by solving its remainder with the binaries substituted. Where the
 * relaxation is of no use, as under a huge M, that comes to trying every choice of the binaries.
 */
export class ProofSearch {
  private readonly tree: Tree;
  /** Whether the relaxation has the objective, and not the rows alone. */
  private readonly hasBounds: boolean;
  private readonly entries: number;
  private budget!: Budget;
  private isUnbounded = false;
  /** The lowest bound of the choices of binaries that were solved one by one. */
  private lowestLeaf = Infinity;
  private ownWork = 0;

  constructor(
    problem: Problem,
    private readonly log: IncumbentLog,
  ) {
    const convex = convexified(problem);
    const model = convex ? withPerspective(convex) : withoutObjective(problem);
    this.hasBounds = convex !== undefined;
    this.entries = variableCount(model) + rowCount(model) + model.rows.index.length + model.terms.first.length;
    this.tree = new Tree(model, new Random('proof'));
    this.tree.begin({
      free: binariesOf(problem),
      noise: 0,
      cutoff: () => (this.hasBounds ? log.cutoff(1 / 10) : Infinity),
      rule: () => (log.best ? 'prove' : 'dive'),
      accept: (x) => {
        if (this.hasBounds) this.settle(x);
      },
      confirm: (ending, isLeaf) => this.isUnbounded || this.hasCertificate(ending) || (isLeaf && this.settleLeaf()),
    });
  }

  get work(): number {
    return this.tree.work + this.ownWork;
  }

  get progress(): number {
    return this.tree.progress;
  }

  /** Goes on from where it paused. `isOver` without a proof means that some choice of the binaries stayed in doubt. */
  run(budget: Budget, maxWork: number): { isOver: boolean; proof?: Proof } {
    this.budget = budget;
    const lastWork = this.work + maxWork;
    let isOver = false;
    while (!isOver && !this.isUnbounded && this.work < lastWork && budget.remaining() > 0)
      isOver = this.tree.run(budget, Math.min(lastWork - this.work, LEAST_WORK_TO_SETTLE));
    if (this.isUnbounded) return { isOver: true, proof: 'unbounded' };
    return { isOver, proof: isOver ? this.log.proofBy(this.lowestLeaf) : undefined };
  }

  private hasCertificate(ending: Ending): boolean {
    const { problem: model, relaxation } = this.tree;
    const { bounds } = relaxation;
    this.ownWork += WORK_TO_CONFIRM * this.entries;
    if (ending === 'infeasible') return provesInfeasible(model, relaxation.contradiction(), bounds);
    if (!this.hasBounds) return false;
    const closes = (): boolean =>
      dualBound(model, relaxation.point(), relaxation.prices(), bounds) >= this.log.cutoff();
    if (closes()) return true;
    this.ownWork += WORK_TO_CONFIRM * this.entries;
    relaxation.refine();
    return closes();
  }

  private settleLeaf(): boolean {
    this.lowestLeaf = Math.min(this.lowestLeaf, this.settle(this.tree.domains.lower));
    return true;
  }

  private settle(point: Float64Array): number {
    this.ownWork += LEAST_WORK_TO_SETTLE + WORK_TO_SETTLE * this.entries;
    const bound = settle(this.log, point, this.budget);
    if (bound === 'unbounded') this.isUnbounded = true;
    return bound === 'unbounded' ? -Infinity : bound;
  }
}
