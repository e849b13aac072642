export type Section = 'min' | 'max' | 'rows' | 'bounds' | 'binary' | 'general' | 'semi' | 'sos' | 'other' | 'end';

const SECTIONS: readonly (readonly [Section, string])[] = [
  ['min', 'minimi[sz]e|minimum|min'],
  ['max', 'maximi[sz]e|maximum|max'],
  ['rows', 'subject[ \\t]+to|such[ \\t]+that|s\\.t\\.?|st\\.?|lazy[ \\t]+constraints'],
  ['other', 'general[ \\t]+constraints?|user[ \\t]+cuts|pwlobj|pwl|scenario'],
  ['bounds', 'bounds?'],
  ['binary', 'binary|binaries|bin'],
  ['general', 'generals?|gen|integers?'],
  ['semi', 'semi-continuous|semis?'],
  ['sos', 'sos'],
  ['end', 'end'],
];
// A keyword followed by a colon, an operator or "free" is a name.
const KEYWORD = new RegExp(
  `(?:${SECTIONS.map(([, spellings]) => `(${spellings})`).join('|')})(?=\\s|\\\\|$)(?![ \\t]*(?:[:<>=*^]|free\\b))`,
  'iy',
);

/** The keyword that starts at this place, if one does. */
export function keywordAt(text: string, position: number): { section: Section; length: number } | undefined {
  KEYWORD.lastIndex = position;
  const found = KEYWORD.exec(text);
  if (!found) return undefined;
  return { section: SECTIONS[SECTIONS.findIndex((_, k) => found[k + 1] !== undefined)][0], length: found[0].length };
}
