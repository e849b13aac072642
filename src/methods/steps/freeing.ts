import type { Random } from '../../base/random.js';
import { balance } from '../../learning/graphs/balance.js';
import { expectationOf } from '../../learning/graphs/expectation.js';
import { deviationOf, over } from '../../learning/graphs/scaling.js';
import { fixTowards } from '../../learning/steps/fixing.js';
import { gradientAt } from '../../problem/evaluate.js';
import { binariesOf, type Problem } from '../../problem/problem.js';
import type { Fixings } from '../../problem/restrict.js';
import { REDIVES } from './tuning.js';

/** Chooses the neighbourhoods of a solution for further dives. */
export class Freeing {
  private scored?: { readonly x: Float64Array; readonly scores: Float64Array };

  /** `logits` are the guide's before anything is fixed. */
  constructor(
    private readonly problem: Problem,
    private readonly logits: ArrayLike<number>,
    private readonly random: Random,
  ) {}

  drawShare(x: Float64Array): number {
    const [least, most] = REDIVES.freedShare;
    const binaries = binariesOf(this.problem);
    const ones = binaries.filter((variable) => x[variable] === 1).length;
    const smallest = Math.min(1, Math.max(least, REDIVES.minFreedOnes / Math.min(ones, binaries.length - ones)));
    return smallest * (Math.max(most, smallest) / smallest) ** this.random.next();
  }

  /** Fixes all but this share of the solution's ones and of its zeros. */
  keep(x: Float64Array, freedShare: number): Fixings | undefined {
    const { problem, random } = this;
    const byLogit = random.next() < 0.5;
    const order = byLogit ? this.logits : this.scoresAt(x);
    const noise = (byLogit ? REDIVES.logitNoise : REDIVES.costNoise) * REDIVES.maxNoiseFactor ** random.next();
    const scores = x.map((_, variable) => order[variable] + noise * random.normal());
    return fixTowards(problem, x, scores, 1 - freedShare);
  }

  /** Each variable's negated reduced cost at this solution, in standard deviations. */
  private scoresAt(x: Float64Array): Float64Array {
    if (this.scored?.x !== x) {
      const { box } = expectationOf(this.problem);
      const costs = gradientAt(this.problem, x).map((cost, variable) => cost * box.range[variable]);
      this.scored = { x, scores: balance(box.rows, over(costs, -(deviationOf(costs) || 1))).logits };
    }
    return this.scored.scores;
  }
}
