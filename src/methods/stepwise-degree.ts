import { expectationOf, priced } from '../learning/graphs/expectation.js';
import type { Baseline } from './method.js';
import type { Guide } from './steps/dive.js';
import { solveInSteps } from './steps/procedure.js';

/** Logits for each typical difference in cost. From 1 to 10 it makes little difference. */
const SHARPNESS = 3;

/** The control of `stepwise`: the same procedure, with expected cost in place of the network. */
export const solve: Baseline<'lookahead'> = (problem, settings, request) =>
  solveInSteps(problem, byExpectedCost(settings.lookahead), settings, request);

/**
 * `lookahead` weighs the products with variables that are still free. The dive prices the rows anew, so under a knapsack
 * this ranks by profit against weight.
 */
export function byExpectedCost(lookahead: number): Guide {
  return ({ subproblem }) => {
    const { linear, diagonal, isBinary } = subproblem;
    const expectation = expectationOf(subproblem);
    const { even, costs } = expectation;
    const weighed = (cost: number, k: number): number =>
      isBinary[k] ? lookahead * cost + (1 - lookahead) * (linear[k] + diagonal[k]) : cost;
    const { pricedCosts, scale } = lookahead === 1 ? expectation : priced(expectation, costs.map(weighed));
    return even.logits.map((logit, k) => logit - (SHARPNESS * pricedCosts[k]) / scale);
  };
}
