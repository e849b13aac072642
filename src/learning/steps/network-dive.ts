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
  readonly noise?: number;
  /** All logits are shifted, by what would change the number of ones by about this share. */
  readonly tilt?: number;
  /** The values of the binaries that are fixed from the start, and NaN for the others. */
  readonly given?: Float64Array;
  readonly random: Random;
  readonly budget: Budget;
}

/** From this doubt on, a dive that may hurry takes all of its steps. Below it, their share falls with this power. */
const HURRY = { fullDoubt: 0.28, power: 2.5 };
/** A tilt's shift is divided by the doubt, but by no less than this. */
const LEAST_DOUBT = 0.05;

/** Predicts, fixes the surest binaries, and predicts again. Each binary's guess is its chance of being 1 when it was fixed. */
export function diveWithNetwork(network: BipartiteNetwork, problem: Problem, dive: NetworkDive): Float64Array {
  const { steps, noise = 0, tilt = 0, given, random, budget } = dive;
  const { lower, upper } = problem;
  const run = new BipartiteRun(network, bipartiteGraphOf(problem));
  const guess = new Float64Array(lower.length);
  let free: number[] = [];
  let fixed: number[] = [];
  for (const variable of binariesOf(problem)) {
    guess[variable] = lower[variable] === upper[variable] ? lower[variable] : (given?.[variable] ?? NaN);
    (Number.isNaN(guess[variable]) ? free : fixed).push(variable);
  }
  let shift = 0;
  for (let left = steps; free.length > 0; left--) {
    run.fix(fixed, guess);
    const logits = run.step();
    if (left === steps) {
      const doubt = doubtIn(logits, free);
      shift = tilt / Math.max(doubt, LEAST_DOUBT);
      if (dive.mayHurry) left = Math.max(1, Math.ceil(steps * Math.min(1, doubt / HURRY.fullDoubt) ** HURRY.power));
    }
    for (const variable of free) {
      // A network can overflow on numbers far from any that it has seen.
      logits[variable] = (logits[variable] || 0) + shift + (noise > 0 ? noise * random.normal() : 0);
      guess[variable] = probabilityOf(logits[variable]);
    }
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

/** The variance of the binaries, for each expected 1, or each expected 0 if those are fewer. */
function doubtIn(logits: Float32Array, binaries: readonly number[]): number {
  let ones = 0;
  let variance = 0;
  for (const variable of binaries) {
    const chance = probabilityOf(logits[variable]);
    ones += chance;
    variance += chance * (1 - chance);
  }
  return variance / Math.min(ones, binaries.length - ones) || 0;
}
