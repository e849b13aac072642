import { parseDecimal } from '../../base/files/decimal.js';
import { errorAt, InputError, quote } from '../../base/input-error.js';
import { Entries } from '../../problem/algebra/entries.js';
import { ProblemBuilder } from '../../problem/builder.js';
import type { Problem, Sense } from '../../problem/problem.js';
import { QuadraticRows } from '../common/folding.js';
import { asBound, outOfScope } from '../common/scope.js';
import { MpsBounds } from './bounds.js';
import { refuseRepeatedEntries } from './column-entries.js';
import { MpsLines } from './lines.js';
import { QuadraticSection } from './quadratic.js';

/** In place of a row's number. */
const OBJECTIVE = -1;
const FREE = -2;

/** Reads the free MPS format or, where that fails, the fixed one. If both fail, the later fault is reported. */
export function parseMps(text: string, file: string): Problem {
  const faults: { error: InputError; line: number }[] = [];
  for (const isFixed of [false, true]) {
    const lines = new MpsLines(text, file, isFixed);
    try {
      return new MpsReader(lines).read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push({ error, line: lines.line });
    }
  }
  throw faults[faults[1].line > faults[0].line ? 1 : 0].error;
}

class MpsReader {
  private readonly builder = new ProblemBuilder();
  private readonly quadraticRows = new QuadraticRows();
  private readonly bounds: MpsBounds;
  private readonly entries = new Entries();
  private readonly rows = new Map<string, number>();
  private readonly columns = new Map<string, number>();
  private readonly sides: { type: string; side?: number; range?: number }[] = [];
  /** Columns that only BOUNDS has named so far, with the line. Unless a quadratic section has them, they are misspelt. */
  private readonly unconfirmed = new Map<string, number | undefined>();
  private readonly sets = new Map<string, string>();
  private section = '';
  private objectiveName: string | undefined;
  private isAmongIntegers = false;
  private sense: Sense | undefined;
  private constant: number | undefined;
  private products: QuadraticSection | undefined;

  constructor(private readonly lines: MpsLines) {
    this.bounds = new MpsBounds(lines);
  }

  read(): Problem {
    const { lines, builder } = this;
    while (lines.advance(this.isData)) {
      if (lines.heading) this.startSection(lines.heading);
      else this.readData();
    }
    if (this.section !== 'ENDATA') throw lines.error('the file stops before ENDATA; it may have been cut off');
    if (this.objectiveName !== undefined && !this.rows.has(this.objectiveName))
      throw lines.error(`OBJNAME names ${quote(this.objectiveName)}, which is no row`);
    for (const [name, line] of this.unconfirmed)
      throw errorAt({ file: lines.file, line }, `the column ${quote(name)} is not in COLUMNS`);
    this.sides.forEach(({ type, side = 0, range }, row) => {
      const width = Math.abs(range ?? (type === 'E' ? 0 : Infinity));
      const isBelow = type === 'L' || (type === 'E' && (range ?? 0) < 0);
      const offset = isBelow ? -width : width;
      const far = width === Infinity ? offset : side + offset;
      Object.assign(builder.rows[row], isBelow ? { lower: far, upper: side } : { lower: side, upper: far });
    });
    refuseRepeatedEntries(this.entries, builder, lines.file);
    builder.sense = this.sense ?? lines.comments.fixedSense('min', 'add the line OBJSENSE MAX or OBJSENSE MIN', true);
    builder.constant = this.constant ?? 0;
    this.bounds.settle();
    return lines.comments.withConstant(this.quadraticRows.fold(builder));
  }

  /** Whether a line that starts with a section's name is data, as columns, rows and sets may have such names too. */
  private readonly isData = (words: readonly string[]): boolean => {
    const { section } = this;
    if (words.length === 1) return section === 'OBJNAME' && this.objectiveName === undefined && words[0] !== 'ROWS';
    const hasValues = /^(COLUMNS|RHS|RANGES|Q.*)$/.test(section);
    if (words.length === 2)
      return hasValues && this.rows.has(words[0]) && !this.rows.has(words[1]) && !Number.isNaN(parseDecimal(words[1]));
    const mayBeLong = /^(NAME|QSECTION|QCMATRIX|CSECTION)$/i.test(words[0]);
    return !mayBeLong || (hasValues && this.mayLeadLine(words) && !Number.isNaN(parseDecimal(words[2])));
  };

  /** In the fixed format, the row after QSECTION may have a name such as "ROW 1". */
  private mayLeadLine(words: readonly string[]): boolean {
    return !this.rows.has(words.slice(1).join(' ')) && (this.rows.has(words[1]) || this.columns.has(words[1]));
  }

  private startSection(heading: string): void {
    const { lines, builder } = this;
    this.products?.close(builder.variables.length);
    this.products = undefined;
    this.section = heading;
    const [argument] = lines.fields as (string | undefined)[];
    if (heading.startsWith('OBJ') && argument !== undefined) this.readData();
    if (!heading.startsWith('Q')) return;
    const row = argument === undefined && heading !== 'QCMATRIX' ? OBJECTIVE : this.rowOf(argument ?? '');
    const target = row >= 0 ? this.quadraticRows.productsOf(row, lines.place) : undefined;
    this.products = new QuadraticSection(heading, lines, (one, other, coefficient) => {
      if (row === OBJECTIVE) builder.addProduct(one, other, coefficient);
      else target?.add(one, other, coefficient);
    });
  }

  private readData(): void {
    const { lines, section } = this;
    const { fields } = lines;
    if (section === 'COLUMNS') this.readColumn();
    else if (section.startsWith('Q')) {
      const one = this.factorOf(fields[0]);
      this.readPairs(1, (name, value) => this.products?.add(one, this.factorOf(name), lines.finite(value)));
    } else if (section === 'ROWS' || section === 'LAZYCONS') this.readRow();
    else if (section === 'RHS' || section === 'RANGES') this.readSides();
    else if (section === 'BOUNDS') this.readBound();
    else if (section.startsWith('OBJSENS')) {
      if (!/^(min|max)(imi[sz]e|imum)?$/i.test(fields.join(' '))) throw lines.unexpected('MIN or MAX');
      this.sense = /^max/i.test(fields[0]) ? 'max' : 'min';
    } else if (section === 'OBJNAME' && this.rows.size === 0) this.objectiveName = fields.join(' ');
    else if (/^(|NAME|OBJNAME|ENDATA)$/.test(section))
      throw lines.unexpected(section === 'ENDATA' ? 'nothing after ENDATA' : 'a section such as ROWS');
    else throw lines.error(outOfScope(`${quote(fields.join(' '))} in the section ${section}`));
  }

  private readRow(): void {
    const { lines } = this;
    const type = lines.fields[0].toUpperCase();
    const name = lines.fields[1];
    if (type === 'N' && lines.fields.length === 6) throw lines.error(outOfScope(`${name}, one of several objectives,`));
    const isLazyWithLevel = this.section === 'LAZYCONS' && /^[123]$/.test(lines.fields.slice(2).join(' '));
    if (!/^[NLGE]$/.test(type) || (lines.fields.length !== 2 && !isLazyWithLevel))
      throw lines.unexpected('N, L, G or E and a name');
    if (this.rows.has(name)) throw lines.error(`two rows are named ${quote(name)}`);
    if (type === 'N') this.rows.set(name, (this.objectiveName ??= name) === name ? OBJECTIVE : FREE);
    else {
      if (name === this.objectiveName) throw lines.error(`the objective ${quote(name)} must be a row of type N`);
      this.rows.set(name, this.builder.addRow({ name, lower: 0, upper: 0 }));
      this.sides.push({ type });
    }
  }

  private readColumn(): void {
    const { lines, builder } = this;
    const [name, second, third] = lines.fields as [string, string?, string?];
    if (second?.length === 8 && second.toUpperCase() === "'MARKER'") {
      const marker = third?.toUpperCase();
      if (marker !== "'INTORG'" && marker !== "'INTEND'") throw lines.error(outOfScope(`the marker ${name} ${third}`));
      this.isAmongIntegers = marker === "'INTORG'";
      return;
    }
    if (/^S[12]$/.test(name) && third === "'MARKER'") throw lines.error(outOfScope(`the SOS ${second}`));
    if (!this.columns.has(name)) this.columns.set(name, builder.addContinuous(name, 0, Infinity));
    const variable = this.columnOf(name);
    if (this.isAmongIntegers) this.bounds.integers.add(builder.variables[variable]);
    this.readPairs(1, (rowName, text) => {
      const row = this.rowOf(rowName);
      const value = lines.finite(text);
      if (row !== FREE && value !== 0) this.entries.add(variable, row + 1, lines.line);
      if (row === OBJECTIVE) builder.addLinear(variable, value);
      else if (row !== FREE) builder.addCoefficient(row, variable, value);
    });
  }

  private readBound(): void {
    const { set, column, value } = this.bounds.split((name) => this.columns.has(name));
    this.keepToOneSet(set);
    if (!this.columns.has(column)) {
      this.columns.set(column, this.builder.addContinuous(column, 0, Infinity));
      this.unconfirmed.set(column, this.lines.line);
    }
    this.bounds.apply(this.builder.variables[this.columnOf(column)], value);
  }

  private readSides(): void {
    const { lines, section } = this;
    const hasSet = this.withoutComment().length % 2 === 1;
    this.keepToOneSet(hasSet ? lines.fields[0] : undefined);
    this.readPairs(Number(hasSet), (name, text) => {
      const row = this.rowOf(name);
      const key = section === 'RHS' ? ('side' as const) : ('range' as const);
      const isConstant = row === OBJECTIVE && section === 'RHS';
      if (row < 0 && !isConstant) return;
      if ((isConstant ? this.constant : this.sides[row][key]) !== undefined)
        throw lines.error(`${section} gives the row ${quote(name)} two values`);
      if (isConstant) this.constant = -lines.finite(text);
      else this.sides[row][key] = asBound(lines.number(text));
    });
  }

  private readPairs(first: number, onPair: (name: string, value: string) => void): void {
    const fields = this.withoutComment();
    const count = fields.length - first;
    if (count !== 2 && count !== 4)
      throw this.lines.unexpected(`one or two pairs of a name and a number in ${this.section}`);
    for (let k = first; k < fields.length; k += 2) onPair(fields[k], fields[k + 1]);
  }

  /** A field that starts with $ ends the line, unless it is a name. */
  private withoutComment(): string[] {
    const { fields } = this.lines;
    const comment = fields.findIndex(
      (field, k) => k > 1 && field[0] === '$' && !this.rows.has(field) && !this.columns.has(field),
    );
    return comment < 0 ? fields : fields.slice(0, comment);
  }

  /** Readers differ in whether they use a second set or pass over it. */
  private keepToOneSet(set: string | undefined): void {
    if (set === undefined) return;
    const first = this.sets.get(this.section) ?? set;
    if (first !== set)
      throw this.lines.error(`${this.section} has two sets, ${quote(first)} and ${quote(set)}; keep one`);
    this.sets.set(this.section, set);
  }

  private rowOf(name: string): number {
    const row = this.rows.get(name);
    if (row === undefined) throw this.lines.error(`the row ${quote(name)} is not in ROWS`);
    return row;
  }

  private factorOf(name: string): number {
    this.unconfirmed.delete(name);
    return this.columnOf(name);
  }

  private columnOf(name: string): number {
    const variable = this.columns.get(name);
    if (variable === undefined) throw this.lines.error(`the column ${quote(name)} is not in COLUMNS`);
    return variable;
  }
}
