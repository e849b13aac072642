import type { Random } from '../../base/random.js';
import { activitiesAt } from '../../problem/evaluate.js';
import { missesFrom } from '../../problem/rows/misses.js';
import { binariesOf, type Problem } from '../../problem/problem.js';
import { Domains } from '../../problem/rows/propagation.js';
import { unitsOf } from '../../problem/units.js';
import { ROUNDING } from './tuning.js';

// A guess gives each binary its value, or its chance of being 1.

/** Fixes every binary as the guess says, the surest first, unless the rows rule that out. False if some had no value left. */
export function fixAsGuessed(problem: Problem, domains: Domains, guess: Float64Array, random: Random): boolean {
  const order = random
    .shuffled(binariesOf(problem))
    .sort((a, b) => Math.abs(guess[b] - 0.5) - Math.abs(guess[a] - 0.5));
  let isConsistent = domains.isConsistent;
  for (const variable of order) {
    const value = Number(guess[variable] > 0.5);
    if (!domains.isFixed(variable) && !domains.tryToFix(variable, value) && !domains.tryToFix(variable, 1 - value))
      isConsistent = false;
  }
  return isConsistent;
}

/** A point whose binaries are whole. Its other values mean nothing. */
export function roundedByPropagation(problem: Problem, guess: Float64Array, random: Random): Float64Array {
  const domains = new Domains(problem);
  fixAsGuessed(problem, domains, guess, random);
  return domains.lower.map((value, k) => (domains.isFixed(k) ? value : Number(guess[k] > 0.5)));
}

/** Each binary at the value that leaves most slack in the rows that have a continuous variable. */
export function loosestGuess(problem: Problem): Float64Array {
  const { rows, isBinary } = problem;
  const units = unitsOf(problem).rows;
  const leanings = new Float64Array(isBinary.length);
  for (let row = 0; row < units.length; row++) {
    const loosening = Number(Number.isFinite(rows.lower[row])) - Number(Number.isFinite(rows.upper[row]));
    let isMixed = false;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) isMixed ||= !isBinary[rows.index[entry]];
    for (let entry = rows.start[row]; isMixed && entry < rows.start[row + 1]; entry++)
      leanings[rows.index[entry]] += (loosening * rows.value[entry]) / units[row];
  }
  return leanings.map((leaning) => Number(leaning > 0));
}

/** What a relaxed point says of each binary. Under a big M, one that is near 0 must be 1 if its rows would not hold at 0. */
export function guessFrom(problem: Problem, x: Float64Array): Float64Array {
  const missOf = missesAt(problem, x);
  const guess = new Float64Array(problem.linear.length);
  for (const variable of binariesOf(problem)) {
    const down = missOf(variable, 0);
    guess[variable] = down / (down + missOf(variable, 1));
  }
  return guess;
}

/**
 * Fixes this share of the binaries that a relaxed point leaves fractional, and half of the others, those first that
 * break their rows least. Gives how many were fractional.
 */
export function fixClearest(
  problem: Problem,
  domains: Domains,
  x: Float64Array,
  share: number,
  random: Random,
): number {
  const missOf = missesAt(problem, x);
  const misses = new Float64Array(x.length);
  const values = new Uint8Array(x.length);
  const whole: number[] = [];
  const fractional: number[] = [];
  for (const variable of binariesOf(problem)) {
    const down = missOf(variable, 0);
    const up = missOf(variable, 1);
    values[variable] = Number(up < down);
    misses[variable] = Math.min(down, up) * (1 + ROUNDING.noise * random.next());
    (Math.min(down, up) < ROUNDING.negligibleViolation ? whole : fractional).push(variable);
  }
  const clearest = (variables: number[], part: number): number[] =>
    variables.sort((a, b) => misses[a] - misses[b]).slice(0, Math.ceil(part * variables.length));
  for (const variable of [...clearest(whole, ROUNDING.wholeShare), ...clearest(fractional, share)])
    if (!domains.tryToFix(variable, values[variable])) domains.tryToFix(variable, 1 - values[variable]);
  return fractional.length;
}

/** How far a binary's rows would be missed if it alone took the value, and a little for the distance that it moves. */
function missesAt(problem: Problem, x: Float64Array): (variable: number, value: number) => number {
  const activities = activitiesAt(problem, x);
  const missOf = missesFrom(problem, (row) => activities[row]);
  return (variable, value) =>
    missOf(variable, value - x[variable]) + Math.abs(value - x[variable]) * ROUNDING.violationPerDistance;
}
