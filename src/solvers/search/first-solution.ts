import type { Budget } from '../../base/budget.js';
import type { Proof } from '../../problem/incumbents.js';
import { wideRangeIn } from '../../problem/presolve/ranges.js';
import { withLinearObjective } from '../../problem/problem.js';
import { solveMilp } from '../highs/milp.js';
import type { SearchContext } from './context.js';
import { NEIGHBOURHOODS } from './tuning.js';

/** Asks HiGHS for any solution of the rows, with twice the time at each attempt. It can also prove that there is none. */
export class FirstSolution {
  private attempts = 0;

  constructor(
    private readonly context: SearchContext,
    private readonly whole: Budget,
  ) {}

  async find(): Promise<Proof> {
    const { context, whole } = this;
    const { problem, random } = context;
    const effort = 2 ** this.attempts++;
    const { parts, minSeconds } = NEIGHBOURHOODS.firstSolution;
    let point: Float64Array | undefined;
    const { proof } = await solveMilp(withLinearObjective(problem, new Float64Array(problem.linear.length)), {
      budget: stepBudget(
        whole,
        { parts: parts / effort, minSeconds: effort * minSeconds },
        effort * NEIGHBOURHOODS.nodesPerStep,
      ),
      seed: random.seed(),
      onSolution: (x) => {
        point = x;
      },
    });
    if (point) return context.complete(point, whole);
    return proof === 'infeasible' && wideRangeIn(problem) === undefined ? proof : undefined;
  }
}

/** One of so many parts of the whole time. Under an iteration budget the clock must decide nothing, or a run would not repeat. */
export function stepBudget(
  whole: Budget,
  { parts, minSeconds }: { parts: number; minSeconds: number },
  nodes: number,
  secondsInHand = 0,
): Budget {
  const seconds = Math.min(Math.max(minSeconds, whole.seconds / parts), whole.remaining() - secondsInHand);
  return whole.portion({ seconds: Number.isFinite(whole.iterations) ? Infinity : seconds, iterations: nodes });
}
