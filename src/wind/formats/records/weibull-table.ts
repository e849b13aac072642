import type { Line } from '../../../base/files/table.js';
import { quote } from '../../../base/input-error.js';
import { sumOf } from '../../../base/mean.js';
import { calmReading, sectorReading, type WindRecord } from '../../record.js';
import { realistic } from '../ranges.js';
import { bareTitle, findSheet, findTitle, type Sheet } from '../sheet.js';
import type { RecordChoices } from './choices.js';
import { columnOf, namedColumn, unitIn } from './columns.js';
import { withSubheadings } from './dialects.js';
import { assertWholeYear, findFrequencies, frequenciesIn } from './frequencies.js';
import { assertRealWind } from './real-wind.js';
import { atOneHeight, heightOf, withUnit } from './stated.js';
import { directionsIn } from './values.js';

const AT_HEIGHT = String.raw`(at)?(\d+m?)?(m/s|ms)?`;
const SCALE = new RegExp(`^(weibull)?(a|c|scale|lambda)${AT_HEIGHT}$`);
const SHAPE = new RegExp(`^(weibull)?(k|shape)${AT_HEIGHT}$`);
const SECTOR = /^(sector|angle)(no|number|cent(er|re)|angle)?$/;
const RANGE = /^(-?\d+(?:\.\d+)?)°?\s*(?:-|–|to)\s*(\d+(?:\.\d+)?)°?$/;

export function findWeibullTable(text: string, file: string): Sheet | undefined {
  return findSheet(text, file, (cells) => {
    const has = (name: RegExp): boolean => cells.some((title) => name.test(bareTitle(title)));
    return has(SCALE) && has(SHAPE) && sectorTitleIn(cells) !== undefined;
  });
}

/** One line for each sector, with its frequency and its Weibull A and k. */
export function parseWeibullTable(whole: Sheet, choices: RecordChoices): WindRecord {
  const { table, error } = whole;
  const { titles } = table;
  const [scaleIndex, shapeIndex, short] = [SCALE, SHAPE, /^[fp]%?$/].map((name) => findTitle(table, name));
  const { columns, lines } = withSubheadings(whole, [namedColumn(table, titles[scaleIndex], 'speed')]);
  const { sheet: all, height: level } = atOneHeight({ ...whole, lines }, choices);
  const rivals = directionTitlesIn(titles);
  if (rivals.length > 1 && choices.directionColumn === undefined)
    throw error(`${rivals.map(quote).join(' and ')} both give the sector; give its centre, or its range as in 0-30`);
  const sectorTitle = choices.directionColumn ?? sectorTitleIn(titles) ?? '';
  const sectors = withUnit(all, namedColumn(table, sectorTitle, 'direction'), choices);
  const named = choices.frequencyColumn ?? titles[short];
  const frequency = findFrequencies(all, [scaleIndex, shapeIndex, sectors.index], false, named);
  if (frequency === undefined || columns.length === 0)
    throw error("found Weibull A and k, but no sector's frequency; name it with --frequency-column");
  const isCalm = ({ cells }: Line): boolean => cells.some((cell) => /^calms?$/i.test(cell));
  const sheet = { ...all, lines: all.lines.filter((line) => !isCalm(line)) };
  const calms = frequenciesIn({ ...all, lines: all.lines.filter(isCalm) }, frequency).filter((share) => share > 0);
  const scales = withUnit(sheet, columns[0], choices);
  const unit = unitIn(table, scales);
  const directions = centresIn(sheet, sectors.index) ?? directionsIn(sheet, sectors);
  const weights = frequenciesIn(sheet, frequency);
  const readings = sheet.lines.map((line, k) => {
    const fault = (cause: string): Error => table.error(line, cause);
    if (!Number.isFinite(directions[k] + weights[k])) throw fault('the sector lacks its direction or its frequency');
    if (directions.slice(0, k).some((other) => other % 360 === directions[k] % 360))
      throw fault(`the sector at ${directions[k]}° is listed twice`);
    if (weights[k] === 0) return { direction: directions[k], weight: 0, speed: 0 };
    const scale = realistic('Weibull A', unit.factor * table.number(line, scaleIndex), fault);
    const shape = realistic('Weibull k', table.number(line, shapeIndex), fault);
    return sectorReading(directions[k], weights[k], { scale, shape });
  });
  if (!weights.some((weight) => weight > 0)) throw error('no sector has a frequency above 0');
  assertWholeYear(sumOf([...weights, ...calms]), error, titles[frequency]);
  assertRealWind(readings, error, { speed: scales, direction: sectors });
  const height = heightOf(sheet, { ...scales, height: scales.height ?? level }, choices);
  const [a, k, f] = [scaleIndex, shapeIndex, frequency].map((index) => quote(titles[index]));
  const notes = [`A from ${a}, ${scales.unit ? 'in' : 'taken as'} ${unit.name}; k from ${k}; frequency from ${f}`];
  const wind = { readings: [...readings, ...calms.map(calmReading)], dropped: 0, notes: [...notes, ...sheet.notes] };
  return { file: table.file, format: 'Weibull sectors', kind: 'sectors', ...height, ...wind };
}

function sectorTitleIn(titles: readonly string[]): string | undefined {
  return directionTitlesIn(titles).at(0) ?? titles.findLast((title) => SECTOR.test(bareTitle(title)));
}

function directionTitlesIn(titles: readonly string[]): string[] {
  return titles.filter((title, index) => columnOf(title, index)?.quantity === 'direction');
}

/** The centres of sectors that are given by their ranges, or numbered from north as WAsP does. */
function centresIn({ table, lines, notes }: Sheet, index: number): number[] | undefined {
  const cells = lines.map((line) => line.cells[index] ?? '');
  if (cells.every((cell) => RANGE.test(cell)))
    return cells.map((cell) => {
      const [from, to] = (RANGE.exec(cell) ?? []).slice(1).map(Number);
      return (from + ((to - from + 360) % 360) / 2 + 360) % 360;
    });
  const isCounted = [0, 1].some((first) => cells.every((cell, k) => table.parse(cell) === first + k));
  if (!isCounted || cells.length < 2 || cells.length >= 360) return undefined;
  notes.push(`${quote(table.titles[index])} numbers the sectors; the first is taken to be centred on north`);
  return cells.map((_, k) => (360 * k) / cells.length);
}
