import { errorAt, quote, type InputError, type Place } from '../../base/input-error.js';
import type { Entries } from '../../problem/algebra/entries.js';
import { Comments } from '../common/comments.js';
import { lineAt } from '../common/lines.js';
import { NameTable } from '../common/name-table.js';
import { Doubts } from './doubts.js';
import { Headings, type Expected } from './headings.js';
import { endOfMatch, keywordAt, LOWER_CASE, type Section } from './keywords.js';
import { plainNumber, readPlainProducts } from './products.js';
import { nameLengthIn, spacingWriterOf, type SpacingWriter } from './spaced-names.js';

type Operator = '+' | '-' | '*' | '^' | '[' | ']' | '/' | ':';
type TokenKind = 'number' | 'name' | 'label' | 'section' | 'comparison' | 'implies' | 'eof' | Operator;

const [NEWLINE, SPACE, DOT, ZERO, NINE, COLON, OPEN, BACKSLASH, LETTER_E] = [...'\n .09:[\\e'].map((text) =>
  text.charCodeAt(0),
);
const OPERATORS = Array.from(
  { length: 128 },
  (_, code) => [...'+-*^[]/:'].find((text) => text.charCodeAt(0) === code) as Operator | undefined,
);
const ENDS_NAME = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(code <= SPACE || '+-*^<>=:[]\\'.includes(String.fromCharCode(code))),
);
const EXPONENT = /[eE][+-]?\d+/y;
const WORD = /\S+/y;
const COMPARISON = /<=|>=|=<|=>|==|[<>=]/y;
// Brackets that follow the start of a name belong to it, as in Gurobi's x[1,2].
const SUBSCRIPT = /\[[^\s[\]]*\]/y;
const EXPECTED_AFTER: Partial<Record<TokenKind, Expected>> = {
  '+': 'variable',
  '-': 'variable',
  '*': 'variable',
  '[': 'variable',
  comparison: 'variable',
  section: 'start',
  label: 'start',
  number: 'after-number',
};

/** Walks an LP file one token at a time. The fields describe the current token. */
export class LpTokens {
  kind: TokenKind = 'eof';
  /** The value of a number token. */
  value = 0;
  section: Section = 'end';
  line = 1;
  /** The line of the previous token. */
  lastLine = 1;
  /** Whether the token starts its line further left than the entries above it, as a heading would. */
  standsOut = false;
  readonly writer: SpacingWriter | undefined;
  readonly comments: Comments;
  readonly doubts = new Doubts();
  private start = 0;
  private end = 0;
  /** Where a number's exponent starts, or its end if it has none. */
  private exponentStart = 0;
  private position = 0;
  private lineStart = 0;
  private isFirstOnLine = true;
  private readonly names: NameTable;
  private readonly headings: Headings;

  constructor(
    readonly source: string,
    readonly file: string,
  ) {
    this.names = new NameTable(source);
    this.headings = new Headings(source, this.names, this.doubts);
    this.comments = new Comments(file);
    this.writer = spacingWriterOf(source);
    this.advance();
  }

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  /** Names are numbered in the order in which they are first asked about. */
  nameNumber(): number {
    return this.names.numberOf(this.start, this.end);
  }

  /** Whether a sticky pattern matches after the token, on its line. */
  isBefore(pattern: RegExp): boolean {
    return this.after(pattern, this.position) > this.position;
  }

  advance(): void {
    this.lastLine = this.line;
    this.skipSpace();
    this.start = this.position;
    const { isFirstOnLine, writer } = this;
    const hasCoefficient = this.kind === 'number' && !isFirstOnLine;
    this.kind = this.scan();
    if (writer && this.source.charCodeAt(this.end) > SPACE) this.widenName(writer, hasCoefficient);
    this.standsOut = isFirstOnLine && this.kind !== 'section' && this.headings.addEntry(this.column);
    this.isFirstOnLine = false;
  }

  /** Call it on a coefficient or a constant. In "3e1 + x" and "4e+2f", the e may have been meant as part of a name. */
  doubtExponent(): void {
    const { source, exponentStart: at, end } = this;
    if (at === end) return;
    const name = source.slice(at, this.endOfName(at));
    const isBeforeName = this.endOfName(this.position) > this.position;
    // Programs write "1e+06 x", "1.0e6 x" and a constant "1e+06", whatever their variables are called.
    if (isBeforeName ? this.position > end : name.length === 1) return;
    const fix = `put a space before ${name}, or write the number without an exponent`;
    const cause = `${quote(this.text)} could be a number or a multiple of ${name}; ${fix}`;
    this.doubts.refuseIfVariable(name, this.place, cause);
  }

  /** Steps over as many products of the commonest spelling as start here. */
  takePlainProducts(products: Entries): void {
    const { source, start } = this;
    const end = readPlainProducts(source, start, this.names, products);
    if (end === start) return;
    const taken = source.slice(start, end);
    for (let at = taken.indexOf('\n'); at >= 0; at = taken.indexOf('\n', at + 1)) {
      this.line++;
      this.lineStart = start + at + 1;
    }
    this.position = end;
    this.advance();
  }

  is(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  /** Steps over the operator if it is next. */
  accept(operator: Operator): boolean {
    if (this.kind !== operator) return false;
    this.advance();
    return true;
  }

  /** Steps over a token that must be of this kind, and gives its text. */
  take(kind: TokenKind, expected: string): string {
    if (this.kind !== kind) throw this.unexpected(expected);
    const { text } = this;
    this.advance();
    return text;
  }

  unexpected(expected: string): InputError {
    const found = this.is('eof') ? 'the end of the file; it may have been cut off' : quote(this.text);
    const hint = this.is('number') && this.writer ? '; if that is a variable, rename it or use an MPS file' : '';
    return this.error(`expected ${expected}, found ${found}${hint}`);
  }

  error(cause: string): InputError {
    return errorAt(this.place, cause);
  }

  get place(): Required<Place> {
    return { file: this.file, line: this.line, column: this.column };
  }

  private get column(): number {
    return this.start - this.lineStart + 1;
  }

  /** Makes a name or a label of the whole word, if the token is only the start of it. */
  private widenName(writer: SpacingWriter, hasCoefficient: boolean): void {
    const { source, start, end } = this;
    // A program that writes every coefficient starts every term as in "+3 x".
    if (!writer.omitsOnes && (this.is('+') || this.is('-')) && isDigit(source.charCodeAt(end))) return;
    if (!this.isInWord(end + Number(this.is('label'))) || this.isInWord(start - 1) || this.is('section')) return;
    const nameEnd = start + nameLengthIn(source.slice(start, this.after(WORD, start)), writer);
    if (nameEnd <= end) return;
    this.kind = this.orLabel(nameEnd, 'name');
    if (this.kind === 'name') this.doubts.addName(this.text, this.place, hasCoefficient, writer.title);
  }

  private isInWord(position: number): boolean {
    const code = this.source.charCodeAt(position);
    return code > SPACE && (code < 128 || !/\s/.test(this.source[position]));
  }

  private skipSpace(): void {
    const { source } = this;
    let { position } = this;
    for (; position < source.length; position++) {
      const code = source.charCodeAt(position);
      if (code === NEWLINE) {
        this.line++;
        this.lineStart = position + 1;
        this.isFirstOnLine = true;
      } else if (code === BACKSLASH) {
        const comment = lineAt(source, position);
        this.comments.add(comment, this.line);
        position += comment.length - 1;
      } else if (code > SPACE && (code < 128 || !/\s/.test(source[position]))) break;
    }
    this.position = position;
  }

  private scan(): TokenKind {
    const { source, start } = this;
    if (start >= source.length) return this.endAt(start, 'eof');
    const code = source.charCodeAt(start);
    const operator = code < 128 ? OPERATORS[code] : undefined;
    if (operator === '-' && source[start + 1] === '>') return this.endAt(start + 2, 'implies');
    if (operator) return this.endAt(start + 1, operator);
    if (code < 128 && ENDS_NAME[code]) return this.endAt(this.after(COMPARISON, start), 'comparison');
    if (isDigit(code) || (code === DOT && isDigit(source.charCodeAt(start + 1))))
      return this.orLabel(this.scanNumber(), 'number');
    const keyword = this.isFirstOnLine && keywordAt(source, start);
    if (!keyword || !this.headings.accept(keyword, start, this.place, EXPECTED_AFTER[this.kind] ?? 'heading'))
      return this.orLabel(this.endOfName(start), 'name');
    this.section = keyword.section;
    return this.endAt(start + keyword.length, 'section');
  }

  private scanNumber(): number {
    const { source, start } = this;
    let end = this.endOfDigits(start);
    if (source.charCodeAt(end) === DOT) end = this.endOfDigits(end + 1);
    this.exponentStart = end;
    if ((source.charCodeAt(end) | LOWER_CASE) === LETTER_E) end = this.after(EXPONENT, end);
    this.value = plainNumber(source, start, end);
    return end;
  }

  private endOfDigits(start: number): number {
    let end = start;
    while (isDigit(this.source.charCodeAt(end))) end++;
    return end;
  }

  private endOfName(start: number): number {
    const { source } = this;
    let end = start;
    while (end < source.length) {
      const code = source.charCodeAt(end);
      if (code < 128 ? !ENDS_NAME[code] : !/\s/.test(source[end])) end++;
      else if (code === OPEN && this.after(SUBSCRIPT, end) > end) end = SUBSCRIPT.lastIndex;
      else break;
    }
    return end;
  }

  private orLabel(end: number, kind: TokenKind): TokenKind {
    const { source } = this;
    let next = end;
    while (next < source.length && source.charCodeAt(next) <= SPACE && source.charCodeAt(next) !== NEWLINE) next++;
    const isLabel = next < source.length && source.charCodeAt(next) === COLON;
    this.end = end;
    this.position = isLabel ? next + 1 : next;
    return isLabel ? 'label' : kind;
  }

  private endAt(end: number, kind: TokenKind): TokenKind {
    this.end = end;
    this.position = end;
    return kind;
  }

  private after(pattern: RegExp, position: number): number {
    return endOfMatch(pattern, this.source, position);
  }
}

function isDigit(code: number): boolean {
  return code >= ZERO && code <= NINE;
}
