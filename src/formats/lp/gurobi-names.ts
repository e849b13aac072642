import { errorAt, quote, type Place } from '../../base/input-error.js';

// Gurobi puts spaces between all tokens, and lets a name hold operators or start with a digit: ship_Metz-Lyon, 2nd.

const HEADER = /^\s*\\\sLP\sformat\W+for\smodel\sbrowsing/m;
/** Only the model's name and signature stand above it. */
const HEADER_LENGTH = 2000;
const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
/** The words that are several tokens there too. A colon within a word is in no name. */
const TOKENS = new RegExp(
  String.raw`^(?:[+-]?(?:${NUMBER}|inf|infinity)|\^2|\]/2|/2|[+-]\[|multi-objectives|semi-continuous|.*:.+)$`,
  'i',
);
const BETWEEN_NAMES = new RegExp(String.raw`(?:^|[-+*^<>=\\])(?:${NUMBER})?`, 'i');

export function isWrittenByGurobi(text: string): boolean {
  return HEADER.test(text.slice(0, HEADER_LENGTH));
}

/** Of a word that the usual rules would cut into several tokens. */
export function isGurobiName(word: string): boolean {
  return !TOKENS.test(word);
}

/** Someone may have edited the file, and meant x − y by "x-y". Only a line that declares the name settles it. */
export function assertNoExpression(name: string, place: Place, variables: ReadonlySet<string>): void {
  const parts = name.split(BETWEEN_NAMES).filter(Boolean);
  if (parts.length === 0 || !parts.every((part) => variables.has(part))) return;
  throw errorAt(
    place,
    `${quote(name)} is one name to Gurobi, which wrote this file, and could also be an expression in ${parts.join(' and ')}; ` +
      'put spaces around its operators, or give it a line under Bounds to make it a name',
  );
}
