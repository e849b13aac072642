import { describe, expect, test } from 'vitest';
import { allows } from '../../../src/wind/area.js';
import { feature, geoJson, kml, placemark, siteOf, square } from '../../support/wind.js';

const LEASE = square(7, 54, 0.04);
const ACROSS = square(7.02, 53.98, 0.08);
const BESIDE = square(7.06, 54, 0.02);
const folder = (name, ...parts) => `<Folder><name>${name}</name>${parts.join('')}</Folder>`;
const withLease = (ring, properties) => geoJson([feature('Polygon', [LEASE]), feature('Polygon', [ring], properties)]);
const counts = (text) => Object.values(siteOf([['site.txt', text]]).area).map(({ length }) => length);

describe('a second shape', () => {
  test.each([
    kml(placemark('A', LEASE), folder('Exclusions', folder('Cables', folder('2024', placemark('B', ACROSS))))),
    kml(folder('Site', placemark('A', LEASE), folder('No-go areas', placemark('B', ACROSS)))),
    withLease(ACROSS, { name: 'Wreck exclusion zone' }),
    withLease(ACROSS, { exclusion: true }),
  ])('is excluded, case %#', (text) => expect(counts(text)).toEqual([1, 1]));

  test.each([
    withLease(BESIDE, { name: 'Inner' }),
    withLease(square(7.04, 54, 0.04), { name: 'A neighbour on one edge' }),
    withLease(BESIDE, { name: 'Lease excluding wrecks', type: 'parcel' }),
    kml(folder('Phase 1', placemark('A', LEASE), placemark('B', BESIDE))),
  ])('is a parcel, case %#', (text) => expect(counts(text)).toEqual([2, 0]));

  test.each([
    [withLease(ACROSS, { name: 'Lane' }), /feature 2 \("Lane"\) overlaps feature 1/],
    [withLease(LEASE, {}), /feature 2 overlaps feature 1/],
    [withLease(BESIDE, { type: 'nature reserve' }), /its "type" is "nature reserve"/],
    [withLease(ACROSS, { type: 'exclusion', buffer_m: 500 }), /its "buffer_m" may be in the shape or not/],
    [withLease(BESIDE, { buildable: false }), /its "buildable" is "false"/],
    [withLease(BESIDE, { name: 'Lease excluding wrecks' }), /its "name" is "Lease excluding wrecks"/],
    [kml(placemark('A', LEASE), folder('Shipping', placemark('B', BESIDE))), /its "folder 1" is "Shipping"/],
    [kml(folder('Exclusions', placemark('A', LEASE))), /all its shapes are exclusions/],
    [kml(placemark('A', LEASE), '<NetworkLink><name>More</name></NetworkLink>'), /NetworkLink/],
  ])('is refused, case %#', (text, message) => expect(() => counts(text)).toThrow(message));
});

test.each([
  [geoJson([feature('Polygon', [ACROSS]), feature('Point', [7.01, 54.01])]), /feature 2 is no polygon/],
  [geoJson([feature('Polygon', [square(8.9, 54, 0.01)])]), /100 km beyond/],
])('an exclusion that would exclude nothing is refused, case %#', (text, message) => {
  expect(() => siteOf([['site.kml', kml(placemark('A', LEASE))]], [['out.json', text]])).toThrow(message);
});

describe('a datum', () => {
  // By PROJ, 52° north and 4° east is at this point of ED50's zone 31, which is 230 m from that of WGS 84's.
  const [x, y] = [568741, 5761720];
  const ED50 = '+proj=utm +zone=31 +ellps=intl';
  const site = ['site.csv', `x,y\n${square(x - 2000, y - 2000, 4000).join('\n')}`];
  const wreck = ['wreck.json', geoJson([feature('Polygon', [square(3.9998, 51.9998, 0.0004)])])];
  const wkt = (datum, spheroid) =>
    `PROJCS["a",GEOGCS["b",DATUM["${datum}",SPHEROID[${spheroid}]],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000],PARAMETER["Central_Meridian",3],PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1]]`;

  test.each([
    ED50,
    '+proj=tmerc +lon_0=3 +k=0.9996 +x_0=500000 +ellps=GRS80',
    wkt('D_Local_1950', '"c",6378388,297'),
    wkt('D_GGRS_1987', '"c",6378137,298.257222101'),
  ])('without a shift is refused only where it meets another, case %#', (crs) => {
    expect(() => siteOf([site], [wreck], crs)).toThrow(/datum of .*site\.csv has no known shift/);
    expect(siteOf([site], [`circle:100,${x},${y}`], crs).area.exclusions).toHaveLength(1);
  });

  test('is shifted as PROJ shifts it, or not at all if it lies on WGS 84', () => {
    const isFree = (crs) => allows(siteOf([site], [wreck], crs).area, { x, y });
    expect([`${ED50} +towgs84=-87,-98,-121`, wkt('D_ETRS_1989', '"c",6378137,298.257222101')].map(isFree)).toEqual([
      false,
      true,
    ]);
  });
});

test('a code that is not known is not taken for metres unasked', () => {
  const crs = { type: 'name', properties: { name: 'EPSG:2263' } };
  const site = ['site.json', geoJson([feature('Polygon', [square(1e6, 2e5, 9000)])], { crs })];
  expect(() => siteOf([site])).toThrow(/"EPSG:2263" is not known; .* --crs metres/);
  expect(() => siteOf([site], [], 'EPSG:32618')).toThrow(/"EPSG:2263" is not known/);
  expect(siteOf([site], [], 'metres').frame.crs.name).toBe('EPSG:2263');
});
