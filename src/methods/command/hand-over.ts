import { CONSTANT_NAME } from '../../formats/common/folding.js';
import type { Written } from '../../formats/format.js';
import { formatJsonProblem } from '../../formats/json-problem.js';
import { FORMATS } from '../../formats/problem-file.js';
import { withBits } from '../../problem/integers/bits.js';
import type { Problem } from '../../problem/problem.js';
import { overSameVariables, type Reformulation } from '../../problem/reformulation.js';

export const HAND_OVER_FORMATS = ['lp', 'mps', 'qplib', 'json'] as const;

export type HandOverFormat = (typeof HAND_OVER_FORMATS)[number];

/** The problem's file, and the problem under the names that the file has, by which solutions go in and out. */
export function handOver(instance: Problem, format: HandOverFormat, dialect?: string): Written & Reformulation {
  // The JSON format knows only binary and continuous variables.
  const { problem: original, ...way } = format === 'json' ? withBits(instance) : overSameVariables(instance);
  const write = (problem: Problem): Written =>
    (format !== 'json' && FORMATS[format].write?.(problem, dialect)) || {
      text: formatJsonProblem(problem),
      warnings: [],
    };
  // An LP file holds the objective's constant as a variable that is fixed at 1.
  const one = { name: CONSTANT_NAME, constant: 1, linear: original.linear.map(() => 0), quadraticShare: 0 };
  const standIns = format === 'lp' && original.constant !== 0 ? [one] : [];
  // The command gets the binary of a spin, as every other method does.
  const problem = { ...original, standIns, encoding: undefined };
  const written = write(problem);
  if (written.warnings.length === 0) return { ...written, ...way, problem };
  // The writer may have changed names that the format does not allow. It keeps these.
  const variableNames = problem.variableNames.map((_, k) => `x${k + 1}`);
  const rows = { ...problem.rows, names: problem.rows.names.map((_, k) => `r${k + 1}`) };
  const renamed = { ...problem, variableNames, rows };
  return { ...write(renamed), ...way, problem: renamed };
}

export function dialectsOf(format: HandOverFormat): readonly string[] {
  return (format !== 'json' && FORMATS[format].dialects) || [];
}
