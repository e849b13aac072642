import { dsvFormat } from 'd3-dsv';
import { errorAt, quote, type InputError } from '../input-error.js';
import { parseDecimal } from './decimal.js';

/** Spaces come last, as the cells of the others may hold them. */
const DELIMITERS = [',', ';', '\t', '|', ' '];
/** A spreadsheet's errors, such as #DIV/0!, are values that went wrong. */
const COMMENT = /^#(?!N\/A$|[A-Z/0]+[!?]$)/;
const MAX_LINES_ABOVE_HEADER = 200;

/** One record. It spans several lines of the file if a quoted cell has line breaks. */
export interface Line {
  /** The line of the file on which it starts, counted from 1. */
  readonly number: number;
  readonly cells: readonly string[];
}

/** A user's table, delimited by commas, semicolons, tabs, bars or spaces, with anything above its header. */
export class Table {
  private hasDecimalCommas?: boolean;
  private dataLines?: readonly Line[];

  private constructor(
    readonly file: string,
    private readonly delimiter: string,
    readonly above: readonly Line[],
    readonly header: Line,
    /** With blank lines and comments. */
    readonly below: readonly Line[],
  ) {}

  /** The header is the first line that `isHeader` accepts. */
  static find(
    text: string,
    file: string,
    isHeader: (cells: readonly string[]) => boolean,
    delimiters: readonly string[] = DELIMITERS,
  ): Table | undefined {
    const head = text.split('\n', MAX_LINES_ABOVE_HEADER);
    for (const delimiter of delimiters) {
      const top = linesOf(head.join('\n'), delimiter);
      const index = top.findIndex(({ cells }) => isHeader(cells.map(inOneLine)));
      if (index < 0) continue;
      const { number, cells } = top[index];
      const own = commentedHeader(head.slice(number - 1), delimiter) ?? { titles: cells.map(inOneLine), delimiter };
      const below = linesOf(text, own.delimiter).filter((line) => line.number > number);
      return new Table(file, own.delimiter, top.slice(0, index), { number, cells: own.titles }, below);
    }
    return undefined;
  }

  get titles(): readonly string[] {
    return this.header.cells;
  }

  /** Without blank lines, comments and repeats of the header. */
  get lines(): readonly Line[] {
    const { titles } = this;
    this.dataLines ??= this.below.filter((line) => {
      const { cells } = line;
      if (cells.every((cell) => cell === '') || COMMENT.test(cells[0])) return false;
      // A decimal comma in a table that is delimited by commas shows in this way.
      if (cells.slice(titles.length).some(Boolean)) throw this.error(line, 'the line has more cells than the header');
      return !cells.every((cell, column) => inOneLine(cell) === titles[column]);
    });
    return this.dataLines;
  }

  /** The lines that follow a blank line or a repeat of the header. */
  get blockStarts(): Line[] {
    const data = new Set(this.lines);
    const uncommented = this.below.filter(({ cells }) => !COMMENT.test(cells[0]));
    return uncommented.filter((line, k) => data.has(line) && !data.has(uncommented[k - 1]));
  }

  /** The same table with only the first so many lines below its header. */
  cutAfter(count: number): Table {
    return new Table(this.file, this.delimiter, this.above, this.header, this.below.slice(0, count));
  }

  /** A cell's number, or NaN. */
  parse(cell: string): number {
    return parseCell(cell, this.delimiter, () => {
      this.hasDecimalCommas ??= this.below.some(({ cells }) => cells.some((each) => /^[-+−]?\d+,\d+$/.test(each)));
      return this.hasDecimalCommas;
    });
  }

  /** `cell` stands in for the line's own, as when a percent sign was taken off that. */
  number(line: Line, column: number, cell = line.cells[column] ?? ''): number {
    const value = this.parse(cell);
    if (Number.isFinite(value)) return value;
    throw this.error(line, `expected a plain number for ${this.titles[column]}, found ${quote(cell)}`);
  }

  error({ number: line }: Line, cause: string): InputError {
    return errorAt({ file: this.file, line }, cause);
  }
}

/** A cell's number, or NaN. */
export function parseCell(cell: string, delimiter: string, hasDecimalCommas: () => boolean): number {
  if (/^-?\d+$/.test(cell)) return Number(cell);
  // Beside decimal commas, "1.234" is likely a thousand and more.
  if (delimiter !== ',' && /^[-+−]?[1-9]\d{0,2}\.\d{3}$/.test(cell) && hasDecimalCommas()) return NaN;
  // Between tabs or spaces, "1,234" could be a thousand and more.
  const isDecimalComma = delimiter === ';' || (delimiter !== ',' && !/^[-+−]?[1-9]\d{0,2},\d{3}$/.test(cell));
  return parseDecimal((isDecimalComma ? cell.replace(',', '.') : cell).replace('−', '-'));
}

/** A title without its case, spaces and punctuation. */
export function plainTitle(cell: string): string {
  return cell.toLowerCase().replace(/[\s_#-]/g, '');
}

/** The cells of one record. */
export function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === ' ') return line.trim().split(/\s+/);
  return line.includes('"') ? [...linesOf(line, delimiter)[0].cells] : line.split(delimiter).map((cell) => cell.trim());
}

function linesOf(text: string, delimiter: string): Line[] {
  if (delimiter === ' ') return text.split('\n').map((line, k) => ({ number: k + 1, cells: cellsOf(line, ' ') }));
  let next = 1;
  return dsvFormat(delimiter).parseRows(`${withStrictQuotes(text, delimiter)}\n`, (cells) => {
    const number = next++;
    for (const cell of cells) if (cell.includes('\n')) next += cell.split('\n').length - 1;
    return { number, cells: cells.map((cell) => cell.trim()) };
  });
}

/**
 * Drops the spaces around a quoted cell, and a quote that opens a cell which none closes. The parser trusts its input,
 * and would take the lines after such a quote for one cell.
 */
function withStrictQuotes(text: string, delimiter: string): string {
  const space = `[^\\S\n${delimiter}]*`;
  const inCell = `[^\n${delimiter}]`;
  const opening = `(?<!${inCell})${space}(?:("[^"]*(?:""[^"]*)*")${space}(?!${inCell})|"[" ]*)`;
  return text.includes('"') ? text.replace(new RegExp(opening, 'g'), '$1') : text;
}

/** A spreadsheet's title may be wrapped, as with its unit on a second line. */
function inOneLine(title: string): string {
  return title.includes('\n') ? title.replace(/\s+/g, ' ') : title;
}

/** NumPy writes the header as a comment. Its # is no column, and the data may have another delimiter. */
function commentedHeader(
  [header, ...rest]: readonly string[],
  own: string,
): { titles: string[]; delimiter: string } | undefined {
  const first = rest.find((line) => /^\s*[^#\s]/.test(line));
  if (!header.startsWith('#') || first === undefined) return undefined;
  const titles = cellsOf(header.replace(/^#+/, ''), own);
  const delimiter = [own, ...DELIMITERS].find((each) => cellsOf(first, each).length === titles.length);
  return delimiter === undefined ? undefined : { titles, delimiter };
}
