import { stepAdam } from '../base/adam.js';
import { Random } from '../base/random.js';
import { dot, gradientAt } from '../problem/evaluate.js';
import { centreOf, withLinearObjective } from '../problem/problem.js';
import { withinReach } from '../solvers/continuous/minimise.js';
import { logFor } from './common/log.js';
import type { Baseline } from './method.js';

// Costs and gradients are scaled to a mean square of 1, so that these hold in any units.
const INTERPOLATION = 1;
const LEARNING_RATE = 0.1;
/** The share of the time that one MILP may take. */
const MILP_SHARE = 0.1;
const MILP_ITERATIONS = 1000;

/** SurCo-zero (Ferber et al. 2023): learns linear costs whose MILP solution is good for the true objective. */
export const solve: Baseline = async (problem, { solver }, request) => {
  const { budget } = request;
  const log = logFor(problem, request);
  const random = new Random('surco', request.seed);
  const region = withinReach(problem);
  const solveFor = async (costs: Float64Array): Promise<Float64Array | undefined> => {
    const limited = budget.portion({ seconds: MILP_SHARE * budget.seconds, iterations: MILP_ITERATIONS });
    const { incumbents } = await solver.solve(withLinearObjective(region, costs), {
      budget: limited,
      seed: random.seed(),
      threads: request.threads,
      tally: request.tally,
      onIncumbent: ({ x, time }) => log.offer(x, time),
    });
    return incumbents.at(-1)?.x;
  };
  const costs = normalised(gradientAt(problem, request.start ?? centreOf(problem)));
  const adam = { values: costs, mean: new Float64Array(costs.length), square: new Float64Array(costs.length) };
  let steps = 0;
  while (!budget.isSpent(steps)) {
    const x = await solveFor(costs);
    const slopes = x && normalised(gradientAt(problem, x));
    const moved =
      slopes && !budget.isSpent()
        ? await solveFor(costs.map((cost, k) => cost + INTERPOLATION * slopes[k]))
        : undefined;
    steps++;
    if (!x || !moved || moved.every((value, k) => value === x[k])) {
      // The black-box gradient is zero here, so the costs are perturbed at random.
      costs.set(normalised(costs.map((cost) => cost + 2 * random.next() - 1)));
      continue;
    }
    const gradient = moved.map((value, k) => (value - x[k]) / INTERPOLATION);
    stepAdam(adam, gradient, { step: steps, learningRate: LEARNING_RATE });
  }
  return log.outcome({ statistics: { steps } });
};

function normalised(values: Float64Array): Float64Array {
  const size = Math.sqrt(dot(values, values) / values.length) || 1;
  return values.map((value) => value / size);
}
