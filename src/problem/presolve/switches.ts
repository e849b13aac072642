import { remembered } from '../../base/remembered.js';
import { variableCount, type Problem } from '../problem.js';
import { columnsOf } from '../sparse.js';

/** A continuous variable is zero whenever the binary has the value `offAt`. */
export interface Switch {
  readonly binary: number;
  readonly offAt: number;
}

const NONE = -1;

/** For each variable, the binary that switches it off, if rows that hold no other binary say so. */
export const switchesOf = remembered((problem: Problem): readonly (Switch | undefined)[] => {
  const { isBinary, lower, upper } = problem;
  const { start, index, value } = columnsOf(problem);
  const atMost = closingSettings(problem, 1);
  const atLeast = closingSettings(problem, -1);
  /** The setting under which this entry's row keeps the variable from rising above zero, or from falling below. */
  const closing = (entry: number, way: number): number => (way * value[entry] > 0 ? atMost : atLeast)[index[entry]];
  const closes = (variable: number, way: number, setting: number): boolean => {
    if (way > 0 ? upper[variable] <= 0 : lower[variable] >= 0) return true;
    for (let entry = start[variable]; entry < start[variable + 1]; entry++)
      if (closing(entry, way) === setting) return true;
    return false;
  };
  const switches = new Array<Switch | undefined>(variableCount(problem)).fill(undefined);
  for (let variable = 0; variable < switches.length; variable++) {
    const way = upper[variable] > 0 ? 1 : -1;
    for (
      let entry = start[variable];
      entry < start[variable + 1] && !isBinary[variable] && !switches[variable];
      entry++
    ) {
      const setting = closing(entry, way);
      if (setting !== NONE && closes(variable, -way, setting))
        switches[variable] = { binary: setting >> 1, offAt: setting & 1 };
    }
  }
  return switches;
});

/** For each row, read as Σ sign·a·x ≤ side: the setting 2·binary + value under which no continuous term can be above zero. */
function closingSettings({ rows, isBinary, lower, upper }: Problem, sign: number): Int32Array {
  const sides = sign > 0 ? rows.upper : rows.lower;
  const settings = new Int32Array(sides.length).fill(NONE);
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
    if (sides[row] === 0) settings[row] = 2 * rows.index[binaryAt];
    else if (sides[row] === rows.value[binaryAt]) settings[row] = 2 * rows.index[binaryAt] + 1;
  }
  return settings;
}
