import { quote, type InputError } from '../../base/input-error.js';
import { Lines } from '../common/lines.js';

/** Where the six fields of the fixed format start and end. */
export const FIXED_FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
] as const;

const SECTIONS = new Set(
  `NAME OBJSENSE OBJSENS OBJNAME ROWS LAZYCONS USERCUTS COLUMNS RHS RANGES BOUNDS QUADOBJ QMATRIX QSECTION QCMATRIX
   SOS SETS INDICATORS GENCONS PWLOBJ PWLNAM PWLCON CSECTION SCENARIOS ENDATA`.split(/\s+/),
);

/** Walks the lines of an MPS file. The fields describe the current line. */
export class MpsLines extends Lines {
  /** Without those that are empty. */
  fields: string[] = [];
  /** The section that this line starts, if it starts one. */
  heading: string | undefined;
  readonly isByPyomo = /^\s*\* Source: +Pyomo MPS Writer/.test(this.text);
  readonly isByPulp = /^\s*\*SENSE:/.test(this.text);

  /** Only in the fixed format may a name hold spaces. */
  constructor(
    text: string,
    file: string,
    private readonly isFixed: boolean,
  ) {
    super(text, file);
  }

  /** False at the end of the file. `isData` is asked about a line that could be a heading. */
  advance(isData: (words: readonly string[]) => boolean): boolean {
    while (!this.isAtEnd) {
      const line = this.nextLine();
      const words = line.match(/\S+/g);
      if (!words) continue;
      if (line.startsWith('*')) {
        this.comments.add(line, this.line);
        continue;
      }
      const isIndented = !line.startsWith(words[0]);
      const keyword = words.length === 1 || !isIndented ? words[0].toUpperCase() : '';
      // Some writers indent nothing.
      this.heading = SECTIONS.has(keyword) && !isData(words) ? keyword : undefined;
      if (this.heading) this.fields = words.length > 1 ? [line.trim().slice(keyword.length).trim()] : [];
      else this.fields = this.isFixed && words.length > 1 ? this.fixedFields(line) : words;
      return true;
    }
    return false;
  }

  unexpected(expected: string): InputError {
    const isLast = !/\S/.test(this.text.slice(this.position, this.position + 100));
    const ending = isLast ? '; the file may have been cut off' : '';
    return this.error(`expected ${expected}, found ${quote(this.fields.join(' '))}${ending}`);
  }

  private fixedFields(line: string): string[] {
    const gaps = FIXED_FIELDS.map(([start], k) => line.slice(FIXED_FIELDS[k - 1]?.[1] ?? 0, start)).join('');
    if (gaps.trim() || /\S/.test(line[61] ?? '')) return line.match(/\S+/g) ?? [];
    return FIXED_FIELDS.map(([start, end]) => line.slice(start, end).trim()).filter(Boolean);
  }
}
