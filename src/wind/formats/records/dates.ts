import { sumOf } from '../../../base/mean.js';
import { HOUR } from '../../timeline.js';

/** Three parts in any order, or eight digits, and then the rest of the text. */
export const DATE = /^(?:(\d{1,4})[-/. ](\d\d?|[a-z]{3})[-/. ](\d{1,4})|((?:19|20)\d\d)(\d\d)(\d\d))[T_:, ]*(.*)$/i;
/** Hour, minute, second, AM or PM, and the zone's hours and minutes. All are optional. */
export const CLOCK =
  /^(?:(\d\d?)(?:[:.]?(\d\d?)(?:[:.]?(\d\d?(?:\.\d+)?))?)?)? ?([ap]m)? ?(?:z|utc|gmt)? ?(?:([+-]\d\d):?(\d\d)?)?(?: [a-z]{3,4})?$/i;
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
/** In a date in words: a day that some months lack, the month, and the year. */
const IN_WORDS = [/(?<![\d:])(29|30|31)(?![\d:])/, new RegExp(MONTHS.join('|'), 'i'), /\b(19|20)\d\d\b/];
const ORDERS = ['dmy', 'mdy', 'ymd'];
const DAY = 24 * HOUR;
const SPREADSHEET_DAY_OF_1970 = 25_569;
/** Stands for the time of a date such as 31 February. */
export const NO_SUCH_DAY = Infinity;

/** In seconds, since 1970 if the texts are dates. NaN for a text that is not understood. */
export function parseTimes(texts: readonly string[]): { values: number[]; isDated: boolean } {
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
  // Date.parse too carries a day that is too high into the next month.
  const parts = IN_WORDS.map((part) => part.exec(text)?.[0]);
  if (parts[0] && !dateOf(parts.join(' '), 'dmy').exists) return NO_SUCH_DAY;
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
