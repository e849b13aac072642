import { storedFormat } from '../../base/files/stored-format.js';
import { errorAt } from '../../base/input-error.js';
import type { Climate } from '../climate.js';
import type { WindRecord } from '../record.js';
import { momentOf } from '../weibull.js';

/** A fitted climate, with the names of the files that it came from. */
export interface StoredClimate extends Climate {
  readonly records: readonly object[];
}

const climateFormat = /* @__PURE__ */ storedFormat<StoredClimate>('climate', 1);

/** One line for each sector and record, so that people can read it. */
export function formatClimate(climate: StoredClimate): string {
  const rounded = JSON.parse(JSON.stringify(climate), (_, value: unknown) =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value,
  ) as StoredClimate;
  return climateFormat.encode(rounded).replace(/(?<=[[,])\{"(?=direction|file)/g, '\n  {"');
}

export function parseClimate(text: string, file: string): Climate {
  const { height, sectors } = climateFormat.decode(text, file) as Partial<Climate>;
  const isAmount = (value: unknown, least = 0): boolean => typeof value === 'number' && value >= least && value < 1e6;
  const list = (Array.isArray(sectors) ? sectors : []) as Climate['sectors'];
  const broken = list.findIndex(
    (sector, k) =>
      !(Math.abs(sector?.direction - (360 * k) / list.length) < 0.01) ||
      !(isAmount(sector.frequency) && isAmount(sector.scale) && isAmount(sector.shape, 0.3)),
  );
  if (broken >= 0)
    throw errorAt({ file }, `the climate is damaged: sector ${broken + 1} is out of place or lacks a figure`);
  if (!list.some(({ frequency }) => frequency > 0) || !isAmount(height ?? 1, 0.1))
    throw errorAt({ file }, 'the climate is damaged: it has no wind, or no valid height');
  return { height, sectors: list };
}

export function recordOfClimate({ height, sectors }: Climate, file: string): WindRecord {
  const readings = sectors.map((sector) => ({
    direction: sector.direction,
    weight: sector.frequency,
    speed: momentOf(sector, 1),
    shape: sector.shape,
  }));
  return { file, format: 'mbqp climate', kind: 'sectors', height, readings, dropped: 0 };
}
