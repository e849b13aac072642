/** How an arm's weight follows its results. */
export interface BanditTuning {
  /** What a pull multiplies the weight by: when it improves the objective, when it ties with it, and otherwise. */
  readonly factors: { readonly gain: number; readonly tie: number; readonly loss: number };
  /** Bounded, so that a bad start starves no arm and a good one does not take all of the effort. */
  readonly range: readonly [lowest: number, highest: number];
  /** The arm that has lately gained most for its effort gets this multiple of its weight on top. */
  readonly rateBonus: number;
  /** In that rate, each pull counts so many times as much as the next; a half unless given. */
  readonly discount?: number;
  /** While an arm waits, its rate falls with this power of the effort so far. */
  readonly fading?: number;
}

/** The result of one pull, on an objective that is minimised. */
export interface Pull {
  readonly before: number;
  readonly after: number;
  /** The best value that the arm reached by itself, if it does not just start from the best one. */
  readonly reached?: number;
  readonly effort: number;
  /** Whether the gain is no sign of further ones. */
  readonly isOneOff?: boolean;
}

interface ArmRecord {
  weight: number;
  /** Discounted sums. */
  gain: number;
  effort: number;
  /** The effort so far, each part divided by the arm's weight at the time. */
  virtualTime: number;
}

/** As shares of the objective: a change that is only rounding, and a discounted gain that no longer counts. */
const ROUNDING = 1e-7;
const NEGLIGIBLE_GAIN = 1e-5;

/**
 * A multi-armed bandit with multiplicative weights. It shares out effort in proportion to the weights, by stride
 * scheduling, so it draws no random numbers and no arm waits long.
 */
export class Bandit<Arm> {
  private readonly records = new Map<Arm, ArmRecord>();

  private totalEffort = 0;

  constructor(private readonly tuning: BanditTuning) {}

  /** The arm that is furthest behind its share; of equals, the first. `dueOf` is what a pull would cost before it can gain. */
  next(arms: readonly Arm[], dueOf: (arm: Arm) => number = () => 0): Arm {
    const timeOf = (arm: Arm): number => this.recordOf(arm).virtualTime + dueOf(arm);
    return arms.reduce((a, b) => (timeOf(b) < timeOf(a) ? b : a));
  }

  reward(arm: Arm, { before, after, reached = Infinity, effort, isOneOff }: Pull): void {
    const { factors, range, discount = 0.5 } = this.tuning;
    const record = this.recordOf(arm);
    const margin = ROUNDING * Math.abs(after);
    const unlessGain = reached <= after + margin ? factors.tie : factors.loss;
    const weight = record.weight * (after < before - margin ? factors.gain : unlessGain);
    const gain = discount * record.gain + (before < Infinity && !isOneOff ? before - after : 0);
    record.weight = Math.max(range[0], Math.min(range[1], weight));
    record.gain = gain < NEGLIGIBLE_GAIN * Math.abs(after) ? 0 : gain;
    record.effort = discount * record.effort + effort;
    this.totalEffort += effort;
    // Gains get harder as the objective falls, so a rate that was measured long ago must not outshine today's.
    for (const other of this.records.values())
      if (other !== record) other.gain *= (1 - effort / this.totalEffort) ** (this.tuning.fading ?? 0);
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
