import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Table } from '../../base/files/table.js';
import { readTextFile } from '../../base/files/text-file.js';
import { YamlFile } from '../../base/files/yaml-file.js';
import { errorAt, InputError, quote, suggest } from '../../base/input-error.js';
import { curveThrough, TURBINES, type Turbine } from '../turbine.js';
import { columnOf, factorOf, type Column } from './columns.js';

type Size = Partial<Pick<Turbine, 'diameter' | 'hubHeight'>>;
type Curves = Record<'speeds' | 'powers' | 'thrusts', number[]>;

const KILOWATTS: Readonly<Record<string, number | undefined>> = { w: 1e-3, kw: 1, mw: 1e3 };

/** A built-in turbine, a FLORIS file, or a table of curves with or without its YAML from NREL's turbine archive. */
export function readTurbine(name: string, size: Size = {}): Turbine {
  if (Object.hasOwn(TURBINES, name)) {
    const turbine = TURBINES[name as keyof typeof TURBINES];
    if (size.diameter) throw new InputError(`the turbine ${name} has a diameter of its own`);
    return { ...turbine, hubHeight: size.hubHeight ?? turbine.hubHeight };
  }
  if (!name.includes('.') && !existsSync(name))
    throw new InputError(
      `the turbine "${name}" is neither a file nor built in. ${suggest(name, Object.keys(TURBINES))}`,
    );
  const isYaml = /\.ya?ml$/i.test(name);
  const yamlFile = isYaml ? name : name.replace(/(\.\w+)?$/, '.yaml');
  const yaml = isYaml || existsSync(yamlFile) ? new YamlFile(readTextFile(yamlFile), yamlFile) : undefined;
  const { speeds, powers, thrusts } = yaml && isYaml ? curvesInYaml(yaml) : curvesInTable(name);
  if (speeds.length < 2 || speeds.some((speed, k) => k > 0 && speed < speeds[k - 1]))
    throw errorAt({ file: name }, 'the curves need at least two speeds, in rising order');
  const { diameter = yaml?.amount(['rotor_diameter']), hubHeight = yaml?.amount(['hub_height']) } = size;
  if (!diameter || !hubHeight) throw errorAt({ file: name }, 'gives no size; add --diameter and --hub-height');
  return {
    name: basename(name),
    diameter,
    hubHeight,
    power: curveThrough(speeds, powers),
    thrustCoefficient: curveThrough(speeds, thrusts),
  };
}

function curvesInYaml(yaml: YamlFile): Curves {
  if (yaml.at(['power_thrust_table'])) {
    const speeds = yaml.amounts(['power_thrust_table', 'wind_speed']);
    const [powers, thrusts] = ['power', 'thrust_coefficient'].map((curve) =>
      yaml.amounts(['power_thrust_table', curve], speeds.length),
    );
    return { speeds, powers, thrusts };
  }
  const named = yaml.at(['power_curve_file']);
  if (typeof named !== 'string')
    throw errorAt(yaml, 'expected a turbine with a "power_thrust_table" or a "power_curve_file"');
  const file = [named, basename(named)].map((path) => join(dirname(yaml.file), path)).find((path) => existsSync(path));
  if (!file) throw yaml.error(['power_curve_file'], `${named} is not beside this file`);
  return curvesInTable(file);
}

function curvesInTable(file: string): Curves {
  const columnsIn = (cells: readonly string[]): number[] => [
    cells.findIndex((title, index) => columnOf(title, index)?.quantity === 'speed'),
    cells.findIndex((title) => /^power\s*([_([]|$)/i.test(title) && !/coef/i.test(title)),
    cells.findIndex((title) => /^(c_?t|thrust[ _]coef\w*)\s*([([]|$)/i.test(title)),
  ];
  const table = Table.find(readTextFile(file), file, (cells) => !columnsIn(cells).includes(-1));
  if (!table) throw errorAt({ file }, 'expected a table with the columns "Wind Speed [m/s]", "Power [kW]" and "Ct"');
  const [speed, power, thrust] = columnsIn(table.header.cells);
  const title = table.header.cells[power];
  const toKilowatts = KILOWATTS[title.slice('power'.length).toLowerCase().replace(/[\W_]/g, '')];
  if (!toKilowatts) throw table.error(table.header, `the column ${quote(title)} needs a unit: W, kW or MW`);
  const values = (column: number, factor: number): number[] =>
    table.lines.map((line) => factor * table.number(line, column));
  return {
    speeds: values(speed, factorOf(table, columnOf(table.header.cells[speed], speed) as Column)),
    powers: values(power, toKilowatts),
    thrusts: values(thrust, 1),
  };
}
