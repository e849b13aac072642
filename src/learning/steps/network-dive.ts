import type { Budget } from '../../base/budget.js';
import type { Random } from '../../base/random.js';
import { binariesOf, type Problem } from '../../problem/problem.js';
import { bipartiteGraphOf } from '../graphs/bipartite-graph.js';
import { BipartiteRun, type BipartiteNetwork } from '../network/bipartite.js';
import { probabilityOf } from '../probability.js';
import { shareToFix, splitByScore } from './decimation.js';

export interface NetworkDive {
  /** It ends sooner once the budget is spent. */
  readonly steps: number;
  /** Whether it takes fewer steps if its first prediction is nearly sure. */
  readonly mayHurry?: boolean;
  /** The deviation of the noise on each logit. */
  readonly noise: number;
  /** The values of the binaries that are fixed from the start, and NaN for the others. */
  readonly given?: Float64Array;
  readonly random: Random;
  readonly budget: Budget;
}

/** From this doubt on, a dive that may hurry takes all of its steps. Below it, their share falls with this power. */
const HURRY = { fullDoubt: 0.28, power: 2.5 };

/** Predicts, fixes the surest binaries, and predicts again. Each binary's guess is its chance of being 1 when it was fixed. */
export function diveWithNetwork(network: BipartiteNetwork, problem: Problem, dive: NetworkDive): Float64Array {
  const { steps, noise, given, random, budget } = dive;
  const { lower, upper } = problem;
  const run = new BipartiteRun(network, bipartiteGraphOf(problem));
  const guess = new Float64Array(lower.length);
  let free: number[] = [];
  let fixed: number[] = [];
  for (const variable of binariesOf(problem)) {
    guess[variable] = lower[variable] === upper[variable] ? lower[variable] : (given?.[variable] ?? NaN);
    (Number.isNaN(guess[variable]) ? free : fixed).push(variable);
  }
  for (let left = steps; free.length > 0; left--) {
    run.fix(fixed, guess);
    const logits = run.step();
    for (const variable of free) {
      // A network can overflow on numbers far from any that it has seen.
      logits[variable] = (logits[variable] || 0) + (noise > 0 ? noise * random.normal() : 0);
      guess[variable] = probabilityOf(logits[variable]);
    }
    if (dive.mayHurry && left === steps)
      left = Math.max(1, Math.ceil(steps * Math.min(1, doubtIn(guess, free) / HURRY.fullDoubt) ** HURRY.power));
    const share = budget.remaining() > 0 ? shareToFix(left) : 1;
    ({ picked: fixed, rest: free } = splitByScore(free, logits, share, 0, random));
  }
  return guess;
}

/** The prediction before anything is fixed. */
export function logitsOfNetwork(network: BipartiteNetwork, problem: Problem): Float32Array {
  const run = new BipartiteRun(network, bipartiteGraphOf(problem));
  run.step();
  return run.step();
}

/** The variance of the guesses, for each expected 1, or each expected 0 if those are fewer. */
function doubtIn(guess: Float64Array, binaries: readonly number[]): number {
  let ones = 0;
  let variance = 0;
  for (const variable of binaries) {
    ones += guess[variable];
    variance += guess[variable] * (1 - guess[variable]);
  }
  return variance / Math.min(ones, binaries.length - ones) || 0;
}
