import { ARMS } from './tuning.js';
import { WINDOW_KINDS, type WindowKind } from '../windows/choosers.js';

/** A kind of window at one level of effort. */
export interface Arm {
  readonly kind: WindowKind;
  /** How many times the least work a step of it may take. */
  readonly effort: number;
  size: number;
  /** Its successes, the older ones counting less. */
  merit: number;
  /** The work spent on it, divided by its weight at the time. */
  debt: number;
}

/** Shares work among the kinds of window by their success, and sizes each so that it can mostly be solved in its time. */
export class Arms {
  private readonly arms: Arm[];

  constructor(
    efforts: readonly number[],
    firstSize: number,
    private readonly largestSize: number,
    private readonly growth: number,
  ) {
    this.arms = efforts.flatMap((effort) =>
      WINDOW_KINDS.map((kind) => ({ kind, effort, size: Math.min(largestSize, firstSize), merit: 0, debt: 0 })),
    );
  }

  next(): Arm {
    const dueAt = ({ debt, effort, merit }: Arm): number => debt + (ARMS.headStart * effort) / (1 + merit);
    const arm = this.arms.reduce((a, b) => (dueAt(b) < dueAt(a) ? b : a));
    // A longer step can solve at least what a shorter one of its kind can.
    for (const other of this.arms)
      if (other.kind === arm.kind && other.effort < arm.effort) arm.size = Math.max(arm.size, other.size);
    return arm;
  }

  /** `work` is in multiples of the least that a step may take. */
  record(arm: Arm, work: number, isSolved: boolean, isBetter: boolean): void {
    arm.debt += work / (1 + arm.merit);
    arm.merit = Math.min(ARMS.mostMerit, arm.merit * ARMS.memory + (isBetter ? ARMS.meritOfASuccess : 0));
    const wanted = isSolved ? arm.size * this.growth ** (work < arm.effort / 4 ? 2 : 1) : arm.size / this.growth ** 2;
    arm.size = Math.max(ARMS.leastSize, Math.min(this.largestSize, wanted));
  }
}
