import { errorAt, quote, type InputError } from '../files/input-error.js';

export type Section = 'min' | 'max' | 'rows' | 'bounds' | 'binary' | 'general' | 'semi' | 'sos' | 'other' | 'end';
export type TokenKind = 'number' | 'name' | 'label' | 'section' | 'comparison' | 'implies' | 'symbol' | 'eof';

const SECTIONS: readonly (readonly [Section, string])[] = [
  ['min', 'minimi[sz]e|minimum|min'],
  ['max', 'maximi[sz]e|maximum|max'],
  ['rows', 'subject[ \\t]+to|such[ \\t]+that|s\\.t\\.?|st\\.?|lazy[ \\t]+constraints'],
  ['other', 'general[ \\t]+constraints|user[ \\t]+cuts|pwlobj'],
  ['bounds', 'bounds?'],
  ['binary', 'binary|binaries|bin'],
  ['general', 'generals?|gen|integers?'],
  ['semi', 'semi-continuous|semis?'],
  ['sos', 'sos'],
  ['end', 'end'],
];
// A keyword followed by a colon or a comparison is a name.
const KEYWORD = new RegExp(
  `(?:${SECTIONS.map(([, spellings]) => `(${spellings})`).join('|')})(?=\\s|\\\\|$)(?![ \\t]*[:<>=*^])`,
  'iy',
);
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
// Brackets that follow the start of a name belong to it, as in Gurobi's x[1,2].
const NAME = /[^\s+\-*^<>=:[\]\\/](?:[^\s+\-*^<>=:[\]\\]+|\[[^\s[\]]*\])*/y;
const COMPARISON = /<=|>=|=<|=>|==|[<>=]/y;
const COLON = /[ \t]*:/y;

/** Walks an LP file one token at a time. The fields describe the current token. */
export class LpTokens {
  kind: TokenKind = 'eof';
  text = '';
  section: Section = 'end';
  line = 1;
  private start = 0;
  private position = 0;
  private lineStart = 0;
  private isFirstOnLine = true;

  constructor(
    private readonly source: string,
    private readonly file: string,
  ) {
    this.advance();
  }

  advance(): void {
    this.skipSpace();
    this.start = this.position;
    this.kind = this.scan();
    this.isFirstOnLine = false;
  }

  is(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  /** Steps over the symbol if it is next. */
  accept(symbol: string): boolean {
    if (this.kind !== 'symbol' || this.text !== symbol) return false;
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
    return this.error(`expected ${expected}, found ${this.is('eof') ? 'the end of the file' : quote(this.text)}`);
  }

  error(cause: string): InputError {
    return errorAt({ file: this.file, line: this.line, column: this.start - this.lineStart + 1 }, cause);
  }

  private skipSpace(): void {
    const { source } = this;
    for (; this.position < source.length; this.position++) {
      const code = source.charCodeAt(this.position);
      if (code === 0x0a) {
        this.line++;
        this.lineStart = this.position + 1;
        this.isFirstOnLine = true;
      } else if (code === 0x5c) {
        const lineEnd = source.indexOf('\n', this.position);
        this.position = (lineEnd < 0 ? source.length : lineEnd) - 1;
      } else if (code > 0x20 && (code < 0x80 || !/\s/.test(source[this.position]))) return;
    }
  }

  private scan(): TokenKind {
    if (this.position >= this.source.length) return 'eof';
    const character = this.source[this.position];
    if (character === '-' && this.source[this.position + 1] === '>') return this.consume(2, 'implies');
    if ('+-*^[]/:'.includes(character)) return this.consume(1, 'symbol');
    if ('<>='.includes(character) && this.match(COMPARISON)) return 'comparison';
    if (this.isFirstOnLine && this.matchKeyword()) return 'section';
    const kind = character <= '9' && this.match(NUMBER) ? 'number' : this.match(NAME) && 'name';
    if (!kind) return this.consume(1, 'symbol');
    COLON.lastIndex = this.position;
    if (!COLON.test(this.source)) return kind;
    this.position = COLON.lastIndex;
    return 'label';
  }

  private matchKeyword(): boolean {
    KEYWORD.lastIndex = this.position;
    const found = KEYWORD.exec(this.source);
    if (!found) return false;
    this.section = SECTIONS[SECTIONS.findIndex((_, k) => found[k + 1] !== undefined)][0];
    this.consume(found[0].length, 'section');
    return true;
  }

  private match(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    if (!pattern.test(this.source)) return false;
    this.text = this.source.slice(this.position, pattern.lastIndex);
    this.position = pattern.lastIndex;
    return true;
  }

  private consume(length: number, kind: TokenKind): TokenKind {
    this.text = this.source.slice(this.position, this.position + length);
    this.position += length;
    return kind;
  }
}
