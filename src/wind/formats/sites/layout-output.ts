import { Document, visit, isScalar } from 'yaml';
import { formatCsv } from '../../../base/files/csv.js';
import { parcelAt, type Area, type Point } from '../../area.js';
import { lossesOf, type Energy } from '../../energy.js';
import type { Turbine } from '../../turbine.js';
import type { Frame } from './frame.js';

export interface PlacedFarm {
  readonly layout: readonly Point[];
  readonly energy: Energy;
  readonly area: Area;
  readonly frame: Frame;
  readonly turbine: Turbine;
}

export function formatLayoutCsv(farm: PlacedFarm): string {
  const { layout, frame } = farm;
  const suffix = frame.unit && frame.unit.factor !== 1 ? `_${frame.unit.name.replace('US ', 'us')}` : '';
  const [east, north] = frame.crs?.isGeographic ? ['longitude', 'latitude'] : [`x${suffix}`, `y${suffix}`];
  // With its system, the layout is read back with true north where it was.
  const crs = frame.north !== 0 && frame.crs?.name.startsWith('EPSG:') && { crs: frame.crs.name };
  return formatCsv(
    propertiesOf(farm).map(({ turbine, ...rest }, k) => {
      const { x, y } = frame.backInUnit(layout[k]);
      return { turbine, [east]: x, [north]: y, ...rest, ...crs };
    }),
  );
}

/** Metres need the `crs` member of the 2008 format, in which null stands for no known system. */
export function formatLayoutGeoJson(farm: PlacedFarm): string {
  const { layout, frame } = farm;
  const name = frame.crs?.name.replace(/^EPSG:/, 'urn:ogc:def:crs:EPSG::');
  const member = JSON.stringify(name ? { type: 'name', properties: { name } } : null);
  const crs = frame.crs?.name === 'EPSG:4326' ? '' : `"crs":${member},`;
  const features = propertiesOf(farm).map((properties, k) => {
    const { x, y } = frame.back(layout[k]);
    return JSON.stringify({ type: 'Feature', properties, geometry: { type: 'Point', coordinates: [x, y] } });
  });
  return `{"type":"FeatureCollection",${crs}"features":[\n${features.join(',\n')}\n]}\n`;
}

/** windIO's coordinates are lengths, so a site in degrees is written on its plane, with that as the `crs`. */
export function formatWindIoFarm({ layout, frame, turbine }: PlacedFarm): string {
  const { name, hubHeight, diameter, powerForm, thrustSpeeds } = turbine;
  const points = layout.map((point) => (frame.crs?.isGeographic ? point : frame.back(point)));
  const plane = frame.crs?.hasDatumShift ? frame.plane : undefined;
  const crs = (frame.crs?.isGeographic ? plane : frame.crs)?.name;
  const curve = (key: string, speeds: readonly number[], valueAt: (speed: number) => number): object => ({
    [`${key}_curve`]: { [`${key}_values`]: speeds.map(valueAt), [`${key}_wind_speeds`]: speeds },
  });
  const power =
    'ratedPower' in powerForm
      ? {
          rated_power: 1000 * powerForm.ratedPower,
          rated_wind_speed: powerForm.ratedSpeed,
          cutin_wind_speed: powerForm.cutIn,
          cutout_wind_speed: powerForm.cutOut,
        }
      : curve('power', powerForm, (speed) => 1000 * turbine.power(speed));
  const thrust = curve('Ct', thrustSpeeds, (speed) => turbine.thrustCoefficient(speed));
  const farm = {
    name: `${layout.length} turbines placed by mbqp`,
    layouts: [{ coordinates: { x: points.map(({ x }) => x), y: points.map(({ y }) => y), crs } }],
    turbines: { name, performance: { ...power, ...thrust }, hub_height: hubHeight, rotor_diameter: diameter },
  };
  const document = new Document(farm, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
    // YAML 1.1, which Python reads, takes 1e-7 for text.
    Scalar(_, scalar) {
      if (typeof scalar.value === 'number')
        scalar.value = Number(scalar.value.toFixed(Math.abs(scalar.value) < 1e-6 ? 0 : 12));
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

function propertiesOf({ layout, energy, area }: PlacedFarm): Record<string, string | number>[] {
  const losses = lossesOf(energy);
  return layout.map((point, k) => {
    const parcel = parcelAt(area, point);
    const where = area.parcels.length > 1 && { parcel: area.parcels[parcel]?.name ?? parcel + 1 };
    return { turbine: k + 1, energy_gwh: energy.byTurbine[k], wake_loss: losses[k], ...where };
  });
}
