import { parseDecimal } from '../../../base/files/decimal.js';
import { errorAt, oneOf, quote } from '../../../base/input-error.js';
import { sectorReading, type WindRecord } from '../../record.js';
import { MIN_SHAPE, type Weibull } from '../../weibull.js';
import { wantedHeight, type RecordChoices } from './choices.js';
import { noteOfSum } from './frequencies.js';

const MOST_SECTORS = 360;

/** Both of WAsP's text files have a title, and then only lines of numbers, whose lengths tell them apart. */
export function waspKindOf(text: string, file: string): 'tab' | 'lib' | undefined {
  const [second = [], third = [], fourth = [], fifth = []] = rowsOf(text.slice(0, 100_000)).map(({ words }) =>
    words.map(numberOf),
  );
  if ([...second, ...third].some(Number.isNaN) || second.length < 3) return undefined;
  const isAtlas =
    second.length === 3 &&
    second.every(Number.isInteger) &&
    third.length === second[0] &&
    fourth.length === second[1] &&
    fifth.length === second[2];
  const isHistogram = third.length >= 3 && fourth.length === third[0] && fifth.length === third[0] + 1;
  // Three roughnesses at three heights would look like a plain table of three columns.
  const isPlain = [third, fourth, fifth].every(({ length }) => length === second.length);
  const named = /\.(tab|lib|gwc)(\.gz)?$/i.exec(file)?.[1].toLowerCase();
  if (isAtlas && (!isPlain || named !== undefined)) return 'lib';
  if (isHistogram) return 'tab';
  if (named === undefined || (isPlain && named === 'tab')) return undefined;
  return named === 'tab' ? 'tab' : 'lib';
}

/** An observed wind climate: each sector's share, and its histogram of speeds by the bins' upper limits. */
export function parseWaspTab(text: string, file: string): WindRecord {
  const rows = new Rows(text, file);
  const [, , height] = rows.next('the latitude, the longitude and the height', 3, {
    isSigned: true,
    mayHaveMore: true,
  });
  const [count, factor, offset, variant = 0] = rows.next(
    'the number of sectors, the speed factor and the direction offset',
    3,
    { isSigned: true, mayHaveMore: true },
  );
  if (!Number.isInteger(count) || count < 1 || count > MOST_SECTORS || !(factor > 0))
    throw rows.error(`expected 1 to ${MOST_SECTORS} sectors and a speed factor above 0`);
  if (variant !== 0)
    throw rows.error(`the fourth number, ${variant}, marks a variant that is not read; export a plain histogram`);
  const shares = rows.next('the frequencies of the sectors', count);
  const bins: { speed: number; counts: number[] }[] = [];
  for (let lower = 0; !rows.isAtEnd || bins.length === 0;) {
    const [upper, ...counts] = rows.next("a bin's upper speed and its frequency in each sector", count + 1);
    if (upper < lower || (upper === lower && bins.length > 0)) throw rows.error('the speeds must rise');
    bins.push({ speed: (factor * (lower + upper)) / 2, counts });
    lower = upper;
  }
  const sums = shares.map((_, sector) => bins.reduce((sum, { counts }) => sum + counts[sector], 0));
  const empty = shares.findIndex((share, sector) => share > 0 && sums[sector] === 0);
  if (empty >= 0 || !shares.some((share) => share > 0))
    throw errorAt({ file }, empty >= 0 ? `sector ${empty + 1} has a frequency but no speeds` : 'every frequency is 0');
  const readings = shares.flatMap((share, sector) =>
    bins.map(({ speed, counts }) => ({
      direction: ((((360 * sector) / count + offset) % 360) + 360) % 360,
      speed,
      weight: (share * counts[sector]) / (sums[sector] || 1),
    })),
  );
  const notes = [`${count} sectors of ${bins.length} speeds, each at the middle of its bin`, ...noteOfSum(shares)];
  if (factor !== 1 || offset !== 0)
    notes.push(`the file's speed factor of ${factor} and direction offset of ${offset}° are applied`);
  if (sums.some((sum) => sum > 500 && sum < 990))
    notes.push("a sector's speeds add up to less than 1000‰, and are scaled; the file may have been cut off");
  return {
    file,
    format: 'WAsP .tab',
    kind: 'table',
    height: height > 0 ? height : undefined,
    readings,
    dropped: 0,
    notes,
  };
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
    shares: rows.next('the frequencies of the sectors', count),
    byHeight: heights.map((): Weibull[] => {
      const [scales, shapes] = ['A', 'k'].map((name) => rows.next(`the Weibull ${name} of each sector`, count));
      if (shapes.some((shape) => shape < MIN_SHAPE)) throw rows.error(`a k must be at least ${MIN_SHAPE}`);
      return scales.map((scale, sector) => ({ scale, shape: shapes[sector] }));
    }),
  }));
  if (!rows.isAtEnd) throw rows.error('more lines follow than the second line announces');
  const roughness = choices.roughness ?? Math.min(...roughnesses);
  // WAsP writes 0 for water, whose roughness it takes as 0.0002 m.
  const chosen = atlas[roughnesses.findIndex((each) => Math.abs(each - roughness) <= 2e-4)] as
    (typeof atlas)[0] | undefined;
  const offered = oneOf(roughnesses.map(String));
  if (!chosen) throw errorAt({ file }, `there is no roughness of ${roughness} m; expected ${offered}`);
  if (!chosen.shares.some((share) => share > 0)) throw errorAt({ file }, 'every frequency is 0');
  const height = Math.min(Math.max(wantedHeight(choices), heights[0]), heights[levels - 1]);
  const above = heights.findIndex((each) => each >= height);
  const below = heights[above] === height ? above : above - 1;
  const share = below === above ? 0 : Math.log(height / heights[below]) / Math.log(heights[above] / heights[below]);
  const readings = chosen.shares.map((weight, sector) => {
    const [low, high] = [below, above].map((level) => chosen.byHeight[level][sector]);
    const weibull = {
      scale: low.scale + share * (high.scale - low.scale),
      shape: low.shape + share * (high.shape - low.shape),
    };
    return sectorReading((360 * sector) / count, weight, weibull);
  });
  const notes = [
    `a generalised climate, for flat ground with a roughness of ${roughness} m${roughness <= 2e-4 ? ', which is open water' : ''}`,
  ];
  if (choices.roughness === undefined && classes > 1)
    notes.push(`that is the windiest of its classes; on land, choose with --roughness among ${offered}`);
  if (below !== above)
    notes.push(
      `A and k are interpolated between ${heights[below]} m and ${heights[above]} m, in the logarithm of the height`,
    );
  return {
    file,
    format: 'WAsP .lib',
    kind: 'sectors',
    height,
    readings,
    dropped: 0,
    notes: [...notes, ...noteOfSum(chosen.shares)],
  };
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

  next(what: string, count: number, { isSigned = false, mayHaveMore = false } = {}): number[] {
    if (this.isAtEnd) throw this.error(`expected ${what} after this line; the file may have been cut off`);
    const { words } = this.rows[this.position++];
    const wrong = words.find((word) => !(Math.abs(numberOf(word)) < 1e12) || (!isSigned && numberOf(word) < 0));
    if (wrong !== undefined) throw this.error(`expected ${what}, found ${quote(wrong)}`);
    if (words.length < count || (words.length > count && !mayHaveMore))
      throw this.error(`expected ${what}, which are ${count} numbers, found ${words.length}`);
    return words.map(numberOf);
  }

  /** At the line that was read last. */
  error(cause: string): Error {
    return errorAt({ file: this.file, line: this.rows[this.position - 1]?.line }, cause);
  }
}

function rowsOf(text: string): { line: number; words: string[] }[] {
  const lines = text.split('\n').map((line, k) => ({ line: k + 1, words: line.split(/\s+/).filter(Boolean) }));
  return lines.slice(1).filter(({ words }) => words.length > 0);
}

function numberOf(word: string): number {
  return parseDecimal(word.replace(',', '.'));
}
