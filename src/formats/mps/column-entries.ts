import { errorAt, quote } from '../../base/input-error.js';
import type { ProblemBuilder } from '../../problem/builder.js';
import { Entries } from '../../problem/algebra/entries.js';
import { groupByLine } from '../../problem/algebra/sparse.js';

/** Where COLUMNS has its entries. Of two in one place, some solvers keep the first, and others the last. */
export class ColumnEntries {
  private readonly entries = new Entries();

  /** The objective is the row −1. */
  add(variable: number, row: number, line: number): void {
    this.entries.add(variable, row + 1, line);
  }

  assertNoRepeat({ variables, rows }: ProblemBuilder, file: string): void {
    const { entries } = this;
    const { line: columns, index, value: lines, length } = entries;
    const grouped = groupByLine(variables.length, columns.subarray(0, length), index, lines);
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
}
