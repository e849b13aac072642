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
    'id,type,x,y\n1,WTG,100,0\n2,Offshore hub,500,500\n3,WTG,900,300\n',
    /line 3 \("Offshore hub"\)/,
  ],
  ['a substation by its name', 'name,x,y\nOSS1,500,500\nT1,100,0\nT2,900,300\n', /line 2 \("OSS1"\)/],
  ['a mast', 'name,x,y\nT1,100,0\nT2,900,300\nMet mast,500,500\n', /line 4 \("Met mast"\)/],
  ['a total', 'name,x,y,MW\nT1,100,0,5\nT2,900,300,5\nTotal,,,10\n', /line 4 \("Total"\)/],
  ['a total without a name', 'name,x,y\nT1,100,0\nT2,900,300\n,1000,300\n', /line 4/],
])('%s is left out aloud', (_, text, note) => {
  const { layout, notes } = read(text);
  expect([layout, notes.join()]).toEqual([TURBINES, expect.stringMatching(note)]);
});

test.each([
  ['a line of units', 'x,y\nm,m\n100,0\n900,300\n'],
  ['kilometres', 'x [km];y [km]\n0,1;0\n0,9;0,3\n'],
  ['the north first', 'Northing,Easting\n0,100\n300,900\n'],
  ['the substation that each feeds', 'id,substation,x,y\nA1,OSS1,100,0\nA2,OSS1,900,300\n'],
])('a layout with %s is read whole', (_, text) => expect(read(text)).toEqual({ layout: TURBINES, notes: [] }));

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
  ['x,y\n400,6000\n401,6000\n402,6001\n', /look like kilometres/],
  ['x;y\n0,5;0\n1.900;700\n', /layout\.txt:3: expected a plain number for x, found "1\.900"/],
  ['x,y\n0,0\n900,\n', /layout\.txt:3: /],
])('the layout %j is refused', (text, message) => expect(() => read(text)).toThrow(message));

test('turbines that differ, or one far from the rest, are noted', () => {
  expect(read('x,y,hub_height\n0,0,90\n900,0,120\n').notes.join()).toMatch(/"hub_height" differs/);
  expect(read('x,y\n0,0\n900,0\n0,900\n90000,0\n').notes.join()).toMatch(/line 5 is 89 km from any other/);
});

test('a public layout has all its rows but the substation', (context) => {
  const file = referenceData(context, 'wind/more/base_fixed_bottom_2022_layout.csv');
  expect(readLayout(file, { diameter: 120 }).layout).toHaveLength(csvParse(readFileSync(file, 'utf8')).length - 1);
});
