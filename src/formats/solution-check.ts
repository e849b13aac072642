import { expansionOf, isGeneralInteger } from '../problem/encoding/bits.js';
import { mostExactPoint, ownValues } from '../problem/encoding/own-variables.js';
import { activityAt, objectiveAt } from '../problem/evaluate.js';
import { FEASIBILITY_TOLERANCE, violationsAt, type Violation } from '../problem/feasibility.js';
import { inSense, type IntegerEncoding, type Problem } from '../problem/problem.js';
import type { SolutionFile } from './solution-file.js';

export interface SolutionCheck {
  /** In the problem's own sense. */
  readonly objective: number;
  readonly violations: readonly string[];
  /** False if the file states another objective than the solution has. */
  readonly isClaimTrue: boolean;
}

export function checkSolution(
  problem: Problem,
  { x, claimedObjective }: Omit<SolutionFile, 'isStated'>,
): SolutionCheck {
  const objective = inSense(problem.sense, objectiveAt(...mostExactPoint(problem, x)));
  const isClaimTrue =
    Math.abs((claimedObjective ?? objective) - objective) <= FEASIBILITY_TOLERANCE * Math.max(1, Math.abs(objective));
  const values = ownValues(problem, x);
  const violations = [...violationsAt(problem, x)].flatMap((violation) => inOwnWords(problem, values, violation));
  return { objective, violations, isClaimTrue };
}

/** A variable that stands for a product is wrong only where one of its factors is, so it is not named. */
function inOwnWords(problem: Problem, values: Float64Array, violation: Violation): string[] {
  const { encoding } = problem;
  const { kind, index, name } = violation;
  if (encoding?.kind === 'integers') return [describeInSource(encoding, values, violation)];
  if (encoding?.kind === 'spins') return [`spin ${name} is ${values[index]}, neither -1 nor 1`];
  return kind === 'row' || index < values.length ? [describe(violation)] : [];
}

function describeInSource(encoding: IntegerEncoding, values: Float64Array, violation: Violation): string {
  const { source } = encoding;
  const { kind, index } = violation;
  if (kind === 'row') {
    const { lower, upper } = source.rows;
    return describe({
      ...violation,
      value: activityAt(source, index, values),
      lower: lower[index],
      upper: upper[index],
    });
  }
  const k = expansionOf(encoding).start.findLastIndex((start) => start <= index);
  if (!isGeneralInteger(source, k)) return describe(violation);
  const own = { name: source.variableNames[k], value: values[k], lower: encoding.lower[k], upper: encoding.upper[k] };
  if (own.value >= own.lower && own.value <= own.upper) return `integer ${own.name} is ${own.value}`;
  const isImplied = own.value >= source.lower[k] && own.value <= source.upper[k];
  return describe({ ...violation, ...own, kind: 'bound' }) + (isImplied ? ', a bound that the rows imply' : '');
}

function describe({ kind, name, value, lower, upper }: Violation): string {
  if (kind === 'integrality') return `binary ${name} is ${value}`;
  return `${kind === 'row' ? 'row' : 'variable'} ${name} is ${value}, ${value < lower ? `below ${lower}` : `above ${upper}`}`;
}
