import { describe, expect, test } from 'vitest';
import { atHubHeight } from '../../../src/wind/record.js';
import { crsNamed } from '../../../src/wind/formats/sites/crs.js';
import { readLayout } from '../../../src/wind/formats/sites/layout-file.js';
import { readTurbine } from '../../../src/wind/formats/turbines/turbine-file.js';
import { fileWith } from '../../support/environment.js';
import { feature, geoJson, kml, meanOf, placemark, recordOf, siteOf, square } from '../../support/wind.js';

describe('a series', () => {
  const hour = (k) => new Date(Date.UTC(2021, 2, 1, k)).toISOString();
  /** Thirty hours, whose cells after the time `cells` gives. */
  const series = (header, cells, time = hour) =>
    [header, ...Array.from({ length: 30 }, (_, k) => `${time(k)},${cells(k)}`)].join('\n');

  test.each([
    ['of Meteostat', series('time,wdir,wspd,wpgt', () => '250,14.4,30')],
    ['with a pressure level too', series('time,U50M,V50M,U250,V250', () => '0,4,9,9')],
    ['with the time under "valid"', series('valid,ws,wd', () => '4,250')],
    [
      'with a zone after its offset',
      series(
        'time,ws,wd',
        () => '4,250',
        (k) => hour(k).replace('Z', ' +0100 CET'),
      ),
    ],
    ['with the density and no time', series('doy,ws,wd,rho', (k) => `4,250,1.2${k}`, String)],
  ])('%s has its mean', (_, text) => expect(meanOf(recordOf(text, { hubHeight: 160 }))).toBeCloseTo(4, 9));

  test('is weighed by dates in words', () => {
    const rows = ['00:00,2', '01:00,2', '02:00,2', '03:00,8', '03:30,8', '04:00,8', '04:30,8'];
    const text = ['time,ws,wd', ...rows.map((row) => `"March 5, 2021 ${row.replace(',', '",')},250`)].join('\n');
    expect(meanOf(recordOf(text))).toBeCloseTo((3 * 2 + 2 * 8) / 5, 9);
  });

  test('does not take a depth for its height', () => {
    const record = recordOf(`Water depth 35 m\n${series('time,ws,wd', () => '4,250')}`);
    expect(meanOf(atHubHeight(record, 150))).toBeCloseTo(4, 9);
  });

  test.each([
    [series('time,station,ws,wd', () => 'A,12,250'), /too high for m\/s/],
    [series('time,STN,ws,wd', () => '1,5,250'), /how high the anemometer is/],
    [series('time,h,ws,wd', () => '20,5,250'), /"h: 20" may or may not/],
    [series('time,pressure_level,u,v', () => '925,5,5'), /"pressure_level: 925"/],
    [series('time,ws,wd,valid', (k) => `5,250,${k % 2}`), /"valid" changes here/],
    [series('time,ws,wd', (k) => `${k ? 5 : 88.8},250`), /88.8 is out of range/],
    [`Vane set to magnetic north\n${series('time,ws,wd', () => '5,250')}`, /angles from true north/],
  ])('is refused, case %#', (text, message) => expect(() => atHubHeight(recordOf(text), 150)).toThrow(message));
});

describe('a rose', () => {
  const rose = (title, ...values) =>
    [`wd,ws,${title}`, ...values.map((value, k) => `${90 * k},${4 + k},${value}`)].join('\n');

  test.each(['density', 'time', '', 'presence', 'duration_min'])('is refused with shares under %j', (title) => {
    expect(() => recordOf(rose(title, 0.1, 0.2, 0.3, 0.4))).toThrow(/may be the frequency/);
  });

  test.each([
    [rose('percent', 10, 10.5, 12, 8), /add up to 40.5/],
    [rose('hours per year', 1000, 2000, 1000, 2000), /add up to 6000/],
    ['dir_from,dir_to,A,k,frequency\n0,180,8,2,0.5\n180,360,9,2,0.5', /both give the sector/],
  ])('is refused, case %#', (text, message) => expect(() => recordOf(text)).toThrow(message));

  test('of windkit is read', () => {
    const text = 'sector,A,k,wdfreq,sector_ceil,sector_floor\n0,8,2,0.25,90,270\n180,8,2,0.75,270,90';
    expect(recordOf(text).readings.map(({ weight }) => weight)).toEqual([0.25, 0.75]);
  });
});

describe('a site', () => {
  const [WEST, EAST] = [square(7, 54, 0.04), square(7.06, 54, 0.02)];
  const pair = (west, east) => geoJson([feature('Polygon', [WEST], west), feature('Polygon', [EAST], east)]);
  const tagged = (ring, tag, text) => placemark('', ring).replace('<Polygon>', `<${tag}>${text}</${tag}><Polygon>`);
  const folder = (name, part) => `<Folder><name>${name}</name>${part}</Folder>`;
  const beside = (properties) => geoJson([feature('Polygon', [WEST]), feature('Point', [7.01, 54.01], properties)]);
  const counts = (text) => Object.values(siteOf([['site.txt', text]]).area).map(({ length }) => length);

  test.each([
    [pair({ exclude: 'N' }, { exclude: 'Y' }), [1, 1]],
    [pair({ isExcluded: 0 }, { isExcluded: 1 }), [1, 1]],
    [pair({ exclusion: false }, {}), [2, 0]],
    [pair({ OBJECTID: 0 }, { OBJECTID: 1 }), [2, 0]],
    [kml(folder('Phase 1', placemark('A', WEST)), folder('Phase 2', placemark('B', EAST))), [2, 0]],
    [kml(tagged(WEST, 'description', 'A, setback drawn in'), tagged(EAST, 'description', 'B, setback too')), [2, 0]],
  ])('has its parcels and exclusions, case %#', (text, expected) => expect(counts(text)).toEqual(expected));

  test.each([
    [pair({ usable: 1 }, { usable: 0 }), /its "usable" is "0"/],
    [pair({}, { tags: { use: 'exclusion' } }), /its "tags"/],
    [kml(placemark('A', WEST), tagged(EAST, 'description', 'Keep out of here')), /its "description"/],
    [kml(placemark('A', WEST), tagged(EAST, 'visibility', 0)), /its "visibility" is "0"/],
    [beside({ buffer: 300 }), /its "buffer"/],
    [beside({ radius: 300 }), /is no polygon/],
    [`x,y,setback\n${square(0, 0, 900).join(',150\n')},150`, /its "setback"/],
    [`lon,lat,datum\n${WEST.join(',NAD27\n')},NAD27`, /names a datum/],
  ])('is refused, case %#', (text, message) => expect(() => counts(text)).toThrow(message));

  test('is in the system that its geometries name', () => {
    const shape = (x, name) => {
      const own = feature('Polygon', [square(x, 6e6, 3000)]);
      return { ...own, geometry: { ...own.geometry, crs: { type: 'name', properties: { name } } } };
    };
    const crsOf = (...shapes) => siteOf([['site.json', geoJson(shapes)]]).frame.crs.name;
    expect(crsOf(shape(4e5, 'EPSG:3857'), shape(4.1e5, 'EPSG:3857'))).toBe('EPSG:3857');
    expect(() => crsOf(shape(4e5, 'EPSG:3857'), shape(4.1e5, 'EPSG:32632'))).toThrow(/several coordinate systems/);
  });
});

// Each grid's false origin, but for Great Britain's, which is the Ordnance Survey's worked example at Caister.
test.each([
  [27700, 1.716074, 52.658008, 651_410, 313_177, 4],
  [2154, 3, 46.5, 700_000, 6_600_000, 0.01],
  [2193, 173, 0, 1_600_000, 10_000_000, 0.01],
  [7855, 147, 0, 500_000, 10_000_000, 0.01],
  [31984, -39, 0, 500_000, 10_000_000, 0.01],
  [6348, -69, 0, 500_000, 0, 0.01],
])('EPSG:%d is known', (code, lon, lat, east, north, metres) => {
  const { x, y } = crsNamed(`EPSG:${code}`).conversion.fromDegrees({ x: lon, y: lat });
  expect(Math.hypot(x - east, y - north)).toBeLessThan(metres);
});

describe('a layout', () => {
  const read = (header, first, second) =>
    readLayout(fileWith('farm.csv', `${header}\n0,0,${first}\n900,0,${second}\n`), { diameter: 120, hubHeight: 100 });

  test.each([
    ['layout_x,layout_y,string', 0, 1],
    ['x,y,Hub height (ft)', 328, 328],
  ])('under %s is read', (...table) => expect(read(...table).layout).toHaveLength(2));

  test.each([
    ['x,y,enabled', 1, 0],
    ['x,y,H', 100, 140],
    ['x,y,t_model', 'A', 'B'],
    ['x,y,scenario', 'dense', 'wide'],
  ])('under %s is refused if its lines differ', (...table) => expect(() => read(...table)).toThrow(/differs/));
});

describe("a turbine's stated speeds", () => {
  const TABLE = 'ws,P,ct\n3,40,0.8\n12,3000,0.5\n25,3000,0.1\n';
  const FLORIS =
    'power_thrust_table:\n  wind_speed: [3, 12, 25]\n  power: [40, 3000, 3000]\n  thrust_coefficient: [0.8, 0.5, 0.1]\n';
  const read = (name, text) => readTurbine(fileWith(name, text), { diameter: 110, hubHeight: 100 });

  test('may agree with its table', () => {
    expect(read('a.csv', `Cut-in / cut-out: 3 / 25 m/s\n${TABLE}`).power(24)).toBe(3000);
  });

  test.each(['Cut-in speed: 4 m/s', 'Cut-off at 22.5 m/s', 'Cut-in / cut-out: 3 / 20'])('may not be %s', (remark) => {
    expect(() => read('a.csv', `${remark}\n${TABLE}`)).toThrow(/has power beyond/);
  });

  test.each(['cutout_wind_speed: 20', '  cut_out_speed: 20'])('hold in a file of FLORIS, as %j', (line) => {
    expect([19, 21].map(read('a.yaml', FLORIS + line).power)).toEqual([3000, 0]);
  });

  test('are refused under a control that we lack', () => {
    expect(() => read('a.yaml', `${FLORIS}operation_model: peak-shaving`)).toThrow(/no such control/);
  });
});
