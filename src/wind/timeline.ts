import { counted } from '../base/counted.js';
import { byKey } from '../base/group.js';
import type { Reading } from './record.js';

export const HOUR = 3600;
/** Two steps this close are the same interval, on a clock that jitters. */
const JITTER = 0.03;
/** A step that repeats in a row is a logger's interval if such rows make up this much of the record's time or lines. */
const LEAST_SHARE = 0.02;

/**
 * How long each line stands for: until the next one, but no longer than the interval at which the logger was running.
 * So a gap counts for nothing, and an hourly line for six times as much as a 10-minute one.
 */
export function durationsOf(times: readonly number[]): { durations: number[]; intervals: number[] } {
  const sorted = [...new Set(times)].sort((a, b) => a - b);
  const steps = sorted.slice(1).map((time, k) => time - sorted[k]);
  if (steps.length === 0) return { durations: times.map(() => HOUR), intervals: [] };
  const intervals = intervalsIn(steps);
  const running = steps.map((step, k) =>
    repeats(steps, k) ? intervals.find((each) => isSame(each, step)) : undefined,
  );
  let current = running.find((interval) => interval !== undefined) ?? intervals[0];
  const byTime = new Map<number, number>();
  for (const [k, time] of sorted.entries()) {
    current = running[k] ?? current;
    const step = steps[k] ?? current;
    byTime.set(time, step < current && !isSame(step, current) ? step : current);
  }
  return { durations: times.map((time) => byTime.get(time) ?? 0), intervals };
}

/** Drops exact repeats, and shares every moment equally among the readings that still cover it. */
export function shareOverlaps(all: readonly Reading[]): { readings: Reading[]; overlapping: number; notes: string[] } {
  const startOf = ({ time = 0 }: Reading): number => time;
  const distinct = [...byKey(all, startOf).values()].flatMap((group) =>
    group.length === 1
      ? group
      : [...new Map(group.map((each) => [`${each.speed} ${each.direction} ${each.weight}`, each])).values()],
  );
  const endOf = (reading: Reading): number => startOf(reading) + reading.weight * HOUR;
  const changes = new Map<number, number>();
  for (const reading of distinct) {
    changes.set(startOf(reading), (changes.get(startOf(reading)) ?? 0) + 1);
    changes.set(endOf(reading), (changes.get(endOf(reading)) ?? 0) - 1);
  }
  // A clock that runs at 1/n of the speed while n readings cover the moment.
  const shared = new Map<number, number>();
  let clock = 0;
  let cover = 0;
  let last = 0;
  for (const moment of Float64Array.from(changes.keys()).sort()) {
    if (cover > 0) clock += (moment - last) / cover;
    shared.set(moment, clock);
    cover += changes.get(moment) ?? 0;
    last = moment;
  }
  let overlapping = 0;
  const readings = distinct.map((reading) => {
    const weight = ((shared.get(endOf(reading)) ?? 0) - (shared.get(startOf(reading)) ?? 0)) / HOUR;
    if (isSame(weight, reading.weight)) return reading;
    overlapping++;
    return { ...reading, weight };
  });
  const repeated = all.length - distinct.length;
  const notes = [
    repeated > 0 && `${counted(repeated, 'reading')} with the same time and wind as another: counted once`,
    overlapping > 0 && `${counted(overlapping, 'reading')} of different wind at the same times: they share those times`,
  ];
  return { readings, overlapping, notes: notes.filter((note) => note !== false) };
}

/** Commonest first. Without any step that repeats, it is the median. */
function intervalsIn(steps: readonly number[]): number[] {
  const counts: { interval: number; count: number }[] = [];
  for (const step of steps.filter((_, k) => repeats(steps, k))) {
    const known = counts.find(({ interval }) => isSame(interval, step));
    if (known) known.count++;
    else counts.push({ interval: step, count: 1 });
  }
  const time = counts.reduce((sum, { interval, count }) => sum + interval * count, 0);
  const common = counts.filter(
    ({ interval, count }) =>
      count >= LEAST_SHARE * steps.length || (count >= 24 && count * interval >= LEAST_SHARE * time),
  );
  const intervals = common.sort((a, b) => b.count - a.count).map(({ interval }) => interval);
  return intervals.length > 0 ? intervals : [steps.toSorted((a, b) => a - b)[(steps.length - 1) >> 1]];
}

function repeats(steps: readonly number[], k: number): boolean {
  return isSame(steps[k], steps[k - 1]) || isSame(steps[k], steps[k + 1]);
}

function isSame(one: number, other: number): boolean {
  return Math.abs(one - other) <= JITTER * one;
}
