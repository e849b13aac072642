import { errorAt, quote } from '../../base/input-error.js';
import { TYPESET } from './doubts.js';
import { isList, keywordAt } from './keywords.js';
import type { LpTokens } from './tokens.js';

/** Such as x, x(1,2) and x[a]. */
const PLAIN = /^[\w.#]+(\([\w.,]*\)|\[[\w.,]*\])?$/;
/** Those of lp_solve and Xpress. */
const FOREIGN_HEADING = /^(free|sec|sin|sos[12]|s\.[ci]\.)$/i;

/** Any word can be a new variable, so one that was meant otherwise would silently give another problem. */
export function checkNewName(tokens: LpTokens): void {
  const { text: name, section, doubts } = tokens;
  if (isList(section)) {
    if (tokens.standsOut || FOREIGN_HEADING.test(name)) throw tokens.error(`unknown section ${quote(name)}`);
    if (keywordAt(name, 0))
      throw tokens.error(`${quote(name)} is in no expression, and as a heading it must start its line`);
  }
  if (PLAIN.test(name)) return;
  // As from a decimal comma, or a typeset minus.
  if (/^[,;]/.test(name) || TYPESET.test(name))
    throw tokens.unexpected('a variable, a plain operator or a number with a point');
  if (!isDeclaring(tokens)) doubts.addName(name, tokens.place, false);
  const [first, ...others] = name.split(isDeclaring(tokens) ? /[,;]/ : /[,;!]$/);
  if (others.length === 0) return;
  const cause = `${quote(name)} would be another variable than ${first}; remove the ${quote(name[first.length])}`;
  doubts.refuseIfVariable(first, tokens.place, cause);
}

/** Steps over a name such as inf or nan. A variable may be called so, and so may a coefficient that went wrong. */
export function passNotFinite(tokens: LpTokens, hasCoefficient: boolean): void {
  const { text: name, place } = tokens;
  const isInExpression = !isDeclaring(tokens);
  tokens.doubts.addName(name, place, hasCoefficient);
  tokens.advance();
  if (isInExpression && tokens.is('name')) throw errorAt(place, `expected a finite number, found ${quote(name)}`);
}

function isDeclaring({ section }: LpTokens): boolean {
  return section === 'bounds' || isList(section);
}
