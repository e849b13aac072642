import { errorAt, quote, type Place } from '../../base/input-error.js';
import { NUMBER } from './spaced-names.js';

const BETWEEN_NAMES = new RegExp(String.raw`(?:^|[-+*^<>=\\])(?:${NUMBER})?`, 'i');
const COEFFICIENT = new RegExp(`^${NUMBER}`, 'i');
const DECLARE = 'or give it a line under Bounds to make it a name';

export const NOT_FINITE = /^(inf(inity)?|nan)$/i;
/** What a word processor makes of an operator, also in Windows-1252, and a space that cannot be seen. */
export const TYPESET = /[\u0096\u0097\u200b\u2010-\u2015\u2212≤≥×]/u;
/** A quotient, a power or a product in which the first factor is a variable. */
const CALCULATION = /^(.+?)(?:\/[\d.]+$|²$|·)/;

export function hasPairedBrackets(name: string): boolean {
  return name.split('(').length === name.split(')').length;
}

/** The words of an LP file that may have been meant otherwise than they were read. Only the whole file can tell. */
export class Doubts {
  private readonly names = new Map<string, { place: Place; writer?: string }>();
  private readonly multiplied = new Set<string>();
  private readonly ifVariable = new Map<string, { place: Place; cause: string }>();

  /** A name that could be an expression or a number. `writer` is the program by whose rules it is one name. */
  addName(name: string, place: Place, hasCoefficient: boolean, writer?: string): void {
    if (!this.names.has(name)) this.names.set(name, { place, writer });
    if (hasCoefficient) this.multiplied.add(name);
  }

  /** A word that was not read as this variable, which is a fault if the file has one of that name. */
  refuseIfVariable(name: string, place: Place, cause: string): void {
    if (!this.ifVariable.has(name)) this.ifVariable.set(name, { place, cause });
  }

  /** A variable that is declared under Bounds or in a list of integers is certainly a name. */
  assertSettled(variables: readonly string[], isDeclared: (variable: number) => boolean): void {
    if (this.names.size + this.ifVariable.size === 0) return;
    const all = new Set(variables);
    for (const [name, { place, cause }] of this.ifVariable) if (all.has(name)) throw errorAt(place, cause);
    const doubted = variables.filter((name, k) => this.names.has(name) && !isDeclared(k));
    // Of "3x" and "5x", each makes the other look like a multiple of x.
    const seen = new Set<string>();
    for (const name of doubted) {
      const rest = name.replace(COEFFICIENT, '');
      if (rest === name || this.multiplied.has(name)) continue;
      if (seen.has(rest)) all.add(rest);
      seen.add(rest);
    }
    for (const name of doubted) {
      const { place, writer } = this.names.get(name) as { place: Place; writer?: string };
      const cause = this.faultOf(name, all, writer);
      if (cause) throw errorAt(place, cause);
    }
  }

  private faultOf(name: string, variables: ReadonlySet<string>, writer?: string): string | undefined {
    const isMultiplied = this.multiplied.has(name);
    if (NOT_FINITE.test(name))
      return isMultiplied ? undefined : `expected a finite number, found ${quote(name)}; correct it, ${DECLARE}`;
    if (!writer) {
      if (!variables.has(CALCULATION.exec(name)?.[1] ?? '') && hasPairedBrackets(name)) return undefined;
      return `${quote(name)} is read as one name, and not as a calculation; write it out with +, - and products in [ ], ${DECLARE}`;
    }
    const parts = name.split(BETWEEN_NAMES).filter(Boolean);
    if (parts.length === 0 || !parts.every((part) => variables.has(part))) return undefined;
    if (isMultiplied && COEFFICIENT.test(name)) return undefined;
    return (
      `${quote(name)} is one name to ${writer}, which wrote this file, and could also be an expression in ` +
      `${parts.join(' and ')}; put spaces between its parts, ${DECLARE}`
    );
  }
}
