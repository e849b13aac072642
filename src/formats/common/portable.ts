import { builderOnRegionOf } from '../../problem/builder.js';
import type { Problem } from '../../problem/problem.js';
import { keywordAt } from '../lp/keywords.js';
import { OBJECTIVE_NAME } from '../mps/writer.js';
import { CONSTANT_NAME } from './folding.js';

/** What the readers of a format take for a name. */
export interface NameRules {
  readonly mend: (name: string) => string;
  readonly longest: number;
}

const LP_WORDS = /^(free|inf(inity)?|nan|subject|such|to|that|lazy|user|int|genconstrs?)$/i;

export const NAME_RULES = {
  lp: {
    // SCIP takes no square brackets.
    mend(name) {
      const plain = name
        .replaceAll('[', '(')
        .replaceAll(']', ')')
        .replace(/[\s+\-*^<>=:\\\p{Cc}]/gu, '_');
      return /^([\d./]|$)/.test(plain) || LP_WORDS.test(plain) || keywordAt(plain, 0) ? `_${plain}` : plain;
    },
    longest: 240,
  },
  mps: { mend: (name) => name.replace(/[\s\p{Cc}]|^[$*']|^$/gu, '_'), longest: 240 },
  fixedMps: { mend: (name) => name.replace(/[^!-~]|^[$*']|^$/gu, '_'), longest: 8 },
  qplib: { mend: (name) => name.replace(/\s|^$/g, '_'), longest: Infinity },
} satisfies Record<string, NameRules>;

/** The problem under names that the format allows and that differ, and each name that had to change. */
export function withPortableNames(
  problem: Problem,
  rules: NameRules,
): { problem: Problem; changes: [string, string][] } {
  const changes: [string, string][] = [];
  const rename = (names: readonly string[], reserved: readonly string[]): string[] => {
    const isFit = (name: string): boolean => rules.mend(name) === name && Buffer.byteLength(name) <= rules.longest;
    const [taken, unclaimed] = [
      new Set([...reserved, ...names]),
      new Set(names.filter((name) => !reserved.includes(name))),
    ];
    return names.map((name, k) => {
      if (isFit(name) && unclaimed.delete(name)) return name;
      let fresh = rules.mend(name);
      for (let serial = k + 1; !isFit(fresh) || taken.has(fresh); serial += names.length) fresh = `_${serial}`;
      taken.add(fresh);
      changes.push([name, fresh]);
      return fresh;
    });
  };
  const variableNames = rename(
    problem.variableNames,
    rules === NAME_RULES.lp && problem.constant !== 0 ? [CONSTANT_NAME] : [],
  );
  const names = rename(problem.rows.names, rules === NAME_RULES.qplib ? [] : [OBJECTIVE_NAME]);
  return { problem: { ...problem, variableNames, rows: { ...problem.rows, names } }, changes };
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
