import type { Random } from '../../../base/random.js';
import { activityAt } from '../../../problem/evaluate.js';
import { missesFrom } from '../../../problem/rows/misses.js';
import { binariesOf, type Problem } from '../../../problem/problem.js';
import type { Domains } from '../../../problem/rows/propagation.js';
import { unitsOf } from '../../../problem/units.js';
import { ROUNDING } from './tuning.js';

/** Fixes every binary, in a random order, to its hint or else to the value that leaves the rows most slack. False at a dead end. */
export function fixLoosely(problem: Problem, domains: Domains, random: Random, hint?: Float64Array): boolean {
  const leanings = hint?.map((value) => value - 0.5) ?? leaningsOf(problem);
  return random.shuffled(binariesOf(problem)).every((variable) => {
    const value = Number(leanings[variable] > 0);
    return domains.isFixed(variable) || domains.tryToFix(variable, value) || domains.tryToFix(variable, 1 - value);
  });
}

/** How much slack each variable adds, when it rises, to the rows that have a continuous variable. */
function leaningsOf(problem: Problem): Float64Array {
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
  return leanings;
}

/**
 * Fixes the binaries that a relaxed point leaves integral, and this share of the others, those first whose rows most
 * clearly ask for one value. Under a big M, a binary near 0 is integral only if its rows would hold at 0.
 */
export function fixClearest(problem: Problem, domains: Domains, x: Float64Array, share: number, random: Random): void {
  const activities = problem.rows.lower.map((_, row) => activityAt(problem, row, x));
  const missOfRows = missesFrom(problem, (row) => activities[row]);
  const missOf = (variable: number, change: number): number =>
    missOfRows(variable, change) + Math.abs(change) * ROUNDING.violationPerDistance;
  const unclear: { variable: number; whole: number; clarity: number }[] = [];
  for (const variable of random.shuffled(binariesOf(problem))) {
    const down = missOf(variable, -x[variable]);
    const up = missOf(variable, 1 - x[variable]);
    const whole = Number(up < down);
    if (Math.min(down, up) < ROUNDING.negligibleViolation) domains.tryToFix(variable, whole);
    else unclear.push({ variable, whole, clarity: Math.abs(down - up) * (1 + random.next()) });
  }
  unclear.sort((a, b) => b.clarity - a.clarity);
  for (const { variable, whole } of unclear.slice(0, Math.ceil(share * unclear.length)))
    domains.tryToFix(variable, whole);
}
