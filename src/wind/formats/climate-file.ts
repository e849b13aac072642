import { storedFormat } from '../../base/files/stored-format.js';
import { errorAt } from '../../base/input-error.js';
import type { Climate } from '../climate.js';
import { calmReading, sectorReading, type WindRecord } from '../record.js';
import { MIN_SHAPE } from '../weibull.js';

/** A fitted climate, with the names of the files that it came from. */
export interface StoredClimate extends Climate {
  readonly records: readonly object[];
}

export const CLIMATE = 'mbqp climate';

/** Version 2 adds `calm`, without which a reader would count too much wind. */
const climateFormat = /* @__PURE__ */ storedFormat<StoredClimate>('climate', 2);

/** One line for each sector and record, so that people can read it. */
export function formatClimate(climate: StoredClimate): string {
  const rounded = JSON.parse(JSON.stringify(climate), (_, value: unknown) =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value,
  ) as StoredClimate;
  return climateFormat.encode(rounded).replace(/(?<=[[,])\{"(?=direction|file)/g, '\n  {"');
}

export function parseClimate(text: string, file: string): Climate {
  const { height, calm, sectors } = climateFormat.decode(text, file) as Partial<Climate>;
  const isAmount = (value: unknown, least = 0): boolean => typeof value === 'number' && value >= least && value < 1e6;
  const list = (Array.isArray(sectors) ? sectors : []) as Climate['sectors'];
  const broken = list.findIndex(
    (sector, k) =>
      !(Math.abs(sector?.direction - (360 * k) / list.length) < 0.01) ||
      !(isAmount(sector.frequency) && isAmount(sector.scale) && isAmount(sector.shape, MIN_SHAPE)),
  );
  if (broken >= 0)
    throw errorAt({ file }, `the climate is damaged: sector ${broken + 1} is out of place or lacks a figure`);
  if (!list.some(({ frequency }) => frequency > 0) || !isAmount(height ?? 1, 0.1))
    throw errorAt({ file }, 'the climate is damaged: it has no wind, or no valid height');
  if (calm !== undefined && !(isAmount(calm) && calm <= 1))
    throw errorAt({ file }, 'the climate is damaged: "calm" is not a share from 0 to 1');
  return { height, ...(calm && { calm }), sectors: list };
}

export function recordOfClimate({ height, calm = 0, sectors }: Climate, file: string): WindRecord {
  const total = sectors.reduce((sum, { frequency }) => sum + frequency, 0);
  const readings = sectors.map((sector) => sectorReading(sector.direction, (1 - calm) * sector.frequency, sector));
  if (calm > 0) readings.push(calmReading(calm * total));
  return { file, format: CLIMATE, kind: 'sectors', height, readings, dropped: 0, notes: [] };
}
