import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allows, distance, nearestAllowed, surfaceOf } from '../../../src/wind/area.js';
import { feature, geoJson, kml, metresBetween, placemark, siteOf, square, SYSTEM } from '../../support/wind.js';

const WEST = square(0, 0, 2000);
const EAST = square(5000, 0, 1000);
const POND = square(500, 500, 1000);
const lines = (ring, name = '') => ring.map((corner) => `${name}${corner}\n`).join('');
const open = (ring) => ring.slice(0, -1);
const numbered = (ring) => lines(open(ring).map((corner, k) => [k + 1, ...corner]));
const allowed = ({ area }, ...points) => points.map(([x, y]) => allows(area, { x, y }));

describe('two parcels stay apart', () => {
  test.each([
    ['by a name', `parcel,x,y\n${lines(open(WEST), 'W,')}${lines(open(EAST), 'E,')}`],
    ['by a zone', `zone,x,y\n${lines(open(WEST), '1,')}${lines(open(EAST), '2,')}`],
    ['by a name on the first line alone', `name,x,y\nW${lines(open(WEST), ',')}E${lines(open(EAST), ',')}`],
    ['by a blank line', `x,y\n${lines(open(WEST))}\n${lines(open(EAST))}`],
    ['by a line of NaN', `x,y\n${lines(open(WEST))}NaN,NaN\n${lines(open(EAST))}`],
    ['by a header that comes again', `x,y\n${lines(open(WEST))}x,y\n${lines(open(EAST))}`],
    ['by a numbering that starts again', `corner,x,y\n${numbered(WEST)}${numbered(EAST)}`],
    ['above a line of totals', `name,x,y\n${lines(WEST, 'W,')}${lines(EAST, 'E,')}Total,31000,6000\n`],
    ['by closing', `x,y\n${lines(WEST)}${lines(EAST)}`],
    ['as a MultiPolygon', geoJson([feature('MultiPolygon', [[WEST], [EAST]])])],
  ])('%s', (_, text) => {
    const site = siteOf([['site.txt', text]]);
    expect([site.area.parcels.length, surfaceOf(site.area.parcels)]).toEqual([2, 5e6]);
    expect(allowed(site, [1000, 500], [3500, 500], [5500, 500])).toEqual([true, false, true]);
  });

  test('by a second --boundary', () => {
    const site = siteOf([['west.csv', `x,y\n${lines(WEST)}`], 'rectangle:1000,1000,5000,0']);
    expect(allowed(site, [1000, 500], [3500, 500], [5500, 500])).toEqual([true, false, true]);
  });
});

describe('a hole is kept free', () => {
  test.each([
    ['as a ring inside another', `x,y\n${lines(WEST)}${lines(POND)}`],
    ['by a column', `parcel,hole,x,y\n${lines(WEST, 'A,0,')}${lines(POND, 'A,1,')}`],
    ['by its label', `type,x,y\n${lines(WEST, 'lease,')}${lines(POND, 'exclusion,')}`],
    ['in a Polygon', geoJson([feature('Polygon', [WEST, POND])])],
    ['as a feature', geoJson([feature('Polygon', [WEST]), feature('Polygon', [POND], { name: 'No-go: wreck' })])],
  ])('%s', (_, text) => {
    expect(allowed(siteOf([['site.txt', text]]), [100, 100], [500, 1000], [1000, 1000])).toEqual([true, true, false]);
  });

  test("as windIO's exclusion", () => {
    const site = siteOf([['site.yaml', SYSTEM['site/site.yaml']]]);
    expect(allowed(site, [100, 100], [1900, 1400])).toEqual([true, false]);
  });

  test('in KML', () => {
    const text = kml(placemark('Lease', square(7, 54, 0.06), square(7.02, 54.02, 0.02)));
    const { area } = siteOf([['site.kml', text]]);
    expect(allowed({ area }, [0, 0], [0, 2000])).toEqual([false, true]);
    const whole = metresBetween([7, 54.03], [7.06, 54.03]) * metresBetween([7, 54], [7, 54.06]);
    expect(surfaceOf(area.parcels) / whole).toBeCloseTo(8 / 9, 3);
  });
});

describe('coordinates', () => {
  test.each([
    ['x_km,y_km', 1000],
    ['Easting [ft],Northing [ft]', 0.3048],
    ['x,y\nkm,km', 1000],
    ['# coordinates in km\nx,y', 1000],
    ['X_UTM32,Y_UTM32', 1],
  ])('under %j are scaled, and given back as they came', (header, factor) => {
    const { area, frame } = siteOf([['site.csv', `${header}\n${lines(square(0, 0, 3000 / factor))}`]]);
    expect(surfaceOf(area.parcels)).toBeCloseTo(9e6, 3);
    expect(frame.backInUnit({ x: 3000, y: 0 }).x).toBeCloseTo(3000 / factor, 9);
  });

  test('in degrees keep their lengths and their edges anywhere on Earth, the date line included', () => {
    const corner = fc.tuple(fc.constantFrom(-179.99, -70, -0.02, 5.98, 179.98), fc.integer({ min: -70, max: 70 }));
    fc.assert(
      fc.property(corner, fc.integer({ min: 0, max: 359 }), ([lon, lat], bearing) => {
        const ring = square(lon, lat, 0.05).map(([x, y]) => [x > 180 ? x - 360 : x, y]);
        const { area, frame } = siteOf([['site.csv', `longitude,latitude\n${lines(ring)}`]]);
        const edge = nearestAllowed(area, { x: 9000 * Math.sin(bearing), y: 9000 * Math.cos(bearing) });
        const [middle, end] = [{ x: 0, y: 0 }, edge].map((point) => frame.back(point));
        const [from, to] = [middle, end].map(({ x, y }) => [(x - lon + 360) % 360, y]);
        expect(metresBetween(from, to)).toBeCloseTo(distance({ x: 0, y: 0 }, edge), 1);
        const inside = Math.min(to[0], 0.05 - to[0], to[1] - lat, lat + 0.05 - to[1]);
        expect([inside > 0, inside < 1e-6]).toEqual([true, true]);
      }),
      { numRuns: 40 },
    );
  });

  test('in UTM and in degrees meet, once the zone is known', () => {
    // The central meridian of zone 32 is at 9° east and x = 500 km, and 54° north is at y = 5,983,522 m.
    const utm = ['site.csv', `x,y\n${lines(square(498_000, 5_981_500, 4000))}`];
    const wreck = ['wreck.geojson', geoJson([feature('Polygon', [square(8.999, 53.999, 0.002)])])];
    expect(() => siteOf([utm], [wreck])).toThrow(/name the coordinate system of the metres with --crs/);
    const site = siteOf([utm], [wreck], 'EPSG:32632');
    expect(allowed(site, [500_000, 5_983_522], [500_000, 5_983_400], [500_070, 5_983_522])).toEqual([
      false,
      true,
      true,
    ]);
  });

  test('in Web Mercator are not taken for metres', () => {
    const crs = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::3857' } };
    const { area } = siteOf([['site.geojson', geoJson([feature('Polygon', [square(0, 8_398_738, 2000)])], { crs })]]);
    // At 60° north the map doubles every length.
    expect(surfaceOf(area.parcels) / 1e6).toBeCloseTo(1, 1);
  });
});

test.each([
  [`x,y\n${lines(square(7, 54, 0.1))}`, /look like degrees/],
  [`x,y\n${lines(square(450, 6000, 5))}`, /look like degrees or kilometres/],
  [`lon,lat\n${lines(square(54, 120, 0.1))}`, /site\.txt:2: 54, 120 is no longitude and latitude/],
  [`parcel,x,y\n${lines(WEST, 'A,')}${lines(POND, 'B,')}`, /line 7 \("B"\) overlaps line 2 \("A"\)/],
  [geoJson([feature('Polygon', [square(35, 120, 0.1)])]), /GeoJSON has the longitude first/],
  [`Gebiet,x,y\n${lines(open(WEST), '1,')}${lines(open(EAST), '2,')}`, /"Gebiet" may tell parcels apart/],
  [`x,y\n${lines(square(0, 0, 3e6))}`, /check its coordinates and their unit/],
  [geoJson([feature('Point', [7, 54])]), /expected a polygon, and found none/],
  [
    geoJson([
      feature('Polygon', [
        [
          [7, 54],
          ['8', 54],
          [8, 55],
        ],
      ]),
    ]),
    /feature 1: expected a position of two numbers/,
  ],
  [kml(placemark('A', square(7, 54, 0.1))).slice(0, -20), /site\.txt:\d+/],
])('the site %j is refused', (text, message) => expect(() => siteOf([['site.txt', text]])).toThrow(message));

test('what is no part of the site is said', () => {
  const text = geoJson([feature('Polygon', [WEST]), feature('Point', [9, 9], { name: 'Mast' })]);
  const notes = siteOf([['site.json', text]], ['circle:300,9000,9000']).notes.map(({ note }) => note);
  expect(notes).toContain('left out as no polygon: feature 2 ("Mast")');
  expect(notes).toContain('it lies outside the site, and so excludes nothing');
});
