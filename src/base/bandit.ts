/** How an arm's weight follows its results. */
export interface BanditTuning {
  /** What a pull multiplies the weight by: when it improves the objective, when it ties with it, and otherwise. */
  readonly factors: { readonly gain: number; readonly tie: number; readonly loss: number };
  /** Bounded, so that a bad start starves no arm and a good one does not take all of the effort. */
  readonly range: readonly [lowest: number, highest: number];
  /** The arm that has lately gained most for its effort gets this multiple of its weight on top. */
  readonly rateBonus: number;
}

/** The result of one pull, on an objective that is minimised. */
export interface Pull {
  readonly before: number;
  readonly after: number;
  /** The best value that the arm reached by itself, if it does not just start from the best one. */
  readonly reached?: number;
  readonly effort: number;
}

interface ArmRecord {
  weight: number;
  /** Sums in which each pull counts `DISCOUNT` times as much as the next. */
  gain: number;
  effort: number;
  /** The effort so far, each part divided by the arm's weight at the time. */
  virtualTime: number;
}

const DISCOUNT = 0.5;
/** As shares of the objective: a change that is only rounding, and a discounted gain that no longer counts. */
const ROUNDING = 1e-7;
const NEGLIGIBLE_GAIN = 1e-5;

/**
 * A multi-armed bandit with multiplicative weights. It shares out effort in proportion to the weights, by stride
 * scheduling, so it draws no random numbers and no arm waits long.
 */
export class Bandit<Arm> {
  private readonly records = new Map<Arm, ArmRecord>();

  constructor(private readonly tuning: BanditTuning) {}

  /** The arm that is furthest behind its share; of equals, the first. */
  next(arms: readonly Arm[]): Arm {
    return arms.reduce((a, b) => (this.recordOf(b).virtualTime < this.recordOf(a).virtualTime ? b : a));
  }

  reward(arm: Arm, { before, after, reached = Infinity, effort }: Pull): void {
    const { factors, range } = this.tuning;
    const record = this.recordOf(arm);
    const margin = ROUNDING * Math.abs(after);
    const unlessGain = reached <= after + margin ? factors.tie : factors.loss;
    const weight = record.weight * (after < before - margin ? factors.gain : unlessGain);
    const gain = DISCOUNT * record.gain + (before < Infinity ? before - after : 0);
    record.weight = Math.max(range[0], Math.min(range[1], weight));
    record.gain = gain < NEGLIGIBLE_GAIN * Math.abs(after) ? 0 : gain;
    record.effort = DISCOUNT * record.effort + effort;
  }

  /** Counts effort against the arm's share. A caller that knows better than the results may give the weight. */
  charge(arm: Arm, effort: number, weight: number = this.weightOf(arm)): void {
    this.recordOf(arm).virtualTime += effort / weight;
  }

  private weightOf(arm: Arm): number {
    const record = this.recordOf(arm);
    if (record.gain === 0) return record.weight;
    const fastest = Math.max(...Array.from(this.records.values(), ({ gain, effort }) => gain && gain / effort));
    return record.weight * (1 + (this.tuning.rateBonus * record.gain) / record.effort / fastest);
  }

  private recordOf(arm: Arm): ArmRecord {
    const record = this.records.get(arm) ?? { weight: 1, gain: 0, effort: 0, virtualTime: 0 };
    this.records.set(arm, record);
    return record;
  }
}
