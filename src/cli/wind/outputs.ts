import { writeAtomically } from '../../base/files/atomic-write.js';
import { isStream } from '../../base/files/file-identity.js';
import { drawFarm } from '../../evaluation/report/wind/farm-map.js';
import type { Climate } from '../../wind/climate.js';
import { lossesOf } from '../../wind/energy.js';
import type { Frame } from '../../wind/formats/sites/frame.js';
import {
  formatLayoutCsv,
  formatLayoutGeoJson,
  formatWindIoFarm,
  type PlacedFarm,
} from '../../wind/formats/sites/layout-output.js';
import { isYamlName } from '../../wind/formats/yaml-node.js';
import { describeEnergy } from './energy.js';

export interface OutputFlags {
  readonly out: string;
  readonly svg?: string;
  readonly geojson?: string;
  readonly windio?: string;
}

type Outputs = Readonly<Record<'csv' | 'svg', string> & Record<'geojson' | 'windio', string | undefined>>;

const GEOJSON_NAME = /\.(geo)?json$/i;

/** GeoJSON is written unasked for a site that came from a map. An `--out` of another format has the CSV beside it. */
export function outputsOf(flags: OutputFlags, frame: Frame, boundaries: readonly string[]): Outputs {
  const { out } = flags;
  const isGeoJson = /\.geojson$/i.test(out);
  const isWindIo = isYamlName(out);
  const stem = isStream(out) ? 'layout' : out.replace(/\.(csv|geojson|ya?ml)$/i, '');
  const isMapped = frame.crs?.isGeographic || boundaries.some((file) => GEOJSON_NAME.test(file));
  const unasked = isMapped ? `${stem}.geojson` : undefined;
  return {
    csv: isGeoJson || isWindIo ? `${stem}.csv` : out,
    svg: flags.svg ?? `${stem}.svg`,
    geojson: flags.geojson ?? (isGeoJson ? out : unasked),
    windio: flags.windio ?? (isWindIo ? out : undefined),
  };
}

export function writeOutputs(
  outputs: Outputs,
  farm: PlacedFarm,
  { spacing, wake, climate }: { spacing: number; wake: string; climate: Climate },
): void {
  const { energy, frame, turbine } = farm;
  writeAtomically(outputs.csv, formatLayoutCsv(farm));
  if (outputs.geojson !== undefined) writeAtomically(outputs.geojson, formatLayoutGeoJson(farm));
  if (outputs.windio !== undefined) writeAtomically(outputs.windio, formatWindIoFarm(farm));
  const isGeographic = frame.crs?.isGeographic ?? false;
  const unit = frame.unit?.name ?? ((frame.crs?.metresPerUnit ?? 1) === 1 ? 'm' : "the grid's unit");
  const picture = drawFarm({
    ...farm,
    title: describeEnergy(energy),
    subtitle: `${turbine.name}, at least ${Number(spacing.toFixed(1))} m apart, ${wake} wakes${energy.spread ? '' : ', exact directions'}`,
    coordinates: {
      titles: isGeographic ? ['Longitude (°)', 'Latitude (°)'] : [`East (${unit})`, `North (${unit})`],
      isGeographic,
      of: (point) => frame.backInUnit(point),
    },
    losses: lossesOf(energy),
    spacing,
    climate: {
      ...climate,
      sectors: climate.sectors.map((each) => ({ ...each, direction: each.direction + frame.north })),
    },
  });
  writeAtomically(outputs.svg, picture);
}
