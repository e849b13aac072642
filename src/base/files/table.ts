import { dsvFormat } from 'd3-dsv';
import { errorAt, quote, type InputError } from '../input-error.js';
import { parseDecimal } from './decimal.js';

/** Spaces come last, as the cells of the others may hold them. */
const DELIMITERS = [',', ';', '\t', '|', ' '];
/** A spreadsheet's errors, such as #DIV/0!, are values that went wrong. */
const COMMENT = /^#(?!N\/A$|[A-Z/0]+[!?]$)/;
const MAX_LINES_ABOVE_HEADER = 200;

export interface Line {
  /** Counted from 1. */
  readonly number: number;
  readonly cells: readonly string[];
}

/** A user's table, parted by commas, semicolons, tabs or spaces, with anything above its header. */
export class Table {
  private hasDecimalCommas?: boolean;
  private dataLines?: readonly Line[];

  private constructor(
    readonly file: string,
    private readonly delimiter: string,
    readonly above: readonly Line[],
    readonly header: Line,
    private readonly below: readonly Line[],
  ) {}

  /** The header is the first line that `isHeader` accepts. */
  static find(text: string, file: string, isHeader: (cells: readonly string[]) => boolean): Table | undefined {
    const texts = text.split('\n');
    for (const delimiter of DELIMITERS) {
      const index = texts.slice(0, MAX_LINES_ABOVE_HEADER).findIndex((line) => isHeader(cellsOf(line, delimiter)));
      if (index < 0) continue;
      const above = texts.slice(0, index).map((each, k) => ({ number: k + 1, cells: cellsOf(each, delimiter) }));
      const rest = texts.slice(index + 1);
      const { titles, parting } = underHeader(texts[index], delimiter, rest);
      const below = rest.map((each, k) => ({ number: index + k + 2, cells: cellsOf(each, parting) }));
      return new Table(file, parting, above, { number: index + 1, cells: titles }, below);
    }
    return undefined;
  }

  /** Without blank lines, comments and repeats of the header. */
  get lines(): readonly Line[] {
    const { cells: titles } = this.header;
    this.dataLines ??= this.below.filter((line) => {
      const { cells } = line;
      if (cells.every((cell) => cell === '') || COMMENT.test(cells[0])) return false;
      // A decimal comma in a table parted by commas shows in this way.
      if (cells.slice(titles.length).some(Boolean)) throw this.error(line, 'the line has more cells than the header');
      return !cells.every((cell, column) => cell === titles[column]);
    });
    return this.dataLines;
  }

  /** The same lines, in the runs that blank lines and repeats of the header part. */
  get blocks(): Line[][] {
    const blocks: Line[][] = [];
    let last = -1;
    for (const line of this.lines) {
      const skipped = this.below.slice(Math.max(0, last - this.header.number), line.number - this.header.number - 1);
      if (last < 0 || skipped.some(({ cells }) => !COMMENT.test(cells[0]))) blocks.push([]);
      blocks[blocks.length - 1].push(line);
      last = line.number;
    }
    return blocks;
  }

  /** The lines just under the header, as they stand. */
  subheading(depth: number): Line | undefined {
    return this.below.at(depth - 1);
  }

  /** A cell's number, or NaN. */
  parse(cell: string): number {
    return parseCell(cell, this.delimiter, () => {
      this.hasDecimalCommas ??= this.below.some(({ cells }) => cells.some((each) => /^[-+−]?\d+,\d+$/.test(each)));
      return this.hasDecimalCommas;
    });
  }

  number(line: Line, column: number): number {
    const value = this.parse(line.cells[column] ?? '');
    if (Number.isFinite(value)) return value;
    throw this.error(
      line,
      `expected a plain number for ${this.header.cells[column]}, found ${quote(line.cells[column] ?? '')}`,
    );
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

/** A header that is a comment, as NumPy writes it, may be parted otherwise than the lines, and its # is no column. */
function underHeader(
  header: string,
  delimiter: string,
  rest: readonly string[],
): { titles: string[]; parting: string } {
  const titles = cellsOf(header, delimiter);
  const first = rest.find((line) => /^\s*[^#\s]/.test(line));
  if (!header.startsWith('#') || first === undefined) return { titles, parting: delimiter };
  const bare = cellsOf(header.replace(/^#+/, ''), delimiter);
  const parting = [delimiter, ...DELIMITERS].find((each) => cellsOf(first, each).length === bare.length);
  return parting === undefined ? { titles, parting: delimiter } : { titles: bare, parting };
}

export function cellsOf(line: string, delimiter: string): string[] {
  if (delimiter === ' ') return line.trim().split(/\s+/);
  const cells = line.includes('"') ? (dsvFormat(delimiter).parseRows(line)[0] ?? ['']) : line.split(delimiter);
  return cells.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
}
