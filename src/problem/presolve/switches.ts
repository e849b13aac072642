import { remembered } from '../../base/remembered.js';
import { variableCount, type Problem } from '../problem.js';
import { columnsOf } from '../algebra/sparse.js';

/** An on/off constraint: a continuous variable is zero whenever the binary has the value `offAt`. */
export interface Switch {
  readonly binary: number;
  readonly offAt: number;
}

/** A literal is a binary with one of its values, coded as 2·binary + value. This stands for no literal. */
const NONE = -1;

/** For each variable, the binary that switches it off, if rows that hold no other binary say so. */
export const switchesOf = remembered((problem: Problem): readonly (Switch | undefined)[] => {
  const { isBinary, lower, upper } = problem;
  const { start, index, value } = columnsOf(problem);
  const atMost = forcingLiterals(problem, 1);
  const atLeast = forcingLiterals(problem, -1);
  /** The literal under which this entry's row forces direction · variable ≤ 0. */
  const literalOf = (entry: number, direction: number): number =>
    (direction * value[entry] > 0 ? atMost : atLeast)[index[entry]];
  const isForcedBy = (variable: number, direction: number, literal: number): boolean => {
    if (direction > 0 ? upper[variable] <= 0 : lower[variable] >= 0) return true;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++)
      if (literalOf(entry, direction) === literal) return true;
    return false;
  };
  const switches = new Array<Switch | undefined>(variableCount(problem)).fill(undefined);
  for (let variable = 0; variable < switches.length; variable++) {
    if (isBinary[variable]) continue;
    const direction = upper[variable] > 0 ? 1 : -1;
    for (let entry = start[variable]; entry < start[variable + 1] && !switches[variable]; entry++) {
      const literal = literalOf(entry, direction);
      if (literal !== NONE && isForcedBy(variable, -direction, literal))
        switches[variable] = { binary: literal >> 1, offAt: literal & 1 };
    }
  }
  for (const sign of [1, -1]) passOn(problem, switches, sign);
  return switches;
});

/** Where a row says that terms which cannot be negative add up to at most a switched variable, they share its switch. */
function passOn({ rows, isBinary, lower, upper }: Problem, switches: (Switch | undefined)[], sign: number): void {
  const sides = sign > 0 ? rows.upper : rows.lower;
  for (let row = 0; row < sides.length; row++) {
    let link: Switch | undefined;
    let isForcing = sides[row] === 0;
    for (let entry = rows.start[row]; isForcing && entry < rows.start[row + 1]; entry++) {
      const variable = rows.index[entry];
      if (!isBinary[variable] && (sign * rows.value[entry] > 0 ? lower : upper)[variable] === 0) continue;
      isForcing = !link && switches[variable] !== undefined;
      link = switches[variable];
    }
    for (let entry = rows.start[row]; isForcing && entry < rows.start[row + 1]; entry++)
      switches[rows.index[entry]] ??= link;
  }
}

/** For each row, read as Σ sign·a·x ≤ side, the literal that forces each of its continuous terms to be at most zero. */
function forcingLiterals({ rows, isBinary, lower, upper }: Problem, sign: number): Int32Array {
  const sides = sign > 0 ? rows.upper : rows.lower;
  const literals = new Int32Array(sides.length).fill(NONE);
  for (let row = 0; row < sides.length; row++) {
    if (!Number.isFinite(sides[row])) continue;
    let binaries = 0;
    let binaryAt = 0;
    let mayBeNegative = false;
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      const variable = rows.index[entry];
      binaries += isBinary[variable];
      if (isBinary[variable]) binaryAt = entry;
      else mayBeNegative ||= (sign * rows.value[entry] > 0 ? lower : upper)[variable] !== 0;
    }
    // Several terms with a sum of at most zero are each zero only if none can be negative.
    if (binaries !== 1 || (mayBeNegative && rows.start[row + 1] - rows.start[row] > 2)) continue;
    if (sides[row] === 0) literals[row] = 2 * rows.index[binaryAt];
    else if (sides[row] === rows.value[binaryAt]) literals[row] = 2 * rows.index[binaryAt] + 1;
  }
  return literals;
}
