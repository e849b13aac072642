import { csvParse } from 'd3-dsv';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { distance } from '../../../src/wind/area.js';
import { readLayout } from '../../../src/wind/formats/sites/layout-file.js';
import { fileWith, referenceData } from '../../support/environment.js';
import { feature, geoJson, kml, metresBetween } from '../../support/wind.js';

const read = (text) => readLayout(fileWith('layout.txt', text), { diameter: 120 });
const TURBINES = [
  { x: 100, y: 0 },
  { x: 900, y: 300 },
];

test.each([
  [
    'a substation by its type',
    'id,type,x,y\n1,WTG,100,0\n2,Offshore substation,500,500\n3,WTG,900,300\n',
    /line 3 \("2"\)/,
  ],
  ['a substation by its name', 'name,x,y\nOSS1,500,500\nT1,100,0\nT2,900,300\n', /line 2 \("OSS1"\)/],
  ['a mast', 'name,x,y\nT1,100,0\nT2,900,300\nMet mast,500,500\n', /line 4 \("Met mast"\)/],
  ['a total', 'name,x,y,MW\nT1,100,0,5\nT2,900,300,5\nTotal,,,10\n', /line 4, "Total"/],
])('%s is left out aloud', (_, text, note) => {
  const { layout, notes } = read(text);
  expect([layout, notes.join()]).toEqual([TURBINES, expect.stringMatching(note)]);
});

test.each([
  ['a line of units', 'x,y\nm,m\n100,0\n900,300\n'],
  ['kilometres', 'x [km];y [km]\n0,1;0\n0,9;0,3\n'],
  ['names like those of other things', 'name,parcel,x,y\nTower 1,Mast,100,0\nTower 2,Platform,900,300\n'],
  ['a counter named n', 'n,x,y\n1,100,0\n2,900,300\n'],
  ['a zone in its titles', 'UTM32N Easting (m),UTM32N Northing (m)\n100,0\n900,300\n'],
  ['a legend', 'x,y\n100,0\n900,300\n\nSurveyed in May, by boat, twice\n'],
  ['names that a type overrules', 'name,type,x,y\nOSS1-A,turbine,100,0\nMast 2,turbine,900,300\n'],
  ['the north first', 'Northing,Easting\n0,100\n300,900\n'],
  ['the substation that each feeds', 'id,substation,x,y\nA1,OSS1,100,0\nA2,OSS1,900,300\n'],
])('a layout with %s is read whole', (_, text) => expect(read(text)).toMatchObject({ layout: TURBINES, notes: [] }));

const [A, B] = [
  [-70.5, 41],
  [-70.49, 41.01],
];
test.each([
  ['CSV', `Latitude,Longitude\n${A.toReversed()}\n${B.toReversed()}\n`],
  ['GeoJSON', geoJson([feature('Point', A), feature('Point', B), feature('LineString', [A, B])])],
  ['KML', kml(...[A, B].map((at) => `<Placemark><Point><coordinates>${at}</coordinates></Point></Placemark>`))],
])('degrees in %s become metres', (_, text) => {
  const { layout } = read(text);
  expect([layout.length, distance(...layout)]).toEqual([2, expect.closeTo(metresBetween(A, B), 2)]);
});

test.each([
  ['x,y\n0,0\n900,0\n0,0\n', /line 2 and line 4 are on one spot/],
  ['x,y\n0,0\n900,0\n901,0\n', /are 1 m apart, and a rotor is 120 m across\. If it is one turbine/],
  [`x,y\n${A}\n${B}\n`, /look like degrees/],
  ['x,y\n400,6000\n401,6000\n402,6001\n', /look like degrees or kilometres/],
  ['x;y\n0,5;0\n1.900;700\n', /layout\.txt:3: expected a plain number for x, found "1\.900"/],
  ['x,y\n0,0\n900,\n', /layout\.txt:3: /],
  ['x,y\n0,0\n100,0\n', /are 100 m apart, and a rotor is 120 m across/],
  ['name,x,y\nT1,100,0\nT2,900,300\n,1000,900\n', /line 4 alone has no name/],
  ['type,x,y\nWTG,0,0\nHub,900,0\n', /line 3 differs from the others, as its "type" is "Hub"/],
  ['name,x,y\nT1,0,0\nConverter station,900,0\n', /"name" is "Converter station"/],
  ['status,x,y\nbuilt,0,0\nremoved,900,0\n', /"status" is "removed"/],
  ['x,y,hub_height\n0,0,90\n900,0,120\n', /"hub_height" is "120"/],
  ['x,y,rotor_diameter\n0,0,90\n900,0,90\n', /"rotor_diameter" is 90, and the turbine's is 120 m/],
  ['x,y\n0,0\n900,0\n0,900\n90000,0\n', /line 5 is 89 km from any other/],
  ['x (yd),y (yd)\n0,0\n900,0\n', /expected a table with the columns x and y/],
  ['# All lengths are feet\nx,y\n0,0\n900,0\n', /says "# All lengths are feet"/],
  ['x,y,easting,northing\n0,0,7,7\n900,0,999,9\n', /both "x" and "easting" could be the position/],
  ['# Datum: ED50\nlon,lat\n3,53\n3.1,53\n', /names a datum that is not known/],
])('the layout %j is refused', (text, message) => expect(() => read(text)).toThrow(message));

test('a layout may have 1000 turbines, and no more', () => {
  const grid = (count) =>
    ['x,y', ...Array.from({ length: count }, (_, k) => [500 * (k % 40), 500 * Math.floor(k / 40)])].join('\n');
  expect(read(grid(1000)).layout).toHaveLength(1000);
  expect(() => read(grid(1001))).toThrow(/it has 1001 turbines, and the limit is 1000/);
});

test('a unit in a column of its own counts', () => {
  expect(read('x,y,unit\n1000,0,ft\n3000,0,ft\n').layout.map(({ x }) => x)).toEqual(
    [304.8, 914.4].map((x) => expect.closeTo(x, 9)),
  );
});

test('a public layout has all its rows but the substation', (context) => {
  const file = referenceData(context, 'wind/more/base_fixed_bottom_2022_layout.csv');
  expect(readLayout(file, { diameter: 120 }).layout).toHaveLength(csvParse(readFileSync(file, 'utf8')).length - 1);
});
