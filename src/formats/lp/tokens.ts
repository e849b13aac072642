import { errorAt, quote, type InputError, type Place } from '../../base/input-error.js';
import type { Entries } from '../../problem/entries.js';
import { NameTable } from '../common/name-table.js';
import { isGurobiName, isWrittenByGurobi } from './gurobi-names.js';
import { keywordAt, type Section } from './keywords.js';
import { plainNumber, readPlainProducts } from './products.js';

type Operator = '+' | '-' | '*' | '^' | '[' | ']' | '/' | ':';
export type TokenKind = 'number' | 'name' | 'label' | 'section' | 'comparison' | 'implies' | 'eof' | Operator;

const [NEWLINE, SPACE, DOT, ZERO, NINE, COLON, OPEN, BACKSLASH] = [...'\n .09:[\\'].map((text) => text.charCodeAt(0));
const OPERATORS = Array.from(
  { length: 128 },
  (_, code) => [...'+-*^[]/:'].find((text) => text.charCodeAt(0) === code) as Operator | undefined,
);
const ENDS_NAME = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(code <= SPACE || '+-*^<>=:[]\\'.includes(String.fromCharCode(code))),
);
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const WORD = /\S+/y;
const COMPARISON = /<=|>=|=<|=>|==|[<>=]/y;
// Brackets that follow the start of a name belong to it, as in Gurobi's x[1,2].
const SUBSCRIPT = /\[[^\s[\]]*\]/y;

/** Walks an LP file one token at a time. The fields describe the current token. */
export class LpTokens {
  kind: TokenKind = 'eof';
  /** Of a number. */
  value = 0;
  section: Section = 'end';
  line = 1;
  /** That of the token before. */
  lastLine = 1;
  /** Where each name that only Gurobi allows first stands. */
  readonly gurobiNames = new Map<string, Place>();
  private start = 0;
  private end = 0;
  private position = 0;
  private lineStart = 0;
  private isFirstOnLine = true;
  private readonly names: NameTable;
  private readonly isGurobis: boolean;

  constructor(
    private readonly source: string,
    private readonly file: string,
  ) {
    this.names = new NameTable(source);
    this.isGurobis = isWrittenByGurobi(source);
    this.advance();
  }

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  /** Names are numbered in the order in which they are first asked about. */
  nameNumber(): number {
    return this.names.numberOf(this.start, this.end);
  }

  advance(): void {
    this.lastLine = this.line;
    this.skipSpace();
    this.start = this.position;
    this.kind = this.scan();
    if (this.isGurobis) this.widenToGurobiName();
    this.isFirstOnLine = false;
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
    return this.error(
      `expected ${expected}, found ${this.is('eof') ? 'the end of the file; it may have been cut off' : quote(this.text)}`,
    );
  }

  error(cause: string): InputError {
    return errorAt(this.place, cause);
  }

  private get place(): Place {
    return { file: this.file, line: this.line, column: this.start - this.lineStart + 1 };
  }

  /** Makes a name or a label of the whole word, if the token is only the start of it. */
  private widenToGurobiName(): void {
    const { source, start, end } = this;
    if (!this.isInWord(end) || this.isInWord(start - 1) || this.kind === 'section') return;
    const wordEnd = this.after(WORD, start);
    const isLabel = source.charCodeAt(wordEnd - 1) === COLON;
    if (!isGurobiName(source.slice(start, wordEnd))) return;
    this.kind = this.orLabel(wordEnd - Number(isLabel), 'name');
    if (this.kind === 'name' && !this.gurobiNames.has(this.text)) this.gurobiNames.set(this.text, this.place);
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
        const lineEnd = source.indexOf('\n', position);
        position = (lineEnd < 0 ? source.length : lineEnd) - 1;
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
    if (!keyword) return this.orLabel(this.scanName(), 'name');
    this.section = keyword.section;
    return this.endAt(start + keyword.length, 'section');
  }

  private scanNumber(): number {
    const end = this.after(NUMBER, this.start);
    this.value = plainNumber(this.source, this.start, end);
    return end;
  }

  private scanName(): number {
    const { source } = this;
    let end = this.start;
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

  /** Where the pattern ends if it matches here, or else here. */
  private after(pattern: RegExp, position: number): number {
    pattern.lastIndex = position;
    return pattern.test(this.source) ? pattern.lastIndex : position;
  }
}

function isDigit(code: number): boolean {
  return code >= ZERO && code <= NINE;
}
