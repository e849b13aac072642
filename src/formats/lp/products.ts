import type { Entries } from '../../problem/algebra/entries.js';
import type { NameTable } from '../common/name-table.js';

const NEWLINE = 10;
const SPACE = 32;
const STAR = 42;
const PLUS = 43;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;
const NINE = 57;
const LONGEST_EXACT = 15;

/**
 * Nearly all of a large file is products spelled "+ 3 x * y", on one line each, of variables met before. This reads
 * them without tokens, and gives the position of the first thing that is anything else.
 */
export function readPlainProducts(text: string, from: number, names: NameTable, products: Entries): number {
  for (let done = from; ;) {
    let at = done;
    while (text.charCodeAt(at) === SPACE || text.charCodeAt(at) === NEWLINE) at++;
    const sign = text.charCodeAt(at);
    if (sign !== PLUS && sign !== MINUS) return done;
    const numberStart = afterSpaces(text, at + 1);
    at = endOfWord(text, numberStart);
    const value = plainNumber(text, numberStart, at);
    const oneStart = afterSpaces(text, at);
    at = endOfWord(text, oneStart);
    const one = names.find(oneStart, at);
    at = afterSpaces(text, at);
    if (!(value < Infinity) || one < 0 || text.charCodeAt(at) !== STAR) return done;
    const otherStart = afterSpaces(text, at + 1);
    at = endOfWord(text, otherStart);
    const other = names.find(otherStart, at);
    if (other < 0) return done;
    products.add(one, other, sign === MINUS ? -value : value);
    done = at;
  }
}

function afterSpaces(text: string, start: number): number {
  let at = start;
  while (text.charCodeAt(at) === SPACE) at++;
  return at;
}

function endOfWord(text: string, start: number): number {
  let at = start;
  for (let code = text.charCodeAt(at); code > SPACE && code !== STAR;) code = text.charCodeAt(++at);
  return at;
}

/** NaN unless the word is a decimal number. Up to 15 digits and their power of ten are exact, and so divide rightly. */
export function plainNumber(text: string, start: number, end: number): number {
  let digits = 0;
  let scale = 0;
  let at = start;
  for (; at < end && end - start <= LONGEST_EXACT; at++) {
    const code = text.charCodeAt(at);
    if (code === DOT && scale === 0 && end - start > 1) scale = 1;
    else if (code < ZERO || code > NINE) break;
    else {
      digits = 10 * digits + (code - ZERO);
      scale *= 10;
    }
  }
  if (at === end && end > start) return digits / (scale || 1);
  const word = text.slice(start, end);
  return /^[\d.][\d.eE+-]*$/.test(word) ? Number(word) : NaN;
}
