import { rowCount, type Problem } from '../problem.js';

const PASSES = 4;

/** The same problem, with finite bounds in place of missing ones wherever the rows imply them. */
export function withImpliedBounds(problem: Problem): Problem {
  const bounded = { ...problem, lower: problem.lower.slice(), upper: problem.upper.slice() };
  const isOpen = (): boolean => bounded.lower.includes(-Infinity) || bounded.upper.includes(Infinity);
  for (let pass = 0; pass < PASSES && isOpen(); pass++) {
    for (let row = 0; row < rowCount(problem); row++) {
      closeBounds(bounded, row, 1);
      closeBounds(bounded, row, -1);
    }
  }
  return bounded;
}

/** Gives each variable of Σ sign·a·x ≤ side that lacks a bound the one that the least activity of the others implies. */
function closeBounds({ rows, isInteger, lower, upper }: Problem, row: number, sign: 1 | -1): void {
  const side = sign * (sign > 0 ? rows.upper : rows.lower)[row];
  if (side === Infinity) return;
  const leastOf = (entry: number): number => {
    const coefficient = sign * rows.value[entry];
    return coefficient * (coefficient > 0 ? lower : upper)[rows.index[entry]];
  };
  let finiteLeast = 0;
  let infiniteCount = 0;
  for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
    if (leastOf(entry) === -Infinity) infiniteCount++;
    else finiteLeast += leastOf(entry);
  }
  for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
    const own = leastOf(entry);
    if (infiniteCount > (own === -Infinity ? 1 : 0)) continue;
    const variable = rows.index[entry];
    const coefficient = sign * rows.value[entry];
    const bound = (side - finiteLeast + (own === -Infinity ? 0 : own)) / coefficient;
    const bounds = coefficient > 0 ? upper : lower;
    if (Number.isFinite(bounds[variable])) continue;
    // Rounded outward, as the division may have fallen just short of a whole number.
    bounds[variable] = isInteger?.[variable] ? (coefficient > 0 ? Math.ceil : Math.floor)(bound) : bound;
  }
}
