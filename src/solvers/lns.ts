import { Bandit, type BanditTuning } from '../base/bandit.js';
import { binariesOf, type Problem } from '../problem/problem.js';
import type { Fixings } from '../problem/restrict.js';

/** Gives about so many binaries to free. They are the window, and all others stay fixed. */
export type Chooser = (size: number) => readonly number[];

/** Searches one window. `effort` is a multiple of its usual work limit. */
export type Subsolver<Result extends WindowResult> = (
  window: readonly number[],
  effort: number,
) => Result | Promise<Result>;

export interface WindowResult {
  /** Whether the subsolver finished within its limit. */
  readonly isSolved: boolean;
  /** Of the best point that it found, if any. */
  readonly objective?: number;
  /** The work that it used, in the unit of `effort`. Unless given, it is all that it had. */
  readonly work?: number;
}

/** A window grows after a subproblem that was solved, and shrinks after one that was not. */
export interface Sizing {
  readonly first: number;
  readonly least: number;
  /** All the binaries, unless given. */
  readonly most?: number;
  readonly growth: number;
  readonly shrinkage: number;
  /** Whether all choosers have one size. With few, slow steps they could not each learn their own. */
  readonly isShared?: boolean;
}

export interface LnsParts<Result extends WindowResult> {
  readonly choosers: readonly Chooser[];
  readonly sizing: Sizing;
  readonly subsolver: Subsolver<Result>;
  /** Each chooser is tried at each of these efforts, in rising order. */
  readonly efforts?: readonly number[];
  readonly bandit?: BanditTuning;
}

interface Arm {
  readonly choose: Chooser;
  readonly effort: number;
  readonly sizer: { size: number };
}

const BANDIT: BanditTuning = { factors: { gain: 1.35, tie: 1, loss: 0.9 }, range: [1, 4], rateBonus: 0 };
/** An arm starts as if it had had so many steps, so that the cheap ones go first. */
const HANDICAP = 2;
/** A window that is solved with less than this share of its effort grows twice. */
const EASY = 0.25;

/** Adaptive large-neighbourhood search, as in CP-SAT. A bandit picks the chooser, and sizes follow what can be solved. */
export class Lns<Result extends WindowResult> {
  private readonly bandit: Bandit<Arm>;
  private readonly arms: Arm[];

  constructor(
    private readonly binaries: readonly number[],
    private readonly parts: LnsParts<Result>,
  ) {
    const { choosers, sizing, efforts = [1], bandit = BANDIT } = parts;
    this.bandit = new Bandit(bandit);
    const shared = { size: Math.min(sizing.most ?? binaries.length, sizing.first) };
    this.arms = efforts.flatMap((effort) =>
      choosers.map((choose) => ({ choose, effort, sizer: sizing.isShared ? shared : { ...shared } })),
    );
    for (const arm of this.arms) this.bandit.charge(arm, HANDICAP * arm.effort);
  }

  /** Solves one window around the present point, which has the objective `before`. */
  async step(before: number): Promise<Result> {
    const { binaries, bandit, arms } = this;
    const { sizing, subsolver } = this.parts;
    const arm = bandit.next(arms);
    const { choose, effort, sizer } = arm;
    // More effort solves at least the windows that less does.
    for (const other of arms)
      if (other.choose === choose && other.effort < effort) sizer.size = Math.max(sizer.size, other.sizer.size);
    const size = Math.round(sizer.size);
    const result = await subsolver(size >= binaries.length ? binaries : choose(size), effort);
    const { isSolved, objective = before, work = effort } = result;
    bandit.charge(arm, work);
    bandit.reward(arm, { before, after: Math.min(before, objective), effort: work });
    const factor = isSolved ? sizing.growth ** (work < EASY * effort ? 2 : 1) : sizing.shrinkage;
    sizer.size = Math.max(sizing.least, Math.min(sizing.most ?? binaries.length, factor * sizer.size));
    return result;
  }
}

/** Every binary outside the window, at its value in `x`. */
export function fixingsOutside(problem: Problem, window: Iterable<number>, x: Float64Array): Fixings {
  const fixings = new Map(binariesOf(problem).map((variable) => [variable, x[variable]]));
  for (const variable of window) fixings.delete(variable);
  return fixings;
}
