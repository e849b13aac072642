import { quote } from '../../../base/input-error.js';
import { sumOf } from '../../../base/mean.js';
import { totalWeightOf, type Reading } from '../../record.js';
import { bareTitle, valuesIn, withoutPercent, type Sheet } from '../sheet.js';
import { indexOfTitle } from './columns.js';

/** Shares of the year, which add up to a whole. */
const SHARE =
  /^(sector|rel|relative|wind|wd)?(freq(uency|uencies)?|prob(ability|abilities)?|percent(age)?|pct|share|fraction|%)(ofoccurrence|oftime)?(%|pct|percent)?$/;
/** Relative weights, which need not add up to a whole. */
const WEIGHT = /^(freqval|weights?|occurrences?)$/;
/** In a series these may be anything, such as the number of samples behind a mean. */
const COUNT = /^(counts?|hours(peryear)?)$/;
/** Columns that are known not to be a frequency. */
const HARMLESS =
  /^(|ti|id|index|no|nr|row|record|unnamed:0|sector(ceil|floor)?|z|year|month|day|doy|hour|minute|shear|rho|lat(itude)?|lon(gitude)?|(air)?(density|temp(erature)?|pres(s|sure)?)([\d°]\w*|c|k|h?pa)?)$|turbulence|height|humid|gust|(std|max)$|(speed|spd|ws|dir|wd)[\dm]*min$/;
const WHOLES = [1, 100, 1000, 8760, 8766, 8784];
/** The share of the year that may be lost to rounding, and to rounding to whole percentages. */
const ROUNDING = { decimal: 0.01, whole: 0.025 };

/** The column that says how often each line's wind blows. Without times, any unknown column of numbers could be it. */
export function findFrequencies(sheet: Sheet, used: number[], hasTimes: boolean, named?: string): number | undefined {
  const { table, lines, error } = sheet;
  const { titles } = table;
  if (named !== undefined) return named === 'none' && !titles.includes(named) ? undefined : indexOfTitle(table, named);
  const refuse = (indices: readonly number[]): never => {
    const names = indices.map((index) => quote(titles[index])).join(' or ');
    throw error(`${names} may be the frequency; name it with --frequency-column, or give "none"`);
  };
  const free = [...titles.keys()].filter((index) => !used.includes(index));
  const names = hasTimes ? [SHARE, WEIGHT] : [SHARE, WEIGHT, COUNT];
  const titled = free.filter((index) => names.some((name) => name.test(bareTitle(titles[index]))));
  // Counts beside percentages say the same.
  const [first, ...others] = titled.map((index) => sharesOf(frequenciesIn(sheet, index)));
  const isRival = (shares: number[]): boolean => shares.some((share, k) => Math.abs(share - first[k]) > 0.005);
  if (others.some(isRival) || (hasTimes && titled.length > 0)) refuse(titled);
  if (titled.length > 0) return titled[0];
  const unknown = free.filter((index) => {
    const title = bareTitle(titles[index]);
    if (hasTimes && title !== 'time') return false;
    const values = lines.map(({ cells }) => table.parse(withoutPercent(cells[index]))).filter((value) => value >= 0);
    // "Density" and "time" also title a share of the year.
    const isShare =
      !values.every(Number.isInteger) &&
      [1, 100].some((whole) => Math.abs(sumOf(values) / whole - 1) < ROUNDING.decimal);
    return new Set(values).size > 1 && (isShare || !(hasTimes || HARMLESS.test(title)));
  });
  return unknown.length > 0 ? refuse(unknown) : undefined;
}

/** NaN where a value is missing. */
export function frequenciesIn(sheet: Sheet, index: number): number[] {
  return valuesIn(sheet, index, (cell, line) => {
    const value = sheet.table.number(line, index, withoutPercent(cell));
    return value >= 0 ? value : undefined;
  });
}

/**
 * Shares that fall short of a whole have left out the calms, or lost lines. Scaling them up would add energy.
 * A format that has no title for them defines them as shares.
 */
export function assertWholeYear(sum: number, error: (cause: string) => Error, title = ''): void {
  const isWhole = Number.isInteger(sum);
  const isPercent = /%|pct|percent/i.test(title);
  const isYearly = /year/i.test(title);
  const isCounted =
    [WEIGHT, COUNT].some((name) => name.test(bareTitle(title))) || (isWhole && title !== '' && !isPercent);
  // Percentages may be written as fractions, and other shares as percentages.
  const scale = sum > (isPercent ? 1.5 : 50) ? 100 : 1;
  const whole = isYearly ? 8760 : scale;
  if ((isCounted && !isYearly) || sum / whole >= 1 - ROUNDING[isWhole ? 'whole' : 'decimal']) return;
  throw error(`the frequencies add up to ${Number(sum.toPrecision(4))}; add the calms that are missing, or scale up`);
}

/** A rose that was made for a plot repeats north at 360°. Its frequencies then make a whole without that. */
export function withOneNorth(
  { notes, error }: Pick<Sheet, 'notes' | 'error'>,
  readings: readonly Reading[],
): readonly Reading[] {
  const [first, last] = [0, 360].map((north) =>
    totalWeightOf(readings.filter(({ direction, speed }) => direction === north && speed > 0)),
  );
  if (first !== last || first === 0) return readings;
  const rest = readings.filter(({ direction }) => direction !== 360);
  const [without, within] = [rest, readings].map((own) =>
    Math.min(...WHOLES.map((whole) => Math.abs(totalWeightOf(own) / whole - 1))),
  );
  if (Math.min(without, within) > ROUNDING.decimal)
    throw error('the lines at 360° may repeat those at 0°; remove them, or add the two up');
  if (without < within) notes.push('the lines at 360° repeat those at 0°, and are left out');
  return without < within ? rest : readings;
}

function sharesOf(values: readonly number[]): number[] {
  const sum = sumOf(values.filter((value) => !Number.isNaN(value)));
  return values.map((value) => value / sum);
}
