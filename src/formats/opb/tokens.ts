import { errorAt, quote, type InputError, type Place } from '../../base/input-error.js';
import { Comments } from '../common/comments.js';
import { lineAt } from '../common/lines.js';

const KINDS = {
  sense: /(?:min|max)[ \t]*:/,
  number: /[+-]?[ \t]*(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?(?![\d.])/,
  literal: /(?:\*[ \t]*)?~?[\p{L}_][\p{L}\d_.,#()[\]{}]*/u,
  comparison: /[<>]=|=|≤|≥/,
  end: /;/,
  other: /[^\s;]+/,
};

type TokenKind = keyof typeof KINDS | 'eof';

const NAMES = Object.keys(KINDS) as TokenKind[];
const TOKEN = new RegExp(
  Object.values(KINDS)
    .map(({ source }) => `(${source})`)
    .join('|'),
  'iuy',
);
const SPACE = /[^\S\n]*/y;

/** Walks an OPB file one token at a time. The fields describe the current token. */
export class OpbTokens {
  kind: TokenKind = 'eof';
  text = '';
  readonly comments: Comments;
  private line = 1;
  private lineStart = 0;
  private start = 0;

  constructor(
    private readonly source: string,
    private readonly file: string,
  ) {
    this.comments = new Comments(file);
    this.advance();
  }

  get place(): Place {
    return { file: this.file, line: this.line, column: this.start - this.lineStart + 1 };
  }

  is(kind: TokenKind): boolean {
    return this.kind === kind;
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
    return errorAt(this.place, `expected ${expected}, found ${found}`);
  }

  private advance(): void {
    this.start = this.nextStart(this.start + this.text.length);
    TOKEN.lastIndex = this.start;
    const found = TOKEN.exec(this.source);
    this.kind = found ? NAMES[NAMES.findIndex((_, k) => found[k + 1] !== undefined)] : 'eof';
    this.text = found?.[0] ?? '';
  }

  /** A star starts a comment at the start of a line or after a semicolon. Elsewhere it is the product sign of 2005. */
  private nextStart(from: number): number {
    const { source } = this;
    let mayComment = from === 0 || this.is('end');
    for (let position = from; ;) {
      SPACE.lastIndex = position;
      SPACE.test(source);
      position = SPACE.lastIndex;
      if (source[position] !== '\n' && !(mayComment && source[position] === '*')) return position;
      if (source[position] === '*') this.comments.add(lineAt(source, position), this.line);
      position = source.indexOf('\n', position) + 1;
      if (position === 0) return source.length;
      this.line++;
      this.lineStart = position;
      mayComment = true;
    }
  }
}
