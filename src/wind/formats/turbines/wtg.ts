import { parseDecimal } from '../../../base/files/decimal.js';
import { errorAt, oneOf, quote } from '../../../base/input-error.js';
import { allNamed, parseXml, type XmlElement } from '../../../base/files/xml.js';
import { AIR_DENSITY, type TurbineChoices, type TurbineData } from './curves.js';

/** WAsP's turbine file. Of several tables, that with the air density nearest to the standard one is read. */
export function parseWtg(text: string, file: string, { hubHeight, turbineTable }: TurbineChoices): TurbineData {
  const turbine = allNamed(parseXml(text, file), 'WindTurbineGenerator').at(0);
  const tables = turbine ? allNamed(turbine, 'PerformanceTable') : [];
  if (!turbine || tables.length === 0)
    throw errorAt({ file }, 'expected a <WindTurbineGenerator> with a <PerformanceTable>');
  const numberOf = (found: string | undefined, what: string): number => {
    const value = parseDecimal((found ?? '').trim().replace(',', '.'));
    if (Number.isFinite(value)) return value;
    throw errorAt({ file }, `expected a number for ${what}, found ${found === undefined ? 'nothing' : quote(found)}`);
  };
  const optional = (element: XmlElement | undefined, name: string): number | undefined =>
    element?.attributes[name] ? numberOf(element.attributes[name], name) : undefined;
  const densityOf = (table: XmlElement): number => optional(table, 'AirDensity') ?? AIR_DENSITY;
  const offset = (table: XmlElement): number => Math.abs(densityOf(table) - AIR_DENSITY);
  const nearest = tables.filter((each) => tables.every((other) => offset(each) <= offset(other)));
  const table = turbineTable ? tables.at(turbineTable - 1) : nearest[0];
  if (!table || (!turbineTable && nearest.length > 1)) {
    const numbers = (table ? nearest : tables).map((each) => String(tables.indexOf(each) + 1));
    throw errorAt({ file }, `its tables are for several modes or airs; choose ${oneOf(numbers)} with --turbine-table`);
  }
  const [speeds, watts, thrusts] = ['WindSpeed', 'PowerOutput', 'ThrustCoEfficient'].map((name) =>
    allNamed(table, 'DataPoint').map(({ attributes }, k) =>
      numberOf(attributes[name], `${name} of <DataPoint> ${k + 1}`),
    ),
  );
  const strategy = allNamed(table, 'StartStopStrategy').at(0);
  const [cutIn, cutOut] = ['LowSpeedCutIn', 'HighSpeedCutOut'].map((name) => optional(strategy, name));
  const heights = allNamed(turbine, 'SuggestedHeights')
    .flatMap((list) => allNamed(list, 'Height'))
    .map((height) => numberOf(height.text, '<Height>'));
  if (heights.length > 1 && !hubHeight)
    throw errorAt({ file }, `it suggests hubs at ${oneOf(heights.map(String))} m; choose with --hub-height`);
  const which = `of its ${tables.length} tables, number ${tables.indexOf(table) + 1} is read`;
  return {
    name: turbine.attributes.Description,
    diameter: optional(turbine, 'RotorDiameter'),
    hubHeight: heights.at(0),
    power: { speeds, values: watts.map((value) => value / 1000) },
    thrust: { speeds, values: thrusts },
    cutIn,
    cutOut: cutOut || undefined,
    idleThrust: optional(table, 'StationaryThrustCoEfficient'),
    notes: [...(tables.length > 1 ? [which] : []), `the curves are for an air density of ${densityOf(table)} kg/m³`],
  };
}
