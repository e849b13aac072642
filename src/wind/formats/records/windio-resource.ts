import { meanOf, sumOf } from '../../../base/mean.js';
import { observedReading, sectorReading, totalWeightOf } from '../../record.js';
import type { Reading, Wind, WindRecord } from '../../record.js';
import type { Ranged } from '../ranges.js';
import { AIR_DENSITY } from '../turbines/curves.js';
import type { YamlNode } from '../yaml-node.js';
import { assertWholeYear, withOneNorth } from './frequencies.js';
import { weighByTime } from './times.js';

/** From `turbulence_intensity` on, they describe the atmosphere for models that we do not have. */
const KEYS = `wind_direction wind_speed time probability sector_probability weibull_a weibull_k reference_height height
  shear density operating x y wind_turbine turbulence_intensity z0 LMO k epsilon potential_temperature friction_velocity
  ground_temperature stability ABL_height capping_inversion_thickness capping_inversion_strength
  capping_inversion_height lapse_rate fc tau_x tau_y`;
/** What our model takes these to be, and the share by which their means may differ from that. */
const ASSUMED = { density: [AIR_DENSITY, 0.01], operating: [1, 0] };

/** Reads a windIO energy resource: a table of probabilities, sectors with Weibull parameters, or a series. */
export function parseWindIoResource(root: YamlNode, file: string): WindRecord {
  const parent = root.find('site.energy_resource', 'energy_resource') ?? root;
  if (!parent.find('wind_resource')) throw root.error('expected a windIO file with a "wind_resource"');
  const resource = parent.only('wind_resource').get('wind_resource').only(KEYS);
  for (const [key, [assumed, share]] of Object.entries(ASSUMED)) {
    const stated = resource.find(`${key}.data`, key);
    if (stated && !(Math.abs(meanOf([stated.value].flat(3).map(Number)) / assumed - 1) <= share))
      throw stated.error(`the energy would be for a value of ${assumed}; remove "${key}" to accept that`);
  }
  const wind = resource.find('probability', 'weibull_a') ? frequenciesOf(resource) : seriesOf(resource);
  const own = ['reference_height', 'height'].map((key) => resource.find(key) && dataOf(resource, key, []));
  const [height = resource.find('shear.h_ref')?.number(), other = height] = own.flatMap((node) => node?.number() ?? []);
  if (other !== height) throw resource.get('height').error(`the "reference_height" is ${height} m; remove one of them`);
  const shear = resource.find('shear')?.only('alpha h_ref').get('alpha').realistic('shear exponent');
  const shearDoubt = resource.find('z0') && 'it gives a roughness "z0", and speeds are scaled by a power law';
  return { file, format: 'windIO', height, shear, shearDoubt, ...wind };
}

function frequenciesOf(resource: YamlNode): Wind {
  const kind = resource.find('weibull_a') ? 'sectors' : 'table';
  const notes: string[] = [];
  const { error } = resource;
  const readings = withOneNorth({ notes, error }, kind === 'sectors' ? sectorsOf(resource) : tableOf(resource));
  assertWholeYear(totalWeightOf(readings), error);
  return { kind, readings, dropped: 0, notes };
}

function seriesOf(resource: YamlNode): Wind {
  if (!resource.find('time')) throw resource.error('expected "probability", "weibull_a" or "time"');
  const valuesOf = (name: string, read: (item: YamlNode) => number): number[] => {
    const items = dataOf(resource, name, ['time']).items();
    return items.map((item) => (item.exists && !Number.isNaN(item.value) ? read(item) : NaN));
  };
  const directions = valuesOf('wind_direction', directionOf);
  const speeds = valuesOf('wind_speed', (item) => item.realistic('wind speed'));
  if (directions.length !== speeds.length)
    throw resource.error(`there are ${speeds.length} speeds and ${directions.length} directions`);
  const all = speeds.map((speed, k) => observedReading(speed, directions[k]));
  const time = dataOf(resource, 'time', ['time']);
  const texts = [time.value].flat().map(String);
  if (texts.length !== all.length) throw time.error(`there are ${texts.length} times for ${all.length} speeds`);
  const error = (cause: string, k?: number): Error => (k === undefined ? time : time.get(k)).error(cause);
  const { readings, notes } = weighByTime(all, { texts, error });
  if (readings.length === 0) throw resource.error('no time has both a speed and a direction');
  return { kind: 'series', readings, dropped: all.filter(({ speed }) => Number.isNaN(speed)).length, notes };
}

function sectorsOf(resource: YamlNode): Reading[] {
  const directions = axisOf(resource, 'wind_direction').map(directionOf);
  const weights = byDirection(resource, 'sector_probability', directions.length);
  const scales = byDirection(resource, 'weibull_a', directions.length, 'Weibull A');
  const shapes = byDirection(resource, 'weibull_k', directions.length, 'Weibull k');
  return directions.map((direction, k) => sectorReading(direction, weights[k], { scale: scales[k], shape: shapes[k] }));
}

/** Beside `sector_probability`, each direction's probabilities are those of its speeds alone. */
function tableOf(resource: YamlNode): Reading[] {
  const directions = axisOf(resource, 'wind_direction').map(directionOf);
  const speeds = axisOf(resource, 'wind_speed').map((item) => item.realistic('wind speed'));
  const shares = resource.find('sector_probability') && byDirection(resource, 'sector_probability', directions.length);
  return probabilitiesOf(resource.get('probability'), directions.length, speeds.length).flatMap((line, k) => {
    const scale = shares ? shares[k] / (sumOf(line) || 1) : 1;
    return line.map((value, bin) => ({ direction: directions[k], speed: speeds[bin], weight: scale * value }));
  });
}

/** By direction and then by speed. */
function probabilitiesOf(probability: YamlNode, directions: number, speeds: number): number[][] {
  const data = probability.only('data dims').get('data');
  const dims = String(probability.get('dims').value);
  const grid = (lines: number, columns: number): number[][] => data.items(lines).map((line) => line.amounts(columns));
  if (dims === 'wind_direction,wind_speed') return grid(directions, speeds);
  const bySpeed = dims === 'wind_speed,wind_direction' && grid(speeds, directions);
  if (bySpeed) return bySpeed[0].map((_, k) => bySpeed.map((line) => line[k]));
  if (dims === 'wind_direction' && speeds === 1) return data.amounts(directions).map((value) => [value]);
  throw probability.get('dims').error(`expected wind_direction and wind_speed, found ${dims}`);
}

function directionOf(item: YamlNode): number {
  const direction = item.realistic('wind direction');
  return direction < 0 ? direction + 360 : direction;
}

function axisOf(resource: YamlNode, name: string): YamlNode[] {
  const data = dataOf(resource, name, [name]);
  return typeof data.value === 'number' ? [data] : data.items();
}

function byDirection(resource: YamlNode, name: string, count: number, what?: Ranged): number[] {
  const data = dataOf(resource, name, ['wind_direction']);
  const items = data.isList ? data.items(count) : Array<YamlNode>(count).fill(data);
  return items.map((item) => (what ? item.realistic(what) : item.amount()));
}

/** A quantity stands alone, or as `data` beside its `dims`. One that varies over the site cannot be read. */
function dataOf(resource: YamlNode, name: string, allowed: readonly string[]): YamlNode {
  const quantity = resource.get(name).only('data dims');
  const dims = quantity.get('dims');
  const names = [dims.value ?? []].flat().map(String);
  const other = names.find((dimension) => !allowed.includes(dimension));
  if (other) throw dims.error(`values that vary with ${other} are not supported`);
  return quantity.find('data') ?? quantity;
}
