// These programs put spaces between all tokens, and write names that the usual rules would cut up: ship_Metz-Lyon, 2nd.

export interface SpacingWriter {
  readonly title: string;
  /** How its files start. */
  readonly signature: RegExp;
  /** The words that it could mean as one name. */
  readonly names: RegExp;
  /** Whether it leaves out a coefficient of 1, so that a name can stand where a constant could. */
  readonly omitsOnes?: boolean;
}

export const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;

/** Only the model's name and signature stand above the line that gives a writer away. */
const HEADER_LENGTH = 2000;
/** The words that are several tokens there too. A colon within a word is in no name. */
const TOKENS = new RegExp(
  String.raw`^(?:[+-]?(?:${NUMBER}|inf|infinity)|\^2|\]/2|/2|[+-]\[|multi-objectives|semi-continuous|.*:.+)$`,
  'i',
);
const DIGIT_FIRST = /^[\d.][^-+<>=*^[\]]*$/;

const WRITERS: readonly SpacingWriter[] = [
  { title: 'Gurobi', signature: /^\s*\\\sLP\sformat\W+for\smodel\sbrowsing/m, names: /./, omitsOnes: true },
  { title: 'SCIP', signature: /^\s*\\\sSCIP\sSTATISTICS/, names: /./ },
  { title: 'HiGHS', signature: /^\s*\\\sFile\swritten\sby\sHiGHS/, names: /./ },
  { title: 'Pyomo', signature: /^\s*\\\*\sSource\sPyomo/, names: DIGIT_FIRST },
  { title: 'PuLP', signature: /^\\\* \S+ \*\\\nM(in|ax)imize\n\S+: /, names: DIGIT_FIRST, omitsOnes: true },
];

export function spacingWriterOf(text: string): SpacingWriter | undefined {
  const header = text.slice(0, HEADER_LENGTH);
  return WRITERS.find(({ signature }) => signature.test(header));
}

/** Of a word that the usual rules would cut into several tokens, how much is one name or label. 0 if none of it. */
export function nameLengthIn(word: string, { title, names }: SpacingWriter): number {
  if (TOKENS.test(word) || !names.test(word)) return 0;
  // Only Gurobi puts a space before the power.
  const ending = title !== 'Gurobi' && word.endsWith('^2') ? 2 : Number(word.endsWith(':'));
  return word.length - ending;
}
