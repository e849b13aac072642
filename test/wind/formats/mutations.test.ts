import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/base/input-error.js';
import { surfaceOf } from '../../../src/wind/area.js';
import { fitClimate } from '../../../src/wind/climate.js';
import { siteFilesOf } from '../../../src/wind/formats/regions.js';
import { readLayout } from '../../../src/wind/formats/sites/layout-file.js';
import { readTurbine } from '../../../src/wind/formats/turbines/turbine-file.js';
import { fileWith } from '../../support/environment.js';
import * as wind from '../../support/wind.js';

const { feature, geoJson, kml, placemark, square, SYSTEM } = wind;

/** Each gives a number that is finite if what was read makes sense. */
const READERS = {
  record(name, text) {
    const { sectors } = fitClimate(wind.recordOf(text, { roughness: 0 }, name));
    const sum = sectors.reduce((total, { frequency, scale }) => total + frequency + 0 * scale, 0);
    return Math.abs(sum - 1) < 0.005 ? sum : NaN;
  },
  turbine(name, text) {
    const { diameter, power, thrustCoefficient } = readTurbine(fileWith(name, text));
    return diameter + power(9) + thrustCoefficient(9);
  },
  site: (name, text) => surfaceOf(wind.siteOf([[name, text]]).area.parcels),
  layout: (name, text) =>
    readLayout(fileWith(name, text), { diameter: 120 }).layout.reduce((sum, { x, y }) => sum + x + y, 0),
};

test.each([
  ['record', 'a.csv', 'time,speed,direction\n1,5.5,99\n2,N/A,10\n3,0,360\n4,7,-9999\n'],
  [
    'record',
    'a.yaml',
    'wind_resource:\n  wind_direction: [0, 180]\n  wind_speed: [5, 9]\n  probability: { data: [[1, 2], [3, 4]], dims: [wind_speed, wind_direction] }\n',
  ],
  ['record', 'a.json', readFileSync(siteFilesOf('maine')[0], 'utf8')],
  ['record', 'uv.csv', 'time,u100,v100\n2020-01-01 00:00,3,4\n2020-01-01 01:00,-3,2\n'],
  ['record', 'weibull.csv', 'sector,f,A,k\n0,40,8,2\n180,60,9,2.2\n'],
  ['record', 'a.tab', wind.WASP_TAB],
  ['record', 'a.lib', wind.WASP_LIB],
  ['turbine', 'a.wtg', wind.WASP_WTG],
  ['turbine', 'a.yaml', SYSTEM['farm/turbine.yaml']],
  ['site', 'a.csv', 'parcel,lon,lat\nA,7,54\nA,7.1,54\nA,7,54.1\nB,7.2,54\nB,7.3,54\nB,7.2,54.1\n'],
  ['site', 'a.geojson', geoJson([feature('Polygon', [square(7, 54, 0.5), square(7.125, 54.125, 0.25)])])],
  ['site', 'a.kml', kml(placemark('A', square(7, 54, 0.5)))],
  ['site', 'a.yaml', SYSTEM['site/site.yaml'].replace(/energy_resource.*/, '')],
  ['layout', 'a.csv', 'name,type,x,y\nT1,turbine,0,0\nT2,turbine,900,0\nS,substation,5,5\n'],
  ['layout', 'a.yaml', SYSTEM['farm/farm.yaml']],
])('a %s in %s is read or refused after a mutation', (kind, name, text) => {
  expect(READERS[kind](name, text)).toBeGreaterThan(0);
  const edits = fc.tuple(fc.nat(text.length), fc.nat(6), fc.constantFrom('', ...',;\n"-0.[]{}:#<', 'null', '1e999'));
  fc.assert(
    fc.property(edits, ([at, length, insert]) => {
      try {
        return Number.isFinite(READERS[kind](name, text.slice(0, at) + insert + text.slice(at + length)));
      } catch (error) {
        if (error instanceof InputError) return true;
        throw error;
      }
    }),
    { numRuns: 400 },
  );
});
