import type { Random } from '../../../base/random.js';
import type { RowState } from '../binary/row-state.js';
import { CHAINS } from '../binary/tuning.js';

const TIE = 1e-6;

/**
 * An ejection chain: one flip, and then the flips that repair the rows it violates. Unlike those of the annealing kernel,
 * which have exact costs, these follow the caller's estimates.
 */
export class Chain {
  readonly flips = new Int32Array(CHAINS.maxLength);
  length = 0;
  /** The sum of the flips' costs. */
  cost = 0;
  private readonly isMember: Uint8Array;

  constructor(
    private readonly state: RowState,
    private readonly weight: Float64Array,
    private readonly random: Random,
    private readonly costOf: (variable: number) => number,
  ) {
    this.isMember = new Uint8Array(state.direction.length);
  }

  /** Changes only the rows' state, and says whether all of them hold in the end. The caller then keeps the chain or undoes it. */
  build(first: number, maxFlips: number): boolean {
    this.length = 0;
    this.cost = 0;
    this.add(first);
    while (this.state.brokenCount > 0 && this.length < Math.min(maxFlips, CHAINS.maxLength)) {
      const repair = this.bestRepair(this.state.broken[this.state.brokenCount - 1]);
      if (repair < 0) break;
      this.add(repair);
    }
    for (let k = 0; k < this.length; k++) this.isMember[this.flips[k]] = 0;
    return this.state.brokenCount === 0;
  }

  undo(): void {
    for (let k = this.length - 1; k >= 0; k--) this.state.flip(this.flips[k]);
  }

  private add(variable: number): void {
    this.cost += this.costOf(variable);
    this.flips[this.length++] = variable;
    this.isMember[variable] = 1;
    this.state.flip(variable);
  }

  /** The flip towards the row's side that leaves the least violation; of equals, the cheapest. */
  private bestRepair(row: number): number {
    const { state, isMember } = this;
    const { direction } = state;
    const { start, index, value } = state.rows;
    const needed = state.activity[row] > state.upper[row] ? -1 : 1;
    const begin = start[row];
    const end = start[row + 1];
    let best = -1;
    let bestViolation = Infinity;
    let bestCost = NaN;
    let entry = begin + this.random.below(end - begin);
    for (let seen = 0, weighed = 0; seen < end - begin && weighed < CHAINS.maxCandidates; seen++) {
      if (++entry === end) entry = begin;
      const variable = index[entry];
      if (direction[variable] * value[entry] * needed <= 0 || isMember[variable]) continue;
      weighed++;
      const violation = state.violationChange(variable, this.weight);
      if (violation > bestViolation + TIE) continue;
      if (violation < bestViolation - TIE) bestCost = NaN;
      else {
        // Costs are looked up only when there is a tie to break.
        if (Number.isNaN(bestCost)) bestCost = this.costOf(best);
        const cost = this.costOf(variable);
        if (cost >= bestCost) continue;
        bestCost = cost;
      }
      best = variable;
      bestViolation = violation;
    }
    return best;
  }
}
