import { YamlFile, type YamlPath } from '../../base/files/yaml-file.js';
import { errorAt } from '../../base/input-error.js';
import type { Reading, WindRecord } from '../record.js';
import { momentOf } from '../weibull.js';

const PLACES = [[], ['energy_resource'], ['site', 'energy_resource']].map((path) => [...path, 'wind_resource']);

/** Reads a windIO energy resource: a table of probabilities, sectors with Weibull parameters, or a series. */
export function parseWindIo(text: string, file: string): WindRecord {
  const yaml = new YamlFile(text, file);
  const root = PLACES.find((path) => yaml.at(path));
  if (!root) throw errorAt({ file }, 'expected a windIO file with a "wind_resource"');
  const resource = new Resource(yaml, root);
  const height = resource.has('reference_height') ? yaml.amount([...root, 'reference_height']) || undefined : undefined;
  const about = { file, format: 'windIO', height, dropped: 0 };
  const isSeries = !resource.has('probability') && !resource.has('weibull_a');
  if (isSeries) return { ...about, kind: 'series', ...resource.series() };
  const readings = resource.has('weibull_a') ? resource.sectors() : resource.table();
  if (!readings.some(({ weight }) => weight > 0)) throw yaml.error(root, 'every probability is 0');
  return { ...about, kind: resource.has('weibull_a') ? 'sectors' : 'table', readings };
}

class Resource {
  constructor(
    private readonly yaml: YamlFile,
    private readonly root: YamlPath,
  ) {}

  has(name: string): boolean {
    return this.yaml.at([...this.root, name]) !== undefined;
  }

  series(): Pick<WindRecord, 'readings' | 'dropped'> {
    if (!this.has('time')) throw this.yaml.error(this.root, 'expected "probability", "weibull_a" or "time"');
    const [directions, speeds] = ['wind_direction', 'wind_speed'].map((name) => {
      const path = this.dataOf(name, ['time']);
      const values = this.yaml.at(path);
      if (!Array.isArray(values)) throw this.yaml.error(path, 'expected a list of numbers');
      return values.map((value, k) => (value === null || Number.isNaN(value) ? NaN : this.yaml.amount([...path, k])));
    });
    if (directions.length !== speeds.length)
      throw this.yaml.error(this.root, `there are ${speeds.length} speeds and ${directions.length} directions`);
    const all = speeds.map((speed, k) => ({ speed, direction: directions[k], weight: 1 }));
    const readings = all.filter(({ speed, direction }) => speed + direction >= 0);
    if (readings.length === 0) throw this.yaml.error(this.root, 'no time has both a speed and a direction');
    return { readings, dropped: all.length - readings.length };
  }

  sectors(): Reading[] {
    const directions = this.axis('wind_direction');
    const [weights, scales, shapes] = ['sector_probability', 'weibull_a', 'weibull_k'].map((name) =>
      this.byDirection(name, directions.length),
    );
    if (shapes.some((shape) => shape < 0.3))
      throw this.yaml.error([...this.root, 'weibull_k'], 'a shape must be at least 0.3');
    return directions.map((direction, k) => ({
      direction,
      weight: weights[k],
      speed: momentOf({ scale: scales[k], shape: shapes[k] }, 1),
      shape: shapes[k],
    }));
  }

  /** Beside `sector_probability`, each direction's probabilities are those of its speeds alone. */
  table(): Reading[] {
    const directions = this.axis('wind_direction');
    const speeds = this.axis('wind_speed');
    const shares = this.has('sector_probability')
      ? this.byDirection('sector_probability', directions.length)
      : undefined;
    return this.probabilities(directions.length, speeds.length).flatMap((line, k) => {
      const scale = shares ? shares[k] / (line.reduce((sum, value) => sum + value) || 1) : 1;
      return line.map((value, bin) => ({ direction: directions[k], speed: speeds[bin], weight: scale * value }));
    });
  }

  /** By direction and then by speed. */
  private probabilities(directions: number, speeds: number): number[][] {
    const path = [...this.root, 'probability', 'data'];
    const dims = String(this.yaml.at([...this.root, 'probability', 'dims']));
    const grid = (lines: number, columns: number): number[][] => {
      if ((this.yaml.at(path) as unknown[] | undefined)?.length !== lines)
        throw this.yaml.error(path, `expected ${lines} lists`);
      return Array.from({ length: lines }, (_, k) => this.yaml.amounts([...path, k], columns));
    };
    if (dims === 'wind_direction,wind_speed') return grid(directions, speeds);
    if (dims === 'wind_speed,wind_direction') {
      const bySpeed = grid(speeds, directions);
      return bySpeed[0].map((_, k) => bySpeed.map((line) => line[k]));
    }
    if (dims === 'wind_direction' && speeds === 1) return this.yaml.amounts(path, directions).map((value) => [value]);
    throw this.yaml.error(
      [...this.root, 'probability', 'dims'],
      `expected wind_direction and wind_speed, found ${dims}`,
    );
  }

  private axis(name: string): number[] {
    const path = this.dataOf(name, [name]);
    return typeof this.yaml.at(path) === 'number' ? [this.yaml.amount(path)] : this.yaml.amounts(path);
  }

  private byDirection(name: string, count: number): number[] {
    const path = this.dataOf(name, ['wind_direction']);
    return typeof this.yaml.at(path) === 'number'
      ? Array<number>(count).fill(this.yaml.amount(path))
      : this.yaml.amounts(path, count);
  }

  /** A quantity stands alone, or as `data` beside its `dims`. One that varies over the site cannot be read. */
  private dataOf(name: string, allowed: readonly string[]): YamlPath {
    const path = [...this.root, name];
    const dims = [this.yaml.at([...path, 'dims']) ?? []].flat().map(String);
    const other = dims.find((dimension) => !allowed.includes(dimension));
    if (other) throw this.yaml.error([...path, 'dims'], `values that vary with ${other} are not supported`);
    return this.yaml.at([...path, 'data']) === undefined ? path : [...path, 'data'];
  }
}
