import { sumOf } from '../../../base/mean.js';
import { CALM_SPEED, sectorReading, type Reading, type Wind, type WindRecord } from '../../record.js';
import { MIN_SHAPE } from '../../weibull.js';
import type { YamlNode } from '../yaml-node.js';
import { noteOfSum } from './frequencies.js';
import { parseTimes, weighByTime } from './times.js';

/** They would change the energy, in a model that had them. */
const UNUSED = ['density', 'operating'];

/** Reads a windIO energy resource: a table of probabilities, sectors with Weibull parameters, or a series. */
export function parseWindIoResource(root: YamlNode, file: string): WindRecord {
  const resource = root.find('wind_resource', 'energy_resource.wind_resource', 'site.energy_resource.wind_resource');
  if (!resource) throw root.error('expected a windIO file with a "wind_resource"');
  const wind = resource.find('probability', 'weibull_a') ? frequenciesOf(resource) : seriesOf(resource);
  const stated = resource.find('reference_height', 'shear.h_ref');
  const height = (stated ?? (resource.find('height') && dataOf(resource, 'height', [])))?.amount() || undefined;
  const shear = resource.find('shear.alpha')?.number();
  const unused = UNUSED.filter((key) => resource.find(key)).map((key) => `"${key}" is not used`);
  return { file, format: 'windIO', height, shear, ...wind, notes: [...wind.notes, ...unused] };
}

function frequenciesOf(resource: YamlNode): Wind {
  const kind = resource.find('weibull_a') ? 'sectors' : 'table';
  const readings = kind === 'sectors' ? sectorsOf(resource) : tableOf(resource);
  if (!readings.some(({ weight }) => weight > 0)) throw resource.error('every probability is 0');
  return { kind, readings, dropped: 0, notes: noteOfSum(readings.map(({ weight }) => weight)) };
}

function seriesOf(resource: YamlNode): Wind {
  if (!resource.find('time')) throw resource.error('expected "probability", "weibull_a" or "time"');
  const [directions, speeds] = ['wind_direction', 'wind_speed'].map((name) =>
    dataOf(resource, name, ['time'])
      .items()
      .map((item) => {
        if (!item.exists || Number.isNaN(item.value)) return NaN;
        return name === 'wind_speed' ? item.amount() : directionOf(item);
      }),
  );
  if (directions.length !== speeds.length)
    throw resource.error(`there are ${speeds.length} speeds and ${directions.length} directions`);
  const all = speeds.map((speed, k) => ({
    speed: Number.isNaN(directions[k]) && speed >= CALM_SPEED ? NaN : speed,
    direction: directions[k],
    weight: 1,
  }));
  const texts = [dataOf(resource, 'time', ['time']).value].flat().map(String);
  const isTimed = texts.length === all.length;
  const { readings, notes } = weighByTime(all, isTimed ? parseTimes(texts) : undefined, (k) => texts[k]);
  if (!isTimed) notes.push(`there are ${texts.length} times for ${all.length} speeds, so every speed counts the same`);
  if (readings.length === 0) throw resource.error('no time has both a speed and a direction');
  return { kind: 'series', readings, dropped: all.filter(({ speed }) => Number.isNaN(speed)).length, notes };
}

function sectorsOf(resource: YamlNode): Reading[] {
  const directions = axisOf(resource, 'wind_direction').map(directionOf);
  const [weights, scales, shapes] = ['sector_probability', 'weibull_a', 'weibull_k'].map((name) =>
    byDirection(resource, name, directions.length),
  );
  if (shapes.some((shape) => shape < MIN_SHAPE))
    throw resource.get('weibull_k').error(`a shape must be at least ${MIN_SHAPE}`);
  return directions.map((direction, k) => sectorReading(direction, weights[k], { scale: scales[k], shape: shapes[k] }));
}

/** Beside `sector_probability`, each direction's probabilities are those of its speeds alone. */
function tableOf(resource: YamlNode): Reading[] {
  const directions = axisOf(resource, 'wind_direction').map(directionOf);
  const speeds = axisOf(resource, 'wind_speed').map((item) => item.amount());
  const shares = resource.find('sector_probability') && byDirection(resource, 'sector_probability', directions.length);
  return probabilitiesOf(resource.get('probability'), directions.length, speeds.length).flatMap((line, k) => {
    const scale = shares ? shares[k] / (sumOf(line) || 1) : 1;
    return line.map((value, bin) => ({ direction: directions[k], speed: speeds[bin], weight: scale * value }));
  });
}

/** By direction and then by speed. */
function probabilitiesOf(probability: YamlNode, directions: number, speeds: number): number[][] {
  const data = probability.get('data');
  const dims = String(probability.get('dims').value);
  const grid = (lines: number, columns: number): number[][] => {
    if (data.items().length !== lines) throw data.error(`expected ${lines} lists`);
    return data.items().map((line) => line.amounts(columns));
  };
  if (dims === 'wind_direction,wind_speed') return grid(directions, speeds);
  if (dims === 'wind_speed,wind_direction') {
    const bySpeed = grid(speeds, directions);
    return bySpeed[0].map((_, k) => bySpeed.map((line) => line[k]));
  }
  if (dims === 'wind_direction' && speeds === 1) return data.amounts(directions).map((value) => [value]);
  throw probability.get('dims').error(`expected wind_direction and wind_speed, found ${dims}`);
}

function directionOf(item: YamlNode): number {
  const direction = item.number();
  if (direction < -180 || direction > 360 + 1e-3) throw item.error(`${direction} is out of range for a direction`);
  return direction < 0 ? direction + 360 : direction;
}

function axisOf(resource: YamlNode, name: string): YamlNode[] {
  const data = dataOf(resource, name, [name]);
  return typeof data.value === 'number' ? [data] : data.items();
}

function byDirection(resource: YamlNode, name: string, count: number): number[] {
  const data = dataOf(resource, name, ['wind_direction']);
  return typeof data.value === 'number' ? Array<number>(count).fill(data.amount()) : data.amounts(count);
}

/** A quantity stands alone, or as `data` beside its `dims`. One that varies over the site cannot be read. */
function dataOf(resource: YamlNode, name: string, allowed: readonly string[]): YamlNode {
  const quantity = resource.get(name);
  const dims = quantity.get('dims');
  const other = [dims.value ?? []]
    .flat()
    .map(String)
    .find((dimension) => !allowed.includes(dimension));
  if (other) throw dims.error(`values that vary with ${other} are not supported`);
  return quantity.find('data') ?? quantity;
}
