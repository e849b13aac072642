import { plainTitle } from '../../../base/files/table.js';
import { quote } from '../../../base/input-error.js';
import type { Reading } from '../../record.js';
import { durationsOf, HOUR, shareOverlaps } from '../../timeline.js';
import { bareTitle, type Sheet } from '../sheet.js';
import { indexOfTitle } from './columns.js';
import { CLOCK, DATE, NO_SUCH_DAY, parseTimes } from './dates.js';

/** When each line was measured, as its file has it. */
export interface Times {
  readonly texts: readonly string[];
  /** The column holds dates, but its title is not known. It is then refused if it would change the lines' weights. */
  readonly isUntitled?: boolean;
  error(cause: string, line?: number): Error;
}

const TITLE = /^(valid|obs|local|utc)?(date[/&]?time|time|timestamp|date)(utc|local)?$|^(valid|messdatum|yyyymmdd)$/;
/** NDBC has MM for the month and mm for the minute. */
const PARTS = ['year|yr|yy|yyyy', 'month|mo|mm', 'day|dy|dd', 'hour|hr|hh', 'minute|min|mm', 'second|sec|ss'];

/** From a column of dates, or those of year, month and day; and then the time of day, if that has columns of its own. */
export function timesIn({ table, lines, error }: Sheet, named?: string): Times | undefined {
  const { titles } = table;
  if (named === 'none') return undefined;
  const firsts = titles.map((_, k) => lines.find(({ cells }) => /\d/.test(cells[k]))?.cells[k] ?? '');
  const titled = [...titles.keys()].filter((k) => TITLE.test(bareTitle(titles[k])) && !titles[k].includes('%'));
  titled.sort((a, b) => firsts[b].length - firsts[a].length);
  const plain = titles.map(plainTitle);
  const parts: number[] = [];
  for (const names of PARTS)
    parts.push(plain.findIndex((title, k) => names.split('|').includes(title) && k !== parts[1]));
  const dated = named === undefined ? titled.find((k) => DATE.test(firsts[k])) : indexOfTitle(table, named);
  const hasParts = dated === undefined && Math.min(...parts.slice(0, 3)) >= 0;
  const untitled = dated === undefined && !hasParts ? firsts.findIndex((first) => DATE.exec(first)?.[1]) : -1;
  const index = dated ?? [hasParts ? parts[0] : untitled, ...titled].find((k) => k >= 0);
  if (index === undefined) return undefined;
  const clocks = [...titled, plain.indexOf('hhmm'), firsts.findIndex((first) => /^\d\d?:\d\d/.test(first))];
  const clock = clocks.find((k) => k !== index && CLOCK.test(firsts[k] ?? '?')) ?? -1;
  const needsClock = hasParts || DATE.exec(firsts[index])?.[7] === '';
  const texts = lines.map(({ cells }) => {
    // A spreadsheet drops leading zeros, as of the time 0010.
    const padded = (own: number[], digits = 2): string[] =>
      own.filter((k) => k >= 0).map((k) => cells[k]?.replace(/\.0$/, '').padStart(digits, '0'));
    const day = hasParts ? padded(parts.slice(0, 3)).join('-') : (cells[index] ?? '');
    return needsClock ? `${day} ${(clock < 0 ? padded(parts.slice(3)) : padded([clock], 4)).join(':')}` : day;
  });
  const advice = 'Name the column of times with --time-column, or give "none" for lines that count the same';
  const fault = (cause: string, k = -1): Error => error(`${quote(titles[index])}: ${cause}. ${advice}`, lines[k]);
  return { texts, isUntitled: untitled >= 0, error: fault };
}

/** Gives each line of a series the time that it stands for, and leaves out those without a speed. */
export function weighByTime(all: readonly Reading[], times?: Times): { readings: Reading[]; notes: string[] } {
  const isValid = ({ speed }: Reading): boolean => !Number.isNaN(speed);
  if (!times) return { readings: all.filter(isValid), notes: [] };
  const { values, isDated } = parseTimes(times.texts);
  const unread = values.findIndex((time, k) => !Number.isFinite(time) && isValid(all[k]));
  if (unread >= 0) {
    const fault = values[unread] === NO_SUCH_DAY ? 'is on a day that its month does not have' : 'is not understood';
    throw times.error(`the time ${quote(times.texts[unread])} ${fault}`, unread);
  }
  if (!isDated && values.some((time, k) => (time - values[k - 1]) * (values[k + 1] - time) < 0))
    throw times.error('its numbers rise and fall');
  const timed = [...values.keys()].filter((k) => Number.isFinite(values[k]));
  const { durations, intervals } = durationsOf(timed.map((k) => values[k]));
  const spans = timed
    .map((k, place) => ({
      speed: all[k].speed,
      direction: all[k].direction,
      weight: durations[place] / HOUR,
      time: values[k],
    }))
    .filter(isValid);
  const { readings, notes, overlapping } = shareOverlaps(spans);
  if (overlapping > readings.length / 2)
    throw times.error('most times have several winds, as if of several places or heights; keep the lines of one');
  const isEven = readings.length === spans.length && readings.every(({ weight }) => weight === readings[0].weight);
  if (times.isUntitled && !isEven) throw times.error('the title is not known, and its dates would weigh the lines');
  if (intervals.length > 1) notes.push(`the lines come at ${intervals.length} intervals; each counts for its own time`);
  return { readings: isDated ? readings : readings.map((reading) => ({ ...reading, time: undefined })), notes };
}
