import { errorAt, oneOf, quote } from '../../../base/input-error.js';
import { isRealistic } from '../ranges.js';
import { columnOf, namedColumn, unitIn } from '../records/columns.js';
import { withUnit } from '../records/stated.js';
import { findSheet, withoutPercent } from '../sheet.js';
import { unitNames, unitOf } from '../units.js';
import { peakEfficiency, type TurbineData } from './curves.js';

const SPEED = /^(u|v|wind)\s*([([].*)?$/i;
const POWER =
  /^(?!.*coef)(?:(?:electrical|electric|active|net)[ _])?(?:power(?:[ _]?(?:output|curve))?|p(?:_?el)?)(?:[\s_([]+(.*))?$/i;
const THRUST = /^(c_?t([ _]curve)?|thrust[ _]?coef[a-z.]*( c_?t)?)([\s_([].*|%)?$/i;
const CUT_IN = /cut[\s_-]?in\D{0,25}(\d+(?:\.\d+)?)/i;
/** It has two digits, which tells it from the cut-in speed in "Cut-in / cut-out: 3 / 25". */
const CUT_OUT = /cut[\s_-]?o(?:ut|ff).{0,30}?(?<!\d\.?)(\d\d(?:\.\d+)?)/i;

/** A table of speed, power and thrust coefficient. Units of power are a thousand apart, so only one suits a rotor. */
export function parseTurbineTable(text: string, file: string, diameter?: number): TurbineData {
  const columnsIn = (cells: readonly string[]): string[][] => [
    cells.filter((title, index) => columnOf(title, index)?.quantity === 'speed' || SPEED.test(title)),
    ...[POWER, THRUST].map((name) => cells.filter((title) => name.test(title))),
  ];
  const sheet = findSheet(text, file, (cells) => columnsIn(cells).every(({ length }) => length > 0));
  if (!sheet) throw errorAt({ file }, 'expected a table with the columns "Wind Speed [m/s]", "Power [kW]" and "Ct"');
  const { table, notes, error } = sheet;
  const { titles } = table;
  const [speed, power, thrust] = columnsIn(titles).map((found) => {
    if (found.length > 1) throw error(`expected one curve, found ${oneOf(found.map(quote))}; remove all but one`);
    return titles.indexOf(found[0]);
  });
  const first = sheet.lines.at(0)?.cells ?? [];
  const units = [speed, power, thrust].every((index) => !/^[-+]?[\d.,]+/.test(first[index] ?? '')) ? first : [];
  const lines = sheet.lines.slice(units.length > 0 ? 1 : 0);
  const [given, powers, thrusts] = [speed, power, thrust].map((index) =>
    lines.map((line) => table.number(line, index, withoutPercent(line.cells[index]))),
  );
  const column = namedColumn(table, titles[speed], 'speed');
  const { factor } = unitIn(table, withUnit(sheet, { ...column, unit: units[speed] || column.unit }, {}));
  const speeds = given.map((value) => factor * value);
  for (const remark of sheet.remarks) {
    const [least, most] = [CUT_IN, CUT_OUT].map((key) => Number(key.exec(remark)?.[1]));
    if (powers.some((value, k) => value > 0 && (given[k] < least || given[k] > most)))
      throw error(`the table has power beyond ${quote(remark)}; end it there, or remove that remark`);
  }

  const stated = units[power] || POWER.exec(titles[power])?.[1];
  const efficiency = peakEfficiency({ speeds, values: powers }, diameter ?? NaN);
  const suits = (name: string): boolean =>
    isRealistic('peak power coefficient', efficiency * (unitOf('power', name)?.factor ?? NaN));
  const unit = unitOf('power', stated ?? unitNames('power').find(suits) ?? '');
  if (!unit) throw error(`the column ${quote(titles[power])} needs a unit: ${oneOf(unitNames('power'))}`);
  if (!stated) notes.push(`${quote(titles[power])} has no unit, and only ${unit.name} suits a rotor of ${diameter} m`);
  const isPercent = /%|percent|pct/i.test([titles[thrust], units[thrust], lines[0]?.cells[thrust]].join());
  return {
    power: { speeds, values: powers.map((value) => unit.factor * value) },
    thrust: { speeds, values: thrusts.map((value) => (isPercent ? value / 100 : value)) },
    notes,
  };
}
