import { Table, type Line } from '../../../base/files/table.js';
import { errorAt, quote } from '../../../base/input-error.js';
import { calmReading, sectorReading, type WindRecord } from '../../record.js';
import { MIN_SHAPE } from '../../weibull.js';
import { bareTitle, cellIn, findTitle } from '../cells.js';
import type { RecordChoices } from './choices.js';
import { columnOf, indexOfTitle, namedColumn, unitIn, type Column } from './columns.js';
import { frequenciesIn, frequencyColumns, noteOfSum } from './frequencies.js';
import { readPreamble } from './preamble.js';
import { atOneHeight, heightOf, withUnit } from './stated.js';
import { directionsIn, withoutTotals, type Source } from './values.js';

const AT_HEIGHT = String.raw`(at)?(\d+m?)?(m/s|ms)?`;
const SCALE = new RegExp(`^((weibull|wb)?(a|c|scale(factor|parameter)?|lambda|λ)|aweibull)${AT_HEIGHT}$`);
const SHAPE = new RegExp(`^((weibull|wb)?(k|shape(factor|parameter)?)|kweibull)${AT_HEIGHT}$`);
const SECTOR = /^(sector|sec|sect|angle|bearing)(no|number|index|id|cent(er|re)|angle)?$/;
const RANGE = /^(-?\d+(?:\.\d+)?)°?\s*(?:-|–|to)\s*(\d+(?:\.\d+)?)°?$/;
const HIGHEST_SCALE = 50;

export function findWeibullTable(text: string, file: string): Table | undefined {
  return Table.find(text, file, (cells) => {
    const titles = cells.map(bareTitle);
    const hasSectors = cells.some(
      (title, index) => SECTOR.test(titles[index]) || columnOf(title, index)?.quantity === 'direction',
    );
    return hasSectors && [SCALE, SHAPE].every((name) => titles.some((title) => name.test(title)));
  });
}

/** One line for each sector, with its frequency and its Weibull A and k. */
export function parseWeibullTable(table: Table, choices: RecordChoices): WindRecord {
  const { file, header } = table;
  const [scaleIndex, shapeIndex] = [SCALE, SHAPE].map((name) => findTitle(table, name));
  const frequency = frequencyIndex(table, choices);
  const first = table.lines.at(0);
  const hasUnits = first?.cells.every((cell) => Number.isNaN(table.parse(cell)));
  const level = atOneHeight(withoutTotals({ table, lines: table.lines.slice(hasUnits ? 1 : 0), notes: [] }), choices);
  const isCalm = ({ cells }: Line): boolean => cells.some((cell) => /^calms?$/i.test(cell));
  const source = { ...level.source, lines: level.source.lines.filter((line) => !isCalm(line)) };
  const calms = frequenciesIn({ ...source, lines: level.source.lines.filter(isCalm) }, frequency).filter(
    (share) => share > 0,
  );
  const preamble = readPreamble(table);
  const titled = namedColumn(table, header.cells[scaleIndex], 'speed');
  const scales = withUnit(
    source,
    { ...titled, unit: (hasUnits && first?.cells[scaleIndex]) || titled.unit },
    preamble,
    choices,
  );
  const unit = unitIn(table, scales);
  const directions = sectorsIn(source, choices);
  const weights = frequenciesIn(source, frequency);
  const readings = source.lines.map((line, k) => {
    if (!Number.isFinite(directions[k] + weights[k]))
      throw table.error(line, 'the sector lacks its direction or its frequency');
    if (directions.slice(0, k).some((other) => other % 360 === directions[k] % 360))
      throw table.error(line, `the sector at ${directions[k]}° is listed twice`);
    if (weights[k] === 0) return { direction: directions[k], weight: 0, speed: 0 };
    const scale = unit.factor * table.number(line, scaleIndex);
    const shape = table.number(line, shapeIndex);
    if (!(scale >= 0 && scale <= HIGHEST_SCALE && shape >= MIN_SHAPE))
      throw table.error(line, `expected an A from 0 to ${HIGHEST_SCALE} m/s and a k of at least ${MIN_SHAPE}`);
    return sectorReading(directions[k], weights[k], { scale, shape });
  });
  if (!weights.some((weight) => weight > 0)) throw errorAt({ file }, 'no sector has a frequency above 0');
  const height = heightOf(source, scales.height ?? level.height, preamble, choices);
  const [a, k, f] = [scaleIndex, shapeIndex, frequency].map((index) => quote(header.cells[index]));
  const notes = [
    `A from ${a}, ${scales.unit ? 'in' : 'taken as'} ${unit.name}; k from ${k}; frequency from ${f}`,
    ...source.notes,
    ...noteOfSum([...weights, ...calms]),
  ];
  return {
    file,
    format: 'Weibull sectors',
    kind: 'sectors',
    ...height,
    readings: [...readings, ...calms.map(calmReading)],
    dropped: 0,
    notes,
  };
}

function frequencyIndex(table: Table, { frequencyColumn }: RecordChoices): number {
  if (frequencyColumn !== undefined) return indexOfTitle(table, frequencyColumn);
  const index = frequencyColumns(table, false).at(0) ?? findTitle(table, /^[fp]%?$/);
  if (index < 0)
    throw table.error(
      table.header,
      "found Weibull A and k, but no sector's frequency; name it with --frequency-column",
    );
  return index;
}

/** A sector is given by its centre, its range, its point of the compass, or its number from north. */
function sectorsIn(source: Source, { directionColumn }: RecordChoices): number[] {
  const { table, lines, notes } = source;
  const { cells: titles } = table.header;
  const known = titles.find((title, index) => columnOf(title, index)?.quantity === 'direction');
  const title = directionColumn ?? known ?? titles.findLast((each) => SECTOR.test(bareTitle(each))) ?? '';
  const column: Column = namedColumn(table, title, 'direction');
  const cells = lines.map((line) => cellIn(table, line, column.index));
  if (cells.every((cell) => RANGE.test(cell)))
    return cells.map((cell) => {
      const [from, to] = (RANGE.exec(cell) ?? []).slice(1).map(Number);
      return (from + ((to - from + 360) % 360) / 2 + 360) % 360;
    });
  const isCounted =
    cells.length > 1 &&
    cells.length < 360 &&
    [0, 1].some((first) => cells.every((cell, k) => table.parse(cell) === first + k));
  if (!isCounted) return directionsIn(source, column);
  notes.push(`${quote(title)} numbers the sectors; the first is taken to be centred on north`);
  return cells.map((_, k) => (360 * k) / cells.length);
}
