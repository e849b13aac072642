import { parseDecimal } from '../../../base/files/decimal.js';
import { quote } from '../../../base/input-error.js';
import type { DriverResult } from '../external.js';

/** An incumbent's line in the log. Its value lies above ours where SCIP's variable for the objective has slack. */
export interface Stamp {
  readonly value: number;
  readonly time: number;
}

export interface PoolSolution {
  readonly value: number;
  readonly x: Float64Array;
}

const INFINITY = 1e20;
/** The log has seven digits. */
const LOG_PRECISION = 1e-6;
const EARLY_INCUMBENT = /(?:feasible solution found by .* objective value|new primal bound) (\S+)/;
/** The limits on the quality of a solution, as against those on time, nodes or memory. */
const TARGET_REACHED = /^(gap|primal|dual|objective|solution|solution improvement) limit reached/;
const PROOFS: Readonly<Record<string, DriverResult['proof']>> = {
  'optimal solution found': 'optimal',
  infeasible: 'infeasible',
  unbounded: 'unbounded',
  'infeasible or unbounded': 'infeasible-or-unbounded',
};

/** Reads what SCIP prints while it solves. */
export class ScipLog {
  readonly stamps: Stamp[] = [];
  status: string | undefined;
  solutionCount: number | undefined;
  bound: number | undefined;
  private primalColumn = -1;

  get proof(): DriverResult['proof'] {
    return PROOFS[this.status ?? ''];
  }

  get isConclusive(): boolean {
    return this.proof !== undefined || TARGET_REACHED.test(this.status ?? '');
  }

  read(line: string, time: number): void {
    const cells = line.split('|').map((cell) => cell.trim());
    if (cells.includes('primalbound')) this.primalColumn = cells.indexOf('primalbound');
    const value = parseDecimal(
      EARLY_INCUMBENT.exec(line)?.[1] ?? (cells.length > 1 ? cells[this.primalColumn] : '') ?? '',
    );
    if (value < (this.stamps.at(-1)?.value ?? INFINITY)) this.stamps.push({ value, time });

    this.status = /^SCIP Status\s*:.*\[(.*)\]/.exec(line)?.[1] ?? this.status;
    const count = /^Primal Bound\s*:.*\((\d+) solutions/.exec(line)?.[1];
    if (count !== undefined) this.solutionCount = Number(count);
    const bound = parseDecimal(/^Dual Bound\s*: (\S+)/.exec(line)?.[1] ?? '');
    if (Math.abs(bound) < INFINITY) this.bound = bound;
  }
}

/** Reads the answers to `display sols`, best first. */
export class ScipPool {
  readonly solutions: PoolSolution[] = [];

  constructor(private readonly variables: number) {}

  /** Whether the line was part of a solution. */
  read(line: string): boolean {
    const heading = /^objective value:\s+(\S+)/.exec(line);
    if (heading) this.solutions.push({ value: parseDecimal(heading[1]), x: new Float64Array(this.variables) });
    const entry = /^x(\d+)\s+(\S+)/.exec(line);
    if (entry) {
      const x = this.solutions.at(-1)?.x;
      const variable = Number(entry[1]);
      const value = parseDecimal(entry[2]);
      if (!x || variable >= x.length || Number.isNaN(value))
        throw new Error(`scip's output could not be read: ${quote(line)}`);
      x[variable] = value;
    }
    return heading !== null || entry !== null || /^(quadobjvar |SCIP> *$|Solution index out of bounds|$)/.test(line);
  }
}

/** Gives each solution the time at which the log showed it, and `otherwise` to those that were never SCIP's best. */
export function timesOf(pool: readonly PoolSolution[], stamps: readonly Stamp[], otherwise: number): number[] {
  const unclaimed = [...stamps];
  return pool.map(({ value }) => {
    const match = unclaimed.findLastIndex(
      (stamp) => Math.abs(stamp.value - value) <= LOG_PRECISION * Math.abs(value) + 1e-9,
    );
    return match < 0 ? otherwise : unclaimed.splice(match, 1)[0].time;
  });
}

/** How often a heuristic was called and how many solutions it found, from its line in the statistics. */
export function heuristicCounts(line: string, heuristic: string): Record<string, number> | undefined {
  const counts = new RegExp(`^ {2}${heuristic} *: +\\d+\\.\\d+ +\\d+\\.\\d+ +(\\d+) +(\\d+)`).exec(line);
  return counts ? { heuristicCalls: Number(counts[1]), heuristicSolutions: Number(counts[2]) } : undefined;
}
