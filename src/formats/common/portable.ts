import { quote } from '../../base/input-error.js';
import { builderOnRegionOf } from '../../problem/builder.js';
import type { Problem } from '../../problem/problem.js';

/** The objective's row in the LP and MPS files that we write. */
export const OBJECTIVE_NAME = 'obj';

/** What the readers of a format take for a name. */
export interface NameRules {
  readonly mend: (name: string) => string;
  /** The names that are allowed, and that some reader takes for something else where they are a variable's. */
  readonly misleading?: RegExp;
  /** In bytes. */
  readonly longest: number;
  /** The names that the writer needs for itself. */
  readonly reservedVariables?: readonly string[];
  readonly reservedRows?: readonly string[];
}

/** The problem under names that the format allows and that differ, and a warning if any had to change. */
export function withPortableNames(problem: Problem, rules: NameRules): { problem: Problem; warnings: string[] } {
  const changes: [string, string][] = [];
  const rename = (names: readonly string[], reserved: readonly string[], misleading?: RegExp): string[] => {
    const mend = (name: string): string => rules.mend(misleading?.test(name) ? `_${name}` : name);
    const isFit = (name: string): boolean => mend(name) === name && Buffer.byteLength(name) <= rules.longest;
    const taken = new Set([...reserved, ...names]);
    const unclaimed = new Set(names.filter((name) => !reserved.includes(name)));
    return names.map((name, k) => {
      if (isFit(name) && unclaimed.delete(name)) return name;
      let fresh = mend(name);
      for (let serial = k + 1; !isFit(fresh) || taken.has(fresh); serial += names.length) fresh = `_${serial}`;
      taken.add(fresh);
      changes.push([name, fresh]);
      return fresh;
    });
  };
  const variableNames = rename(problem.variableNames, rules.reservedVariables ?? [], rules.misleading);
  const names = rename(problem.rows.names, rules.reservedRows ?? []);
  const example = changes[0]?.map(quote).join(' to ');
  return {
    problem: { ...problem, variableNames, rows: { ...problem.rows, names } },
    warnings: changes.length > 0 ? [`${changes.length} of the names had to change, such as ${example}.`] : [],
  };
}

/** The problem with two rows in place of each that `isSplit` picks by its sides. */
export function withSplitRows(problem: Problem, isSplit: (lower: number, upper: number) => boolean): Problem {
  const { names, lower, upper, start, index, value } = problem.rows;
  const split = [...names.keys()].filter((row) => isSplit(lower[row], upper[row]));
  if (split.length === 0) return problem;
  const builder = builderOnRegionOf(problem);
  for (const row of split) {
    const added = builder.addRow({ name: `${names[row]}_upper`, lower: -Infinity, upper: upper[row] });
    for (let entry = start[row]; entry < start[row + 1]; entry++)
      builder.addCoefficient(added, index[entry], value[entry]);
    Object.assign(builder.rows[row], { name: `${names[row]}_lower`, upper: Infinity });
  }
  return { ...problem, rows: builder.build().rows };
}
