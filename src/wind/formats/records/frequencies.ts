import type { Table } from '../../../base/files/table.js';
import { quote } from '../../../base/input-error.js';
import { sumOf } from '../../../base/mean.js';
import { totalWeightOf, type Reading } from '../../record.js';
import { bareTitle, cellIn, MISSING_TEXT } from '../cells.js';
import { columnOf, indexOfTitle } from './columns.js';
import type { Source } from './values.js';

const FREQUENCY =
  /^(sector|rel(ative)?|wind|bin|joint)?(freq(val|uency|uencies)?|prob(ab|ability|abilities)?|weight(s|ing)?|occurrences?)(ofoccurrence)?(%|pct|percent)?$/;
/** In a series these may be anything, such as the number of samples behind a mean. */
const FREQUENCY_WITHOUT_TIMES =
  /^(%|(percent(age)?|pct|share|fraction|proportion|permille)(of)?(time)?|%(of)?time|time%|counts?|hours(peryear|\/y(ea)?r)?|hrs|duration|samples|observations|nobs)$/;
/** What else a rose or a series is known to list. */
const HARMLESS =
  /^(|ti|turb.*|value|id|index|no|n[or]|row|sector|bin|shear|alpha|(air)?density|height|z|(air)?(temp|pres|humid).*)$/;
const WHOLES = [1, 100, 1000, 8760, 8766, 8784];

/**
 * The column that says how often each line's wind blows. One with an unknown title is taken if it adds up to a whole,
 * and refused if the lines are a grid of speeds and directions, as they are then hardly a series.
 */
export function findFrequencies(
  source: Source,
  readings: readonly Reading[],
  used: readonly number[],
  hasTimes: boolean,
  named?: string,
): number | undefined {
  const { table, lines, notes } = source;
  const { cells: titles } = table.header;
  if (named !== undefined) return named === 'none' && !titles.includes(named) ? undefined : indexOfTitle(table, named);
  const free = [...titles.keys()].filter((index) => !used.includes(index) && !columnOf(titles[index], index));
  const titled = frequencyColumns(table, hasTimes).filter((index) => free.includes(index));
  // Counts beside percentages say the same.
  const [first, ...others] = titled.map((index) => sharesOf(frequenciesIn(source, index)));
  const rival = others.findIndex((shares) => shares.some((share, k) => Math.abs(share - first[k]) > 0.005));
  if (rival >= 0) {
    const both = `both ${quote(titles[titled[0]])} and ${quote(titles[titled[rival + 1]])} could be the frequency`;
    throw table.error(table.header, `${both}; choose one with --frequency-column`);
  }
  if (titled.length > 0 || hasTimes) return titled.at(0);
  const unknown = free
    .filter((index) => !HARMLESS.test(bareTitle(titles[index])))
    .map((index) => ({ index, values: lines.map(({ cells }) => table.parse(cells[index] ?? '')) }))
    .filter(({ values }) => values.every((value) => value >= 0) && new Set(values).size > 1);
  const whole = unknown.filter(({ values }) => [1, 100].some((total) => Math.abs(sumOf(values) / total - 1) < 0.002));
  if (whole.length === 1) return whole[0].index;
  if (unknown.length === 0) return undefined;
  const names = unknown.map(({ index }) => quote(titles[index])).join(', ');
  if (isGrid(readings))
    throw table.error(
      table.header,
      `this looks like a table of frequencies. Name their column (${names}) with --frequency-column, or give "none"`,
    );
  if (unknown.length <= 3)
    notes.push(`there are no times, and every line counts the same; ${names} would need --frequency-column to count`);
  return undefined;
}

export function frequencyColumns({ header: { cells } }: Table, hasTimes: boolean): number[] {
  const isFrequency = (title: string): boolean =>
    FREQUENCY.test(bareTitle(title)) ||
    (!hasTimes && (FREQUENCY_WITHOUT_TIMES.test(bareTitle(title)) || /^(time|p|f)?\s*[([]%[)\]]$/i.test(title)));
  return [...cells.keys()].filter((index) => isFrequency(cells[index]));
}

/** NaN where a value is missing. */
export function frequenciesIn({ table, lines }: Source, index: number): number[] {
  return lines.map((line) => {
    const cell = cellIn(table, line, index);
    if (MISSING_TEXT.test(cell)) return NaN;
    const value = table.number({ ...line, cells: line.cells.with(index, cell.replace(/\s*%$/, '')) }, index);
    if (value >= 0) return value;
    throw table.error(line, `${cell} is out of range for ${quote(table.header.cells[index])}`);
  });
}

/** A rose that was made for a plot repeats north at 360°. It shows in a sum that is whole without that. */
export function withOneNorth(readings: readonly Reading[]): { readings: readonly Reading[]; notes: string[] } {
  const [first, last] = [0, 360].map((north) =>
    readings.filter(({ direction, speed, weight }) => direction === north && speed * weight > 0),
  );
  if (first.length === 0 || last.length === 0) return { readings, notes: [] };
  const rest = readings.filter(({ direction }) => direction !== 360);
  const offWhole = (own: readonly Reading[]): number =>
    Math.min(...WHOLES.map((whole) => Math.abs(totalWeightOf(own) / whole - 1)));
  const isRepeat = totalWeightOf(first) === totalWeightOf(last) && offWhole(rest) < Math.min(0.005, offWhole(readings));
  return isRepeat
    ? { readings: rest, notes: ['the lines at 360° repeat those at 0°, and are left out'] }
    : { readings, notes: ['both 0° and 360° are listed, and are added up; remove one if it repeats the other'] };
}

/** Shares that fall short of a whole may have left out the calms. */
export function noteOfSum(weights: readonly number[]): string[] {
  const sum = sumOf(weights);
  const isWhole = WHOLES.some((whole) => Math.abs(sum / whole - 1) < 0.005);
  const isNearWhole = [1, 100].some((whole) => sum > 0.5 * whole && sum < 1.2 * whole);
  return isNearWhole && !isWhole
    ? [`the frequencies add up to ${Number(sum.toPrecision(4))}, and are scaled to a whole year`]
    : [];
}

function isGrid(readings: readonly Reading[]): boolean {
  const count = (keyOf: (reading: Reading) => unknown): number => new Set(readings.map(keyOf)).size;
  const speeds = count(({ speed }) => speed);
  const directions = count(({ direction }) => direction);
  const cells = count(({ speed, direction }) => `${speed} ${direction}`);
  return cells >= 4 && cells === readings.length && directions > 1 && cells >= 0.75 * speeds * directions;
}

function sharesOf(values: readonly number[]): number[] {
  const sum = sumOf(values.filter((value) => !Number.isNaN(value)));
  return values.map((value) => value / sum);
}
