import { Table } from '../../../base/files/table.js';
import { errorAt, oneOf, quote } from '../../../base/input-error.js';
import { columnOf, unitIn } from '../records/columns.js';
import { unitNames, unitOf } from '../units.js';
import { peakEfficiency, type TurbineData } from './curves.js';

const SPEED = /^(u|v|wind)\s*([([].*)?$/i;
const POWER =
  /^(?:(?:electrical|electric|active|net)[ _])?(?:power(?:[ _]?(?:output|curve))?|p(?:_?el)?)(?:[\s_([]+(.*))?$/i;
const THRUST = /^(?:c_?t(?:[ _]curve)?|thrust[ _]?coef[a-z.]*(?: c_?t)?)(?:[\s_([]+(.*)|(%))?$/i;
/** Real turbines take up to about half of the wind's power. Units are a thousand apart, so at most one fits. */
const LIKELY_EFFICIENCY = { least: 0.05, most: 1 };

/** A table of speed, power and thrust coefficient. The diameter tells the unit of a power that has none. */
export function parseTurbineTable(text: string, file: string, diameter?: number): TurbineData {
  const columnsIn = (cells: readonly string[]): number[] => [
    cells.findIndex((title, index) => columnOf(title, index)?.quantity === 'speed' || SPEED.test(title)),
    cells.findIndex((title) => POWER.test(title) && !/coef/i.test(title)),
    cells.findIndex((title) => THRUST.test(title)),
  ];
  const table = Table.find(text, file, (cells) => !columnsIn(cells).includes(-1));
  if (!table) throw errorAt({ file }, 'expected a table with the columns "Wind Speed [m/s]", "Power [kW]" and "Ct"');
  const [speed, power, thrust] = columnsIn(table.header.cells);
  const titles = table.header.cells;
  const first = table.lines.at(0)?.cells ?? [];
  const units = [speed, power, thrust].every((index) => !/^[-+]?[\d.,]+/.test(first[index] ?? '')) ? first : [];
  const lines = table.lines.slice(units.length > 0 ? 1 : 0);
  const valuesOf = (index: number): number[] =>
    lines.map((line) => table.number({ ...line, cells: line.cells.map((cell) => cell.replace(/\s*%$/, '')) }, index));
  const speedUnit = units[speed] || columnOf(titles[speed], speed)?.unit;
  const { factor } = unitIn(table, { index: speed, title: titles[speed], quantity: 'speed', unit: speedUnit });
  const speeds = valuesOf(speed).map((value) => factor * value);
  const [powers, thrusts] = [power, thrust].map(valuesOf);

  const notes: string[] = [];
  const stated = units[power] || POWER.exec(titles[power])?.[1];
  const efficiency = peakEfficiency({ speeds, values: powers }, diameter ?? NaN);
  const likely = unitNames('power').find((name) => {
    const own = efficiency * (unitOf('power', name)?.factor ?? NaN);
    return own > LIKELY_EFFICIENCY.least && own < LIKELY_EFFICIENCY.most;
  });
  const unit = unitOf('power', stated ?? likely ?? '');
  if (!unit)
    throw table.error(table.header, `the column ${quote(titles[power])} needs a unit: ${oneOf(unitNames('power'))}`);
  if (!stated)
    notes.push(
      `${quote(titles[power])} has no unit, and is taken as ${unit.name}, the only one that suits a rotor of ${diameter} m`,
    );
  const isPercent =
    /%|percent|pct/i.test([titles[thrust], units[thrust], lines[0]?.cells[thrust]].join()) &&
    thrusts.some((value) => value > 2);
  if (isPercent) notes.push(`${quote(titles[thrust])} is in percent`);
  return {
    power: { speeds, values: powers.map((value) => unit.factor * value) },
    thrust: { speeds, values: thrusts.map((value) => (isPercent ? value / 100 : value)) },
    notes,
  };
}
