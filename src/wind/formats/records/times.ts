import { plainTitle } from '../../../base/files/table.js';
import { quote } from '../../../base/input-error.js';
import type { Reading } from '../../record.js';
import { durationsOf, HOUR, shareOverlaps } from '../../timeline.js';
import { bareTitle, type Sheet } from '../sheet.js';
import { indexOfTitle } from './columns.js';

/** When each line was measured, as its file has it. */
export interface Times {
  readonly texts: readonly string[];
  /** Dates under a title that is not known may not change what a line counts for. */
  readonly isUntitled?: boolean;
  error(cause: string, line?: number): Error;
}

const TITLE = /^(valid|obs|local|utc)?(date[/&]?time|time|timestamp|date)(utc|local)?$|^(valid|messdatum|yyyymmdd)$/;
/** NDBC has MM for the month and mm for the minute. */
const PARTS = ['year|yr|yy|yyyy', 'month|mo|mm', 'day|dy|dd', 'hour|hr|hh', 'minute|min|mm', 'second|sec|ss'];
const DATE = /^(?:(\d{1,4})[-/. ](\d\d?|[a-z]{3})[-/. ](\d{1,4})|((?:19|20)\d\d)(\d\d)(\d\d))[T_:, ]*(.*)$/i;
const CLOCK =
  /^(?:(\d\d?)(?:[:.]?(\d\d?)(?:[:.]?(\d\d?(?:\.\d+)?))?)?)? ?([ap]m)? ?(?:z|utc|gmt)? ?(?:([+-]\d\d):?(\d\d)?)?(?: [a-z]{3,4})?$/i;
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const DAY = 24 * HOUR;
const SPREADSHEET_DAY_OF_1970 = 25_569;

/** From a column of dates, or those of year, month and day; and then the time of day, if that has columns of its own. */
export function timesIn({ table, lines, error }: Sheet, named?: string): Times | undefined {
  const titles = table.header.cells;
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
  if (unread >= 0) throw times.error(`the time ${quote(times.texts[unread])} is not understood`, unread);
  if (!isDated && values.some((time, k) => (time - values[k - 1]) * (values[k + 1] - time) < 0))
    throw times.error('its numbers rise and fall');
  const timed = all.map((reading, k) => ({ ...reading, time: values[k] })).filter(({ time }) => Number.isFinite(time));
  const { durations, intervals } = durationsOf(timed.map(({ time }) => time));
  const spans = timed.map((reading, k) => ({ ...reading, weight: durations[k] / HOUR })).filter(isValid);
  const { readings, notes, overlapping } = shareOverlaps(spans);
  if (overlapping > readings.length / 2)
    throw times.error('most times have several winds, as if of several places or heights; keep the lines of one');
  const isEven = readings.length === spans.length && readings.every(({ weight }) => weight === readings[0].weight);
  if (times.isUntitled && !isEven) throw times.error('the title is not known, and its dates would weigh the lines');
  if (intervals.length > 1) notes.push(`the lines come at ${intervals.length} intervals; each counts for its own time`);
  return { readings: isDated ? readings : readings.map((reading) => ({ ...reading, time: undefined })), notes };
}

/** Dates are in seconds since 1970. Where 01/02 could be either, the order is that which gives the shorter gaps. */
function parseTimes(texts: readonly string[]): { values: number[]; isDated: boolean } {
  const first = texts.find((text) => /\d/.test(text)) ?? '';
  if (DATE.test(first)) {
    const orders = /^\d{4}/.test(first) ? ['ymd'] : ['dmy', 'mdy', 'ymd'];
    const costOf = (values: number[]): number =>
      values.reduce((sum, value, k) => sum + (Number.isNaN(value) ? 1e12 : Math.abs(value - values[k - 1]) || 0), 0);
    const readings = orders.map((order) => texts.map((text) => dateOf(text, order)));
    return { values: readings.sort((a, b) => costOf(a) - costOf(b))[0], isDated: true };
  }
  if (/[a-z]{3}.*\d{4}/i.test(first))
    return {
      values: texts.map((text) => Date.parse(text.replace(/(?<![+-]\d\d:?\d\d)$/, ' UTC')) / 1000),
      isDated: true,
    };
  const values = texts.map((text) => (text.includes(':') ? clockOf(text) : Number(text.replace(',', '.') || NaN)));
  // A clock without a date starts again at midnight.
  if (first.includes(':'))
    for (const k of values.keys()) values[k] += DAY * Math.ceil((values[k - 1] - values[k]) / DAY || 0);
  if (/^1\d{9}(\d{3})?$/.test(first))
    return { values: values.map((time) => time / 10 ** (first.length - 10)), isDated: true };
  if (!texts.some((text) => /^[2-7]\d{4}[.,]\d/.test(text))) return { values, isDated: false };
  const minutes = values.map((days) => Math.round(((days - SPREADSHEET_DAY_OF_1970) * DAY) / 60));
  return { values: minutes.map((minute) => 60 * minute), isDated: true };
}

function dateOf(text: string, order: string): number {
  const found = DATE.exec(text) ?? [''];
  const parts = found.slice(1, 7).filter(Boolean);
  const [year, month, day] = ['y', 'm', 'd'].map((part) => parts[order.indexOf(part)] ?? '');
  const number = Number(month) || MONTHS.indexOf(month.toLowerCase()) + 1;
  if (!(number >= 1 && number <= 12 && Number(day) >= 1 && Number(day) <= 31)) return NaN;
  // Date.UTC puts the other short years in the 1900s.
  return Date.UTC(Number(year) + (Number(year) < 60 ? 2000 : 0), number - 1, Number(day)) / 1000 + clockOf(found[7]);
}

function clockOf(text: string): number {
  const found = CLOCK.exec(text) as (string | undefined)[] | null;
  const [, hour = 0, minute = 0, second = 0, half, zone = '0', zoneMinutes = 0] = found ?? [];
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const offset = HOUR * Number(zone) + (zone.startsWith('-') ? -60 : 60) * Number(zoneMinutes);
  if (!found || hours > 24 || Number(minute) >= 60) return NaN;
  return HOUR * hours + 60 * Number(minute) + Number(second) - offset;
}
