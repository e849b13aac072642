import { parseDecimal } from '../../../base/files/decimal.js';
import { errorAt, quote } from '../../../base/input-error.js';
import { curveThrough } from '../../turbine.js';
import { allNamed, parseXml, type XmlElement } from '../../../base/files/xml.js';
import { AIR_DENSITY, type Curve, type TurbineData } from './curves.js';

/** WAsP's turbine file. Of several tables, the first with the air density nearest to the standard one is read. */
export function parseWtg(text: string, file: string): TurbineData {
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
  const [table] = tables.toSorted(
    (a, b) => Math.abs(densityOf(a) - AIR_DENSITY) - Math.abs(densityOf(b) - AIR_DENSITY),
  );
  const [speeds, watts, thrusts] = ['WindSpeed', 'PowerOutput', 'ThrustCoEfficient'].map((name) =>
    allNamed(table, 'DataPoint').map(({ attributes }, k) =>
      numberOf(attributes[name], `${name} of <DataPoint> ${k + 1}`),
    ),
  );
  const strategy = allNamed(table, 'StartStopStrategy').at(0);
  const [cutIn = 0, cutOut] = ['LowSpeedCutIn', 'HighSpeedCutOut'].map((name) => optional(strategy, name));
  const heights = allNamed(turbine, 'SuggestedHeights')
    .flatMap((list) => allNamed(list, 'Height'))
    .map((height) => numberOf(height.text, '<Height>'));
  const notes = [
    ...(tables.length > 1 ? [`of its ${tables.length} tables, number ${tables.indexOf(table) + 1} is read`] : []),
    ...(tables.length > 1 || densityOf(table) !== AIR_DENSITY
      ? [`the curves are for an air density of ${densityOf(table)} kg/m³`]
      : []),
    ...(heights.length > 1
      ? [`it suggests hubs at ${heights.join(', ')} m; the first counts unless --hub-height is given`]
      : []),
  ];
  return {
    name: turbine.attributes.Description,
    diameter: optional(turbine, 'RotorDiameter'),
    hubHeight: heights.at(0),
    power: between({ speeds, values: watts.map((value) => value / 1000) }, cutIn, cutOut || Infinity),
    thrust: between({ speeds, values: thrusts }, cutIn, cutOut || Infinity),
    idleThrust: optional(table, 'StationaryThrustCoEfficient'),
    notes,
  };
}

/** The part of a curve at which the turbine runs. */
function between({ speeds, values }: Curve, least: number, most: number): Curve {
  const valueAt = curveThrough(speeds, values);
  const points = speeds
    .map((speed, k) => ({ speed, value: values[k] }))
    .filter(({ speed }) => speed >= least && speed <= most);
  if (speeds[0] < least && points.at(0)?.speed !== least) points.unshift({ speed: least, value: valueAt(least) });
  if (speeds[speeds.length - 1] > most && points.at(-1)?.speed !== most)
    points.push({ speed: most, value: valueAt(most) });
  return { speeds: points.map(({ speed }) => speed), values: points.map(({ value }) => value) };
}
