import type { Table } from '../../../base/files/table.js';
import { unitOf } from '../units.js';
import { heightIn } from './columns.js';

/** What the lines above a table say of its wind. Several values mean that they cannot be matched with the columns. */
export interface Preamble {
  readonly speedUnits: readonly string[];
  readonly directionUnits: readonly string[];
  readonly heights: readonly number[];
}

const LONGEST_LINE = 2000;
/** Heights of other things than the wind. */
const OTHER_HEIGHT =
  /elev|altitud|sea.?level|\ba?msl\b|\basl\b|(site|station|ground|base|tower|mast|wave|hub).?height|temp|depth|rough/i;
const HEIGHT_KEY =
  /(?:height|h_?ref)[a-z _]{0,20}?\s*(?:[([]\s*(m|ft)\s*[)\]])?[\s:=]+(\d+(?:[.,]\d+)?)\s*(m|ft|feet)?(?![a-z\d])/i;
const HEIGHT_PHRASE =
  /(?:\bat|@|\bz\s*=)\s*\d+(?:[.,]\d+)?\s?(?:m|ft)\b(?!\/)|\d+(?:[.,]\d+)?\s?(?:m|ft) (?:a\.?g\.?l|above|height|wind)/i;
/** These spellings are too short to be taken for units unless the line speaks of one. */
const AMBIGUOUS = /^(ms|kn|kt|rad|fps|mps)$/i;

export function readPreamble({ above }: Table): Preamble {
  const lines = above.map(({ cells }) => cells.join(' ').slice(0, LONGEST_LINE));
  const unitsOf = (measure: 'speed' | 'direction'): string[] =>
    distinct(lines.flatMap((line) => phrasesOf(line).flatMap((phrase) => unitOf(measure, phrase)?.name ?? [])));
  return {
    speedUnits: unitsOf('speed'),
    directionUnits: unitsOf('direction'),
    heights: distinct(lines.flatMap((line) => line.split(/[;,]\s/)).flatMap(heightsIn)),
  };
}

/** Each word, and each unit of two or three words, such as "miles per hour". */
function phrasesOf(line: string): string[] {
  const words = line
    .replace(/\b0[.,]1 m\/s/, '0.1m/s')
    .replace(/ per /gi, '/')
    .replace(/\bm s(?=\S*-1)/, 'ms')
    .split(/[\s,;:=()[\]"']+/)
    .map((word) => word.replace(/\.$/, ''));
  return /unit|speed|direction/i.test(line) ? words : words.filter((word) => !AMBIGUOUS.test(word));
}

function heightsIn(line: string): number[] {
  if (OTHER_HEIGHT.test(line)) return [];
  const [, before, value, after] = HEIGHT_KEY.exec(line) ?? [];
  const height = heightIn(
    value ? `${value}${(before ?? after ?? 'm').toLowerCase()}` : (HEIGHT_PHRASE.exec(line)?.[0] ?? ''),
  );
  return height ? [height] : [];
}

function distinct<T>(values: readonly T[]): T[] {
  return [...new Set(values)];
}
