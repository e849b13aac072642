import { errorAt, quote } from '../../base/input-error.js';
import type { ProblemBuilder } from '../../problem/builder.js';
import type { Entries } from '../../problem/algebra/entries.js';
import { groupByLine } from '../../problem/algebra/sparse.js';

/**
 * Of two entries in one place, some solvers keep the first and others the last. Each of `entries` is a column, a row
 * counted from 1 with the objective as 0, and the line of the file.
 */
export function refuseRepeatedEntries(entries: Entries, { variables, rows }: ProblemBuilder, file: string): void {
  const grouped = groupByLine(variables.length, entries.line.subarray(0, entries.length), entries.index, entries.value);
  const lastColumnIn = new Int32Array(rows.length + 1).fill(-1);
  variables.forEach(({ name }, variable) => {
    for (let entry = grouped.start[variable]; entry < grouped.start[variable + 1]; entry++) {
      const row = grouped.index[entry];
      if (lastColumnIn[row] === variable) {
        const where = row === 0 ? 'the objective' : `the row ${quote(rows[row - 1].name)}`;
        const fix = 'add the two up, or rename one column if two have this name';
        throw errorAt({ file, line: grouped.value[entry] }, `${quote(name)} has a second entry in ${where}; ${fix}`);
      }
      lastColumnIn[row] = variable;
    }
  });
}
