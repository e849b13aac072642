import { cellsOf, parseCell } from '../../base/files/table.js';
import { quote, type InputError, type Place } from '../../base/input-error.js';
import { Lines } from './lines.js';

/** A spreadsheet's errors, such as #DIV/0!, are values that went wrong. DOS ends a file with a control character. */
const COMMENT = /^\s*(#(?!N\/A\b|[A-Z/0]+[!?])|%|\/\/|\p{Cc}\s*$|sep=.\s*$)/u;
const TRAILING_COMMENT = /\s#\s.*/;
const LARGEST_INDEX = 2 ** 31 - 1;

/** Walks a file of numbers, separated by spaces, tabs, commas or semicolons. The fields describe the current line. */
export class NumberLines extends Lines {
  /** Without the empty ones at the end. */
  cells: string[] = [];
  delimiter = ' ';
  private hasDecimalCommas?: boolean;

  /** Only in a table can two tabs hold an empty cell between them. */
  constructor(
    text: string,
    file: string,
    private readonly dialect: { readonly comment?: RegExp; readonly isTable?: boolean } = {},
  ) {
    super(text, file);
  }

  /** Steps over blank lines and comments. False at the end of the file. */
  advance(): boolean {
    while (!this.isAtEnd) {
      const line = this.nextLine();
      if (COMMENT.test(line) || this.dialect.comment?.test(line)) {
        this.comments.add(line, this.line);
        continue;
      }
      let data = line.includes('#') ? line.replace(TRAILING_COMMENT, '') : line;
      if (data !== line) this.comments.add(line.slice(data.length), this.line);
      if (data.includes('"')) data = this.withQuotedLines(data);
      const unquoted = data.includes('"') ? data.replace(/"[^"]*"/g, 'q') : data;
      if (unquoted.includes('"')) throw this.error('a quote is not closed');
      this.delimiter = this.delimiterOf(unquoted);
      this.cells = cellsOf(data, this.delimiter);
      while (this.cells.at(-1) === '') this.cells.pop();
      if (this.cells.length > 0) return true;
    }
    this.cells = [];
    return false;
  }

  /** Treats a line of text above the numbers as a comment. */
  addTitle({ cells, place }: { readonly cells: readonly string[]; readonly place: Place }): void {
    this.comments.add(cells.join(' '), place.line);
  }

  assertCells(count: number, expected: string): void {
    if (this.cells.length !== count) throw this.unexpected(expected);
  }

  /** A cell's number, or NaN. */
  parse(cell: string): number {
    return parseCell(cell, this.delimiter, this.findDecimalCommas);
  }

  numberAt(column: number): number {
    const value = this.parse(this.cells[column] ?? '');
    if (Number.isFinite(value)) return value;
    throw this.error(`expected a plain, finite number, found ${quote(this.cells[column] ?? '')}`);
  }

  /** NumPy writes even a whole number with a point. */
  whole(column: number, what: string): number {
    const value = this.parse(this.cells[column] ?? '');
    if (Number.isInteger(value) && value >= 0 && value <= LARGEST_INDEX) return value + 0;
    throw this.error(`expected ${what}, found ${quote(this.cells[column] ?? '')}`);
  }

  /** A header's number of variables. */
  size(column: number, what: string): number {
    const size = this.whole(column, `the number of ${what}`);
    if (size === 0) throw this.error(`there are no ${what}`);
    return this.plausibleSize(size, what);
  }

  unexpected(expected: string): InputError {
    const found = this.cells.length > 0 ? quote(this.cells.join(' ')) : 'the end of the file; it may have been cut off';
    return this.error(`expected ${expected}, found ${found}`);
  }

  /** Reads on while a quoted cell is open, as it may hold line breaks. A title or a name has spaces for them. */
  private withQuotedLines(first: string): string {
    const lines = [first];
    const hasOddQuotes = (line: string): boolean => line.split('"').length % 2 === 0;
    let isOpen = hasOddQuotes(first);
    while (isOpen && !this.isAtEnd) {
      const line = this.nextLine();
      lines.push(line);
      isOpen = !hasOddQuotes(line);
    }
    // The fault of a quote that never closes is on the line where it opens.
    if (isOpen) this.line -= lines.length - 1;
    return lines.join(' ');
  }

  private delimiterOf(line: string): string {
    if (line.includes(';')) return ';';
    if (this.dialect.isTable && /\t/.test(line.trimEnd())) return '\t';
    if (line.includes('|')) return '|';
    // Where spaces separate the numbers, a comma is a decimal one.
    return line.includes(',') && !/\d\s+[-+.\d]/.test(line) ? ',' : ' ';
  }

  private readonly findDecimalCommas = (): boolean => {
    this.hasDecimalCommas ??= /^[^#%c\n]*\d,\d/m.test(this.text);
    return this.hasDecimalCommas;
  };
}
