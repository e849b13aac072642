import { errorAt, quote, type Place } from '../../base/input-error.js';
import type { NameTable } from '../common/name-table.js';
import type { Doubts } from './doubts.js';
import { endOfMatch, isList, keywordAt, type Keyword, type Section } from './keywords.js';
import { NUMBER } from './spaced-names.js';

/** What the token before a keyword leaves room for: only a variable, a variable or a heading, or only a heading. */
export type Expected = 'variable' | 'start' | 'after-number' | 'heading';

/** A keyword that starts a line. */
interface Word extends Keyword {
  readonly text: string;
  readonly place: Place;
  readonly column: number;
  /** Where the next token starts. */
  readonly next: number;
  /** Whether its line has no other token. */
  readonly isAlone: boolean;
  /** Whether a variable of this name has been met. */
  readonly isKnown: boolean;
}

const GAP = /(?:\s+|\\.*)*/y;
const FIRST_WORD = /[^\s\\]+/y;
const FREE = /free(?!\S)/iy;
const SIGNED_BOUND = new RegExp(String.raw`[+-]\s*(?:${NUMBER}|inf(?:inity)?)\s*[<>=]`, 'iy');
const COMPARISON_OR_LINE = /[<>=]|\\.*|\n[^\S\n]*/g;
const LONGEST_ABBREVIATION = 4;

/**
 * Tells the headings of an LP file from variables that are named like them. In the objective, the rows and the bounds,
 * the tokens on either side settle that. In a list of names only the layout can.
 */
export class Headings {
  private current: Word | undefined;
  /** Where the section's last line of entries starts. */
  private entryColumn: number | undefined;
  /** Whether the file's first line of entries is indented. */
  private isIndented: boolean | undefined;
  /** The objective is known to have no comparison before this position. */
  private objectiveReach = 0;

  constructor(
    private readonly source: string,
    private readonly names: NameTable,
    private readonly doubts: Doubts,
  ) {}

  /** Call it for a keyword that starts a line. Says whether that is a heading. */
  accept(keyword: Keyword, start: number, place: Required<Place>, expected: Expected): boolean {
    const word = this.wordAt(keyword, start, place);
    if (this.isName(word, expected)) return false;
    this.current = word;
    this.entryColumn = undefined;
    return true;
  }

  /** Call it for a line that starts with no heading. Says whether it stands out of the section's entries as one would. */
  addEntry(column: number): boolean {
    const headingColumn = this.current?.column ?? 0;
    const standsOut = column <= headingColumn && column < (this.entryColumn ?? 0);
    this.isIndented ??= column > headingColumn;
    this.entryColumn = column;
    return standsOut;
  }

  private wordAt(keyword: Keyword, start: number, place: Required<Place>): Word {
    const { source } = this;
    const end = start + keyword.length;
    const next = this.after(GAP, end);
    const isAlone = next === source.length || source.slice(end, next).includes('\n');
    const isKnown = this.names.find(start, this.after(FIRST_WORD, start)) >= 0;
    return { ...keyword, text: source.slice(start, end), place, column: place.column, next, isAlone, isKnown };
  }

  private isName(word: Word, expected: Expected): boolean {
    const { current, source } = this;
    const following = source.charAt(word.next);
    if (following === ':' && !word.isAlone) return this.isLabel(word);
    if (!current || (word.section === 'end' && following === '' && !word.isKnown)) return false;
    if (isList(current.section)) return this.isListed(word, current);
    if (/[\s-]/.test(word.text) || following === '') return false;
    if (expected === 'variable' || '<>=*^]'.includes(following)) return true;
    if (current.section === 'bounds') return this.isFreed(word, current);
    if (expected === 'heading') return false;
    const hasSign = following === '+' || following === '-';
    if (current.section === 'rows') return hasSign && this.startsRow(word, current);
    if (current.section !== 'min' && current.section !== 'max') return false;
    if (!hasSign) return this.endsObjective(word, current, expected);
    return (word.section !== 'rows' && word.section !== 'bounds') || this.isInObjective(word.next);
  }

  /** Under a label "Bounds:", the bounds would be rows, and each variable would keep its lower bound of 0. */
  private isLabel(word: Word): true {
    const { source, current } = this;
    const isAlone = source.slice(word.next, this.after(GAP, word.next + 1)).includes('\n');
    if (word.section !== 'bounds' || !isAlone || word.column > (current?.column ?? 0)) return true;
    throw errorAt(word.place, `${quote(`${word.text}:`)} could start a section or a row; drop the colon, or indent it`);
  }

  /** Whether the keyword is a variable that is declared free, as in "gen free". */
  private isFreed(word: Word, current: Word): boolean {
    const end = this.after(FREE, word.next);
    if (word.isAlone || end === word.next) return false;
    // Only where "free" is a variable too could this start a list.
    if ((!isList(word.section) && word.section !== 'semi') || this.names.find(word.next, end) < 0) return true;
    const isDeeper = word.column > current.column;
    if (word.isKnown && (isDeeper || spellingStyleOf(word.text) !== spellingStyleOf(current.text))) return true;
    if (word.isKnown || isDeeper) throw errorAt(word.place, doubtAbout(word));
    return false;
  }

  /** Whether a keyword that a sign follows is the first variable of a row. */
  private startsRow(word: Word, current: Word): boolean {
    if (word.section === 'bounds') return this.after(SIGNED_BOUND, word.next) === word.next;
    return word.section !== 'rows' || !word.isAlone || word.isKnown || word.column > current.column;
  }

  /** Whether a keyword is the objective's last variable, and not the heading of an empty section. */
  private endsObjective(word: Word, current: Word, expected: Expected): boolean {
    const next = word.isAlone ? this.headingAt(word.next) : undefined;
    if (!next) return false;
    if (next === 'rows' && !/^lazy/i.test(this.source.slice(word.next, word.next + 4))) return true;
    const isDeeper = word.column > current.column;
    if (expected === 'start' && isDeeper && word.column > this.columnOf(word.next)) return true;
    if (isDeeper || !this.isIndented) this.doubts.refuseIfVariable(word.text, word.place, doubtAbout(word));
    return false;
  }

  /** Whether a heading comes before any comparison, so that what follows can be no row or bound. */
  private isInObjective(position: number): boolean {
    COMPARISON_OR_LINE.lastIndex = position;
    while (position >= this.objectiveReach) {
      const found = COMPARISON_OR_LINE.exec(this.source)?.[0] ?? '=';
      if ('<>='.includes(found)) return false;
      const { lastIndex } = COMPARISON_OR_LINE;
      if (found.startsWith('\n') && this.headingAt(lastIndex)) this.objectiveReach = lastIndex;
    }
    return true;
  }

  /**
   * Most programs indent the names in a list and not the headings. PuLP and JuMP indent neither, and then a variable
   * "gen" shows in that it is not capitalised or abbreviated like the heading "Binaries".
   */
  private isListed(word: Word, current: Word): boolean {
    const { entryColumn, source } = this;
    const { section, column, isAlone } = word;
    const isEmpty = entryColumn === undefined;
    const isAlike = spellingStyleOf(word.text) === spellingStyleOf(current.text);
    const isLast = word.next === source.length;
    if (column > current.column) {
      if (word.isKnown) return true;
      if (/[\s-]/.test(word.text) || (isAlone && isAlike && !isEmpty)) return false;
    } else {
      if (!word.isKnown || isLast) return false;
      if (['min', 'max', 'rows', 'end', current.section].includes(section) && !/\s/.test(word.text)) return true;
      const isAboveIndented = isAlone && column < this.columnOf(word.next);
      const isAmongIndented = isAboveIndented || column < (entryColumn ?? 0);
      if (!isAmongIndented && !isAlike) return true;
      const isHeading = isAmongIndented ? isAlike || (isAboveIndented && !isEmpty) : isEmpty && this.isIndented;
      if (isAlone && isHeading) return false;
    }
    throw errorAt(word.place, doubtAbout(word));
  }

  /** The section of a keyword at this position, unless an operator follows and makes it a variable. */
  private headingAt(position: number): Section | undefined {
    const keyword = keywordAt(this.source, position);
    const rest = keyword && this.source.slice(position + keyword.length, position + keyword.length + 40);
    return /^[ \t]*([:<>=*^+-]|free(?!\S))/i.test(rest ?? ':') ? undefined : keyword?.section;
  }

  private columnOf(position: number): number {
    return position - this.source.lastIndexOf('\n', position - 1);
  }

  private after(pattern: RegExp, position: number): number {
    return endOfMatch(pattern, this.source, position);
  }
}

function spellingStyleOf(keyword: string): string {
  const isUpper = (letter: string): boolean => letter === letter.toUpperCase();
  return [isUpper(keyword[0]), isUpper(keyword[1]), keyword.length <= LONGEST_ABBREVIATION].join();
}

function doubtAbout({ text }: Word): string {
  return `${quote(text)} could be a variable or the heading of a section; rename the variable, or indent every line but the headings`;
}
