import { parseDecimal } from '../../base/files/decimal.js';
import { quote } from '../../base/input-error.js';
import { makeDiscrete, type VariableDraft } from '../../problem/builder.js';
import { asBound, outOfScope } from '../common/scope.js';
import type { MpsLines } from './lines.js';

const WITHOUT_VALUE = ['FR', 'MI', 'PL', 'BV'];

/** The bounds and types of an MPS file's columns, which can be settled only once all are read. */
export class MpsBounds {
  readonly integers = new Set<VariableDraft>();
  private readonly bounded = new Set<VariableDraft>();
  private readonly boundedBelow = new Set<VariableDraft>();

  constructor(private readonly lines: MpsLines) {}

  /** The set, the column and the value of the current line, of which the first and last may be missing. */
  split(isColumn: (name: string) => boolean): { set?: string; column: string; value?: string } {
    const [type, ...rest] = this.lines.fields;
    if (rest.length < 1 || rest.length > 3) throw this.lines.unexpected('a bound type, a set, a column and a value');
    // Some programs give a binary the value 1.
    if (type.toUpperCase() === 'BV' && rest.length === 2 && rest.every(isColumn) && Number(rest[1]) === 1)
      throw this.lines.error(
        `either of ${rest.join(' and ')} could be the column; give the line a set of another name`,
      );
    const isSetAndColumn = WITHOUT_VALUE.includes(type.toUpperCase())
      ? isColumn(rest[1]) || (!isColumn(rest[0]) && !Number.isFinite(parseDecimal(rest[1] ?? '')))
      : !isColumn(rest[0]) && isColumn(rest[1]);
    const hasSet = rest.length === 3 || (rest.length === 2 && isSetAndColumn);
    const [column, value] = rest.slice(Number(hasSet));
    return { set: hasSet ? rest[0] : undefined, column, value };
  }

  apply(variable: VariableDraft, text?: string): void {
    const type = this.lines.fields[0].toUpperCase();
    if (type === 'SC' || type === 'SI')
      throw this.lines.error(outOfScope(`the semi-continuous variable ${variable.name}`));
    if (!/^(UP|LO|FX|LI|UI|FR|MI|PL|BV)$/.test(type)) throw this.lines.error(`unknown bound type ${quote(type)}`);
    const value = WITHOUT_VALUE.includes(type) ? 0 : asBound(this.lines.number(text));
    const lower = { LO: value, LI: value, FX: value, FR: -Infinity, MI: -Infinity, BV: 0 }[type];
    const upper = { UP: value, UI: value, FX: value, FR: Infinity, PL: Infinity, BV: 1 }[type];
    Object.assign(variable, { lower: lower ?? variable.lower, upper: upper ?? variable.upper });
    this.bounded.add(variable);
    if (lower !== undefined) this.boundedBelow.add(variable);
    if (/^(BV|LI|UI)$/.test(type)) this.integers.add(variable);
  }

  /** PuLP leaves out a lower bound only if it is 0. */
  settle(): void {
    // As in Gurobi and CPLEX. Under the default lower bound of 0, which SCIP keeps, the variable could have no value.
    for (const variable of this.bounded)
      if (variable.upper < 0 && !this.boundedBelow.has(variable) && !this.lines.isByPulp) variable.lower = -Infinity;
    for (const variable of this.integers) {
      // An integer with no bound at all is a binary, as in CPLEX, Gurobi and SCIP.
      if (!this.bounded.has(variable)) variable.upper = 1;
      makeDiscrete(variable);
    }
  }
}
