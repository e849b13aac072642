import { parseDecimal } from '../../base/files/decimal.js';
import { errorAt, quote, type InputError } from '../../base/input-error.js';
import { ownNames } from '../../problem/encoding.js';
import type { Problem } from '../../problem/problem.js';

/** SCIP's own, which it adds to every problem with a quadratic objective. */
const SCIP_VARIABLES = ['quadobjvar', 'qmatrixvar'];

export const NO_SOLUTION = 'the file holds no solution';

/** Collects what a solution file says of the author's variables. One that is left out is 0. */
export class SolutionValues {
  readonly values: Float64Array;
  readonly isStated: Uint8Array;
  claimedObjective?: number;
  /** Where the reader is, for messages. */
  line?: number;
  private readonly names: readonly string[];
  private readonly indexOfName: ReadonlyMap<string, number>;
  private readonly passedOver: ReadonlySet<string>;

  constructor(
    problem: Problem,
    readonly file: string,
  ) {
    const { standIns = [] } = problem;
    this.names = ownNames(problem);
    this.indexOfName = new Map(this.names.map((name, variable) => [name, variable]));
    this.passedOver = new Set([...SCIP_VARIABLES, ...standIns.map(({ name }) => name)]);
    this.values = new Float64Array(this.names.length);
    this.isStated = new Uint8Array(this.names.length);
  }

  get isEmpty(): boolean {
    return !this.isStated.includes(1) && this.claimedObjective === undefined;
  }

  knows(name: string): boolean {
    return this.variableOf(name) !== undefined || this.passedOver.has(name);
  }

  set(name: string, word: string | undefined): void {
    if (!this.knows(name)) throw this.error(`the problem has no variable ${quote(name)}`);
    const variable = this.variableOf(name);
    if (variable !== undefined && this.isStated[variable]) throw this.error(`${quote(name)} is given twice`);
    const value = this.number(word);
    if (variable === undefined) return;
    this.isStated[variable] = 1;
    this.values[variable] = value;
  }

  claim(word: string | undefined): void {
    this.claimedObjective = this.number(word);
  }

  /** Splits "name value". The fixed MPS format and dimod allow spaces in names. */
  split(text: string): [name: string, value?: string] {
    const words = text.split(/\s+/);
    const allButLast = text.slice(0, -words[words.length - 1].length).trimEnd();
    return words.length > 2 && this.indexOfName.has(allButLast) ? [allButLast, words.at(-1)] : [words[0], words[1]];
  }

  error(cause: string): InputError {
    return errorAt({ file: this.file, line: this.line }, cause);
  }

  private number(word = ''): number {
    const value = parseDecimal(word);
    if (!Number.isFinite(value)) throw this.error(`expected a finite number, found ${quote(word)}`);
    return value;
  }

  /** QPLIB calls its first variable b2, i2 or x2, and a solution may have another of these letters than its problem. */
  private variableOf(name: string): number | undefined {
    const known = this.indexOfName.get(name);
    if (known !== undefined || !/^[bix]\d+$/.test(name)) return known;
    const variable = Number(name.slice(1)) - 2;
    const own = this.names[variable] ?? '';
    return /^[bix]/.test(own) && own.slice(1) === name.slice(1) ? variable : undefined;
  }
}
