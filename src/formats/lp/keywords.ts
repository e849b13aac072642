export type Section = 'min' | 'max' | 'rows' | 'bounds' | 'binary' | 'general' | 'semi' | 'sos' | 'other' | 'end';

const SECTIONS: readonly (readonly [Section, string])[] = [
  ['min', 'minimi[sz]e|minimum|min'],
  ['max', 'maximi[sz]e|maximum|max'],
  ['rows', 'subject[ \\t]+to|such[ \\t]+that|s\\.t\\.?|st\\.?|lazy[ \\t]+constraints'],
  ['other', 'general[ \\t]+constraints?|user[ \\t]+cuts|pwlobj|pwl|scenario'],
  ['bounds', 'bounds?'],
  ['binary', 'binary|binaries|bin'],
  ['general', 'generals?|gen|integers?|ints?'],
  ['semi', 'semi-continuous|semis?'],
  ['sos', 'sos'],
  ['end', 'end'],
];
const KEYWORD = new RegExp(`(?:${SECTIONS.map(([, spellings]) => `(${spellings})`).join('|')})(?=[\\s\\\\:]|$)`, 'iy');
/** The bit that makes a letter lower case. */
export const LOWER_CASE = 32;
/** The first letters of the keywords, which rule out most lines without running the pattern. */
const MAY_START = new Uint8Array(128);
for (const [, spellings] of SECTIONS)
  for (const spelling of spellings.split('|')) MAY_START[spelling.charCodeAt(0)] = 1;

export interface Keyword {
  readonly section: Section;
  readonly length: number;
}

/** The keyword that starts at this place, if one does. */
export function keywordAt(text: string, position: number): Keyword | undefined {
  if (!MAY_START[text.charCodeAt(position) | LOWER_CASE]) return undefined;
  KEYWORD.lastIndex = position;
  const found = KEYWORD.exec(text);
  if (!found) return undefined;
  return { section: SECTIONS[SECTIONS.findIndex((_, k) => found[k + 1] !== undefined)][0], length: found[0].length };
}

export function isList(section: Section): boolean {
  return section === 'binary' || section === 'general';
}

/** Where a sticky pattern ends if it matches here, or else here. */
export function endOfMatch(pattern: RegExp, text: string, position: number): number {
  pattern.lastIndex = position;
  return pattern.test(text) ? pattern.lastIndex : position;
}
