import { plainTitle, type Line, type Table } from '../../../base/files/table.js';
import { counted } from '../../../base/counted.js';
import { quote } from '../../../base/input-error.js';
import type { Reading } from '../../record.js';
import { durationsOf, HOUR, shareOverlaps } from '../../timeline.js';
import { bareTitle, findTitle } from '../cells.js';

/** When each line was measured. */
export interface Times {
  /** NaN where a line's time cannot be read. */
  readonly values: readonly number[];
  /** `date` is seconds since 1970, `clock` seconds since the first midnight, and `number` in an unknown unit. */
  readonly scale: 'date' | 'clock' | 'number';
}

const TIME_TITLE =
  /^(valid|obs|observation|start|local|utc)?(date[/&]?time|time|timestamp|date|datum|zeit)?(utc|local|gmt|lst)?$|^(messdatum|ts|t|epoch)$/;
const SAMPLE_LINES = 100;
const DAY = 24 * HOUR;
const CLOCK = String.raw`(\d{1,2})[:.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?\s*([ap]m)?\s*(?:z|utc|gmt)?\s*(?:([+-]\d\d):?(\d\d)?)?`;
const DATED = new RegExp(
  String.raw`^(\d{1,4})[-/. ](\d{1,2}|[a-z]{3})[-/. ](\d{1,4})(?:[T_, ]+(?:${CLOCK}|(\d\d)))?$`,
  'i',
);
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)[T_: ]?(?:(\d\d):?(\d\d)?:?(\d\d)?)?Z?$/;
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
/** The days of a spreadsheet, which start at the end of 1899, from 1954 to 2119. */
const SERIAL = { least: 20_000, most: 80_000, of1970: 25_569 };

/** From columns of year, month, day, hour and minute, or of a date and a time, in any order. */
export function timesIn(table: Table, lines: readonly Line[]): Times | undefined {
  const parts = partsOf(table);
  if (parts) {
    const values = lines.map(({ cells }) => {
      const [year, month, day, hour, minute, second] = parts.map((index) =>
        index < 0 ? 0 : table.parse(cells[index] ?? ''),
      );
      return dayOf(year, month, day) + HOUR * hour + 60 * minute + second;
    });
    return { values, scale: 'date' };
  }
  const titled = table.header.cells.flatMap((title, index) =>
    bareTitle(title) && TIME_TITLE.test(bareTitle(title)) ? index : [],
  );
  // The first lines may lack their times.
  const sample = lines.slice(0, SAMPLE_LINES);
  const cellAt = (index: number): string => sample.map(({ cells }) => cells[index] ?? '').find(hasDigit) ?? '';
  const dated = [...titled, ...table.header.cells.keys()].find((index) => DATED.test(cellAt(index)));
  const index =
    dated ??
    titled.find((each) => COMPACT.test(cellAt(each))) ??
    titled.find((each) => !/^t$/i.test(table.header.cells[each]));
  if (index === undefined) return undefined;
  const clock = titled.find(
    (each) => each !== index && new RegExp(`^${CLOCK}$`, 'i').test(cellAt(each)) && cellAt(each).includes(':'),
  );
  const hasClock = /\d:\d/.test(cellAt(index));
  const texts = lines.map(({ cells }) =>
    [cells[index] ?? '', ...(clock === undefined || hasClock ? [] : [cells[clock]])].join(' '),
  );
  return parseTimes(texts, (text) => table.parse(text));
}

/** Where 01/02 could be either, the order is that in which the record has the shorter gaps. */
export function parseTimes(texts: readonly string[], parse: (text: string) => number = Number): Times {
  const first = texts.find(hasDigit) ?? '';
  if (DATED.test(first) || COMPACT.test(first)) {
    const readings = (/^\d{4}/.test(first) ? [0] : [0, 1, 2]).map((order) => texts.map((text) => dateOf(text, order)));
    const faults = (values: number[]): number => values.filter(Number.isNaN).length;
    const length = (values: number[]): number =>
      values.reduce((sum, value, k) => sum + (Math.abs(value - values[k - 1]) || 0), 0);
    return { values: readings.toSorted((a, b) => faults(a) - faults(b) || length(a) - length(b))[0], scale: 'date' };
  }
  if (first.includes(':')) {
    let days = 0;
    let last = -Infinity;
    const values = texts.map((text) => {
      const time = dateOf(`1970-01-01 ${text}`, 0);
      if (time < last) days++;
      last = time;
      return days * DAY + time;
    });
    return { values, scale: 'clock' };
  }
  const values = texts.map((text) => (text === '' ? NaN : parse(text)));
  const start = parse(first);
  if (start > 3e8) return { values: values.map((value) => (start > 1e11 ? value / 1000 : value)), scale: 'date' };
  const known = values.filter(Number.isFinite);
  const isSerial =
    known.every((value) => value > SERIAL.least && value < SERIAL.most) && !known.every(Number.isInteger);
  if (isSerial)
    return { values: values.map((value) => 60 * Math.round(((value - SERIAL.of1970) * DAY) / 60)), scale: 'date' };
  return { values, scale: 'number' };
}

/** Gives each line of a series the time that it stands for, and leaves out those without a speed. */
export function weighByTime(
  all: readonly Reading[],
  times: Times | undefined,
  texts: (line: number) => string,
): { readings: Reading[]; notes: string[] } {
  const isValid = ({ speed }: Reading): boolean => !Number.isNaN(speed);
  if (!times) return { readings: all.filter(isValid), notes: [] };
  const unread = times.values.findIndex((time, k) => !Number.isFinite(time) && isValid(all[k]));
  if (unread >= 0) {
    const note = `the time in ${quote(texts(unread))} is not understood, so every line counts the same`;
    return { readings: all.filter(isValid), notes: [note] };
  }
  const timed = all
    .map((reading, k) => ({ ...reading, time: times.values[k] }))
    .filter(({ time }) => Number.isFinite(time));
  const { durations, intervals } = durationsOf(timed.map(({ time }) => time));
  const spans = timed.map((reading, k) => ({ ...reading, weight: durations[k] / HOUR })).filter(isValid);
  const { readings, notes } = shareOverlaps(spans);
  const lengths = intervals.map((interval) =>
    times.scale === 'number' ? String(interval) : describeInterval(interval),
  );
  if (intervals.length > 1)
    notes.unshift(`the lines come at intervals of ${lengths.join(' and ')}; each counts for its own time`);
  return {
    readings: times.scale === 'date' ? readings : readings.map((reading) => ({ ...reading, time: undefined })),
    notes,
  };
}

function hasDigit(text: string): boolean {
  return /\d/.test(text);
}

function describeInterval(seconds: number): string {
  if (seconds < 60) return counted(Number(seconds.toPrecision(3)), 'second');
  return seconds < HOUR
    ? counted(Math.round(seconds / 60), 'minute')
    : counted(Number((seconds / HOUR).toPrecision(3)), 'hour');
}

function partsOf(table: Table): number[] | undefined {
  const titles = table.header.cells.map(plainTitle);
  const [year, month, day, hour, second] = [
    /^(year|yr|yy|yyyy)$/,
    /^(month|mo|mm)$/,
    /^(day|dy|dd)$/,
    /^(hour|hr|hh)$/,
    /^(second|sec|ss)$/,
  ].map((name) => findTitle(table, name));
  // NDBC has MM for the month and mm for the minute.
  const minute = titles.findIndex((title, index) => /^(minute|min|mm|mn)$/.test(title) && index !== month);
  return Math.min(year, month, day) >= 0 ? [year, month, day, hour, minute, second] : undefined;
}

/** The order is 0 for the day first, 1 for the month first, and 2 for a short year first. A long year first is plain. */
function dateOf(text: string, order: number): number {
  const compact = COMPACT.exec(text)
    ?.slice(1)
    .map((part) => Number(part ?? 0));
  if (compact) return dayOf(compact[0], compact[1], compact[2]) + HOUR * compact[3] + 60 * compact[4] + compact[5];
  const found = DATED.exec(text) as (string | undefined)[] | null;
  if (!found) return NaN;
  const [
    ,
    a = '',
    b = '',
    c = '',
    hour = found[10] ?? '0',
    minute = '0',
    second = '0',
    half,
    zone = '0',
    zoneMinutes = '0',
  ] = found;
  const middle = /\d/.test(b) ? Number(b) : MONTHS.indexOf(b.toLowerCase()) + 1;
  const one = Number(a);
  const other = Number(c);
  const withYearLast = order === 0 ? dayOf(other, middle, one) : dayOf(other, one, middle);
  const day = a.length > 2 || order === 2 ? dayOf(one, middle, other) : withYearLast;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const offset = HOUR * Number(zone) + (zone.startsWith('-') ? -60 : 60) * Number(zoneMinutes);
  return day + HOUR * hours + 60 * Number(minute) + Math.round(Number(second.replace(',', '.')) * 1000) / 1000 - offset;
}

function dayOf(year: number, month: number, day: number): number {
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= 31)) return NaN;
  return Date.UTC(year < 100 ? year + (year < 60 ? 2000 : 1900) : year, month - 1, day) / 1000;
}
