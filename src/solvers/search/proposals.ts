import { Chain } from './chains.js';
import { CHAINS } from './tuning.js';

/** Draws random moves for annealing. The fields describe the last one drawn. */
export interface Proposals {
  readonly flips: Int32Array;
  readonly length: number;
  readonly cost: number;
  /** Called with the rows at a feasible point, before a cooling. */
  prepare(): void;
  /** False when the draw gave no move. */
  draw(): boolean;
  take(): void;
  drop(): void;
  /** Called now and then during a cooling. */
  adapt?(temperature: number): void;
}

/** A chain from a random variable. It suits any rows. */
export class ChainProposals extends Chain implements Proposals {
  private maxBroken = 0;

  /** A flip that breaks many rows takes long to mend and is seldom worth it, so each cooling draws a limit. */
  prepare(): void {
    const { start } = this.state.columns;
    const longestColumn = start.reduce(
      (most, begin, variable) => Math.max(most, (start[variable + 1] ?? begin) - begin),
      2,
    );
    this.maxBroken = Math.round(2 * (longestColumn / 2) ** (this.random.next() ** 2));
  }

  draw(): boolean {
    const first = this.random.below(this.state.direction.length);
    if (this.state.breaksMoreThan(first, this.maxBroken)) return false;
    if (this.build(first, CHAINS.spareFlips + this.maxBroken)) return true;
    this.undo();
    return false;
  }

  take(): void {}

  drop(): void {
    this.undo();
  }
}
