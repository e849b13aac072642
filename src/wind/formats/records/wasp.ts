import { parseDecimal } from '../../../base/files/decimal.js';
import { sumOf } from '../../../base/mean.js';
import { errorAt, oneOf, quote } from '../../../base/input-error.js';
import { sectorReading, type WindRecord } from '../../record.js';
import type { Weibull } from '../../weibull.js';
import { realistic } from '../ranges.js';
import { wantedHeight, type RecordChoices } from './choices.js';
import { assertWholeYear } from './frequencies.js';

const MOST_SECTORS = 360;
/** The relative error that rounding may cause in a histogram's sum. */
const ROUNDING = 0.015;

/** Both of WAsP's text files have a title, and then only lines of numbers, whose lengths tell them apart. */
export function waspKindOf(text: string, file: string): 'tab' | 'lib' | undefined {
  const rows = rowsOf(text.slice(0, 100_000)).map(({ words }) => words.map(numberOf));
  const [second = [], third = [], fourth = [], fifth = []] = rows;
  if ([...second, ...third].some(Number.isNaN) || second.length < 3) return undefined;
  if (/\.(lib|gwc)(\.gz)?$/i.test(file)) return 'lib';
  if ([third, fourth, fifth].every(({ length }) => length === second.length)) return undefined;
  if (second.length === 3 && third.length === second[0] && fourth.length === second[1]) return 'lib';
  return /\.tab(\.gz)?$/i.test(file) || fourth.length === third[0] ? 'tab' : undefined;
}

/** An observed wind climate: each sector's share, and its histogram of speeds by the bins' upper limits. */
export function parseWaspTab(text: string, file: string): WindRecord {
  const rows = new Rows(text, file);
  const [, , height] = rows.next('the latitude, the longitude and the height', 3, { isHeading: true });
  const what = 'the number of sectors, the speed factor and the direction offset';
  const [count, factor, offset, variant = 0] = rows.next(what, 3, { isHeading: true });
  if (!Number.isInteger(count) || count < 1 || count > MOST_SECTORS || !(factor > 0))
    throw rows.error(`expected 1 to ${MOST_SECTORS} sectors and a speed factor above 0`);
  if (variant !== 0)
    throw rows.error(`the fourth number, ${variant}, marks a variant that is not read; export a plain histogram`);
  const shares = rows.shares(count);
  const bins: { speed: number; counts: number[] }[] = [];
  for (let lower = 0; !rows.isAtEnd || bins.length === 0;) {
    const [upper, ...counts] = rows.next("a bin's upper speed and its frequency in each sector", count + 1);
    if (upper < lower || (upper === lower && bins.length > 0)) throw rows.error('the speeds must rise');
    bins.push({ speed: (factor * (lower + upper)) / 2, counts });
    lower = upper;
  }
  const sums = shares.map((_, sector) => bins.reduce((sum, { counts }) => sum + counts[sector], 0));
  // A histogram is in per mille or percent of its sector, or else it counts, in step with the sectors' shares.
  const wholes = (sector: number): number[] => [1000, 100, 1, (sumOf(sums) * shares[sector]) / sumOf(shares)];
  const isWhole = (sum: number, k: number): boolean => wholes(k).some((whole) => Math.abs(sum / whole - 1) < ROUNDING);
  const short = sums.findIndex((sum, k) => shares[k] > 0 && !isWhole(sum, k));
  if (short >= 0)
    throw rows.error(`the speeds of sector ${short + 1} fall short of 1000‰; the file may have been cut off`);
  const readings = shares.flatMap((share, sector) =>
    bins.map(({ speed, counts }) => ({
      direction: ((((360 * sector) / count + offset) % 360) + 360) % 360,
      speed,
      weight: (share * counts[sector]) / (sums[sector] || 1),
    })),
  );
  const notes = [`${count} sectors of ${bins.length} speeds, each at the middle of its bin`];
  if (factor !== 1 || offset !== 0)
    notes.push(`the file's speed factor of ${factor} and direction offset of ${offset}° are applied`);
  const level = height ? { height } : { heightDoubt: 'the file gives no height' };
  return { file, format: 'WAsP .tab', kind: 'table', ...level, readings, dropped: 0, notes };
}

/** A generalised climate: Weibull sectors for each of several roughnesses and heights, over flat and even ground. */
export function parseWaspLib(text: string, file: string, choices: RecordChoices): WindRecord {
  const rows = new Rows(text, file);
  const [classes, levels, count] = rows.next('the numbers of roughnesses, heights and sectors', 3);
  const roughnesses = rows.next('the roughnesses', classes);
  const heights = rows.next('the heights', levels);
  if (heights.some((height, k) => !(height > (heights[k - 1] ?? 0))))
    throw rows.error('the heights must be above 0, and rise');
  const atlas = roughnesses.map(() => ({
    shares: rows.shares(count),
    byHeight: heights.map((): Weibull[] => {
      const [scales, shapes] = (['Weibull A', 'Weibull k'] as const).map((what) =>
        rows.next(`the ${what} of each sector`, count).map((value) => realistic(what, value, rows.error)),
      );
      return scales.map((scale, sector) => ({ scale, shape: shapes[sector] }));
    }),
  }));
  if (!rows.isAtEnd) throw rows.error('more lines follow than the second line announces');
  const offered = oneOf(roughnesses.map(String));
  if (choices.roughness === undefined && new Set(atlas.map((each) => JSON.stringify(each))).size > 1)
    throw errorAt({ file }, `the wind depends on the ground; choose ${offered} m with --roughness (0 is water)`);
  const { roughness = roughnesses[0] } = choices;
  // WAsP writes 0 for water, whose roughness it takes as 0.0002 m.
  const chosen = atlas.find((_, k) => Math.abs(roughnesses[k] - roughness) <= 2e-4);
  if (!chosen) throw errorAt({ file }, `there is no roughness of ${roughness} m; expected ${offered}`);
  const height = Math.min(Math.max(wantedHeight(choices), heights[0]), heights[levels - 1]);
  const above = heights.findIndex((each) => each >= height);
  const below = heights[above] === height ? above : above - 1;
  const share = below === above ? 0 : Math.log(height / heights[below]) / Math.log(heights[above] / heights[below]);
  const readings = chosen.shares.map((weight, sector) => {
    const [low, high] = [below, above].map((level) => chosen.byHeight[level][sector]);
    const mixed = (part: keyof Weibull): number => low[part] + share * (high[part] - low[part]);
    return sectorReading((360 * sector) / count, weight, { scale: mixed('scale'), shape: mixed('shape') });
  });
  const notes = [`a generalised climate, for flat ground with a roughness of ${roughness} m`];
  if (below !== above) notes.push(`A and k are interpolated between ${heights[below]} m and ${heights[above]} m`);
  return { file, format: 'WAsP .lib', kind: 'sectors', height, readings, dropped: 0, notes };
}

/** The lines under the title, one after another. */
class Rows {
  private readonly rows: ReturnType<typeof rowsOf>;
  private position = 0;

  constructor(
    text: string,
    private readonly file: string,
  ) {
    this.rows = rowsOf(text);
  }

  get isAtEnd(): boolean {
    return this.position >= this.rows.length;
  }

  /** A long row may go on in the next lines, but it ends where a line does. */
  next(what: string, count: number, { isHeading = false } = {}): number[] {
    if (this.isAtEnd) throw this.error(`expected ${what} after this line; the file may have been cut off`);
    const words = [...this.rows[this.position++].words];
    while (!isHeading && !this.isAtEnd && words.length + this.rows[this.position].words.length <= count)
      words.push(...this.rows[this.position++].words);
    const wrong = words.find((word) => !(Math.abs(numberOf(word)) < 1e12) || (!isHeading && numberOf(word) < 0));
    if (wrong !== undefined) throw this.error(`expected ${what}, found ${quote(wrong)}`);
    if (words.length < count || (words.length > count && !isHeading))
      throw this.error(`expected ${what}, which are ${count} numbers, found ${words.length}`);
    return words.map(numberOf);
  }

  shares(count: number): number[] {
    const shares = this.next('the frequencies of the sectors', count);
    assertWholeYear(sumOf(shares), this.error);
    return shares;
  }

  /** At the line that was read last. */
  readonly error = (cause: string): Error =>
    errorAt({ file: this.file, line: this.rows[this.position - 1]?.line }, cause);
}

function rowsOf(text: string): { line: number; words: string[] }[] {
  const lines = text.split('\n').map((line, k) => ({ line: k + 1, words: line.split(/\s+/).filter(Boolean) }));
  return lines.slice(1).filter(({ words }) => words.length > 0);
}

function numberOf(word: string): number {
  return parseDecimal(word.replace(',', '.'));
}
