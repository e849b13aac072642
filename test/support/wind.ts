import { readRecord, readWind } from '../../src/wind/formats/records/record-file.js';
import { readCrs } from '../../src/wind/formats/sites/crs.js';
import { readSite } from '../../src/wind/formats/sites/site-file.js';
import { meanSpeedOf } from '../../src/wind/record.js';
import { fileWith } from './environment.js';

export const recordOf = (text, choices, name = 'wind.csv') => readRecord(fileWith(name, text), choices);
export const meanOf = ({ readings }) => meanSpeedOf(readings);
export const joined = (texts, choices = {}) =>
  readWind(
    texts.map((text, k) => fileWith(`${k}.csv`, text)),
    choices,
  ).wind;

/** Each reading's speed and direction. */
export const pairs = ({ readings }) =>
  readings.map(({ speed, direction }) => [Number(speed.toFixed(6)), Number(direction.toFixed(6))]);

export const closest = (points) =>
  Math.min(...points.flatMap((a, k) => points.slice(0, k).map((b) => Math.hypot(a.x - b.x, a.y - b.y))));

/** Each shape is a flag, or a file's name and content. */
export function siteOf(boundaries, excluded = [], crs = undefined) {
  const named = (shapes) => shapes.map((shape) => (Array.isArray(shape) ? fileWith(...shape) : shape));
  return readSite(named(boundaries), named(excluded), { diameter: 120, crs: crs && readCrs(crs) });
}

/** A closed ring. */
export const square = (x, y, side) =>
  [0, 1, 3, 2, 0].map((corner) => [x + side * (corner & 1), y + side * (corner >> 1)]);

export const feature = (type, coordinates, properties = {}) => ({
  type: 'Feature',
  properties,
  geometry: { type, coordinates },
});
export const geoJson = (features, more = {}) => JSON.stringify({ type: 'FeatureCollection', ...more, features });

/** In metres on WGS 84, from the ellipsoid's curvatures halfway. It is right to a millimetre over a few kilometres. */
export function metresBetween([lonA, latA], [lonB, latB]) {
  const radians = Math.PI / 180;
  const latitude = ((latA + latB) / 2) * radians;
  const flatness = 1 - 0.00669437999 * Math.sin(latitude) ** 2;
  const across = 6378137 / Math.sqrt(flatness);
  const along = (across * (1 - 0.00669437999)) / flatness;
  return radians * Math.hypot(across * Math.cos(latitude) * (lonB - lonA), along * (latB - latA));
}

/** Wind from 8 directions alone, mostly from the west. */
export const COARSE_ROSE = `ws,wd,freq\n${[0, 45, 90, 135, 180, 225, 270, 315]
  .flatMap((direction, k) => [7, 10].map((speed) => `${speed},${direction},${[1, 1, 1, 1, 2, 3, 5, 2][k]}`))
  .join('\n')}\n`;

/** The files of a windIO system, in the folders that windIO's own have. */
export const SYSTEM = {
  'system/plant.yaml': `name: Plant
site: !include ../site/site.yaml
wind_farm: !include ../farm/farm.yaml
attributes:
  analysis:
    wind_deficit_model: { name: Jensen, wake_expansion_coefficient: { k_a: 0.07 } }
optimisation:
  constraints:
    minimum_spacing: { radius: 450 }
`,
  'site/site.yaml': `name: Site
boundaries:
  polygons:
    - { x: [0, 2000, 2000, 0], y: [0, 0, 1500, 1500] }
exclusions:
  circle: { center: { x: 2000, y: 1500 }, radius: 700 }
energy_resource: !include wind/resource.yaml
`,
  'site/wind/resource.yaml': `name: Wind
wind_resource:
  wind_direction: [0, 90, 180, 270]
  sector_probability: { data: [0.1, 0.2, 0.2, 0.5], dims: [wind_direction] }
  weibull_a: { data: [8, 8, 9, 10], dims: [wind_direction] }
  weibull_k: { data: [2, 2, 2, 2], dims: [wind_direction] }
`,
  'farm/farm.yaml': `name: Farm
layouts:
  - coordinates: { x: [0, 500, 1000, 1500, 0], y: [0, 0, 0, 0, 500] }
turbines: !include turbine.yaml
`,
  'farm/turbine.yaml': `name: Model 3
hub_height: 95
rotor_diameter: 110
performance:
  power_curve: { power_values: [0, 1.2e6, 3e6, 3e6], power_wind_speeds: [3, 8, 12, 24] }
  Ct_curve: { Ct_values: [0.85, 0.8, 0.5, 0.1], Ct_wind_speeds: [3, 8, 12, 24] }
`,
};

export const WASP_TAB = `Mast 2
54.1 7.2 60
4 1.0 0.0
 40 10 20 30
4  500  0    1000 250
10 500  1000 0    750
`;

export const WASP_LIB = `Atlas
2 2 4
0.000 0.030
50 200
10 20 30 40
8 8 8 8
2 2 2 2
10 10 10 12
2 2 2 3
25 25 25 25
6 6 6 6
2 2 2 2
7 7 7 7
2 2 2 2
`;

const point = (speed, watts, thrust) =>
  `<DataPoint WindSpeed="${speed}" PowerOutput="${watts}" ThrustCoEfficient="${thrust}"/>`;
const performance = (density, share) => `<PerformanceTable AirDensity="${density}">
<StartStopStrategy LowSpeedCutIn="3" HighSpeedCutOut="24"/><DataTable>
${point(3, 0, 0.85)}${point(8, 1.2e6 * share, 0.8)}${point(12, 3e6, 0.5)}${point(24, 3e6, 0.1)}
</DataTable></PerformanceTable>`;

/** The turbine of `SYSTEM`, after a table for thinner air. */
export const WASP_WTG = `<?xml version="1.0"?>
<WindTurbineGenerator Description="Model 3" RotorDiameter="110">
<SuggestedHeights><Height>95</Height></SuggestedHeights>
${performance(1.06, 0.8)}${performance(1.225, 1)}
</WindTurbineGenerator>`;

const ring = (corners) =>
  `<LinearRing><coordinates>${corners.map((c) => `${c},0`).join(' ')}</coordinates></LinearRing>`;
export const placemark = (name, outer, ...holes) =>
  `<Placemark><name>${name}</name><Polygon><outerBoundaryIs>${ring(outer)}</outerBoundaryIs>${holes
    .map((hole) => `<innerBoundaryIs>${ring(hole)}</innerBoundaryIs>`)
    .join('')}</Polygon></Placemark>`;
export const kml = (...parts) =>
  `<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n${parts.join('\n')}\n</Document></kml>`;
