import { plainTitle } from '../../../base/files/table.js';
import { quote } from '../../../base/input-error.js';
import { sumOf } from '../../../base/mean.js';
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
const ORDERS = ['dmy', 'mdy', 'ymd'];
const DAY = 24 * HOUR;
const SPREADSHEET_DAY_OF_1970 = 25_569;
/** Stands for the time of a date such as 31 February. */
const NO_SUCH_DAY = Infinity;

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

/** Dates are in seconds since 1970. */
function parseTimes(texts: readonly string[]): { values: number[]; isDated: boolean } {
  const first = texts.find((text) => /\d/.test(text)) ?? '';
  if (DATE.test(first)) return { values: datesOf(texts, /^\d{4}/.test(first) ? ['ymd'] : ORDERS), isDated: true };
  if (/[a-z]{3}.*\d{4}/i.test(first)) return { values: texts.map(dateInWords), isDated: true };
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

/**
 * Where 01/02 could be either, the order is that which gives the shorter gaps. It is chosen before days are checked, so
 * that one 31.02.21 cannot turn all the dates into those of other years.
 */
function datesOf(texts: readonly string[], orders: readonly string[]): number[] {
  const candidates = orders.map((order) => {
    const dates = texts.map((text) => dateOf(text, order));
    const gaps = dates.map(({ time }, k) => (Number.isNaN(time) ? 1e12 : Math.abs(time - dates[k - 1]?.time) || 0));
    return { dates, cost: sumOf(gaps) };
  });
  return candidates.sort((a, b) => a.cost - b.cost)[0].dates.map(({ time, exists }) => (exists ? time : NO_SUCH_DAY));
}

function dateOf(text: string, order: string): { time: number; exists: boolean } {
  const match = DATE.exec(text) ?? [''];
  const parts = match.slice(1, 7).filter(Boolean);
  const [year, name, day] = ['y', 'm', 'd'].map((part) => parts[order.indexOf(part)] ?? '');
  const month = Number(name) || MONTHS.indexOf(name.toLowerCase()) + 1;
  if (!(month >= 1 && month <= 12 && Number(day) >= 1 && Number(day) <= 31)) return { time: NaN, exists: true };
  // Date.UTC puts the other short years in the 1900s, and carries a day that is too high into the next month.
  const date = new Date(Date.UTC(Number(year) + (Number(year) < 60 ? 2000 : 0), month - 1, Number(day)));
  return { time: date.getTime() / 1000 + clockOf(match[7]), exists: date.getUTCDate() === Number(day) };
}

/** As in "Tue, 5 January 2021 10:00". Without a zone it is taken for UTC, which has no summer time. */
function dateInWords(text: string): number {
  const lateDay = /(?<![\d:])(29|30|31)(?![\d:])/.exec(text)?.[1];
  const [month, year] = [new RegExp(MONTHS.join('|'), 'i'), /(?<!\d|:\d\d ?\w*[+-])\d{4}/].map(
    (part) => part.exec(text)?.[0],
  );
  // Date.parse too carries a day that is too high into the next month.
  if (lateDay && new Date(`${lateDay} ${month} ${year} UTC`).getUTCDate() < Number(lateDay)) return NO_SUCH_DAY;
  return Date.parse(text.replace(/(?<![+-]\d\d:?\d\d)$/, ' UTC')) / 1000;
}

function clockOf(text: string): number {
  const found = CLOCK.exec(text) as (string | undefined)[] | null;
  const [, hour = 0, minute = 0, second = 0, half, zone = '0', zoneMinutes = 0] = found ?? [];
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const offset = HOUR * Number(zone) + (zone.startsWith('-') ? -60 : 60) * Number(zoneMinutes);
  if (!found || hours > 24 || Number(minute) >= 60 || Number(second) >= 61) return NaN;
  return HOUR * hours + 60 * Number(minute) + Number(second) - offset;
}
