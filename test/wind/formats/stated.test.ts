import { describe, expect, test } from 'vitest';
import { joined, meanOf, pairs, recordOf } from '../../support/wind.js';

const KNOT = 1852 / 3600;

describe('a unit is found', () => {
  test.each([
    ['in a comment', '# Wind speeds in knots\nspeed,direction\n10,90\n', KNOT],
    ['as a key above the table', 'Station,North pier\nUnits,km/h\n\nspeed,direction\n10,90\n', 1 / 3.6],
    ['in words', 'Speed is given in miles per hour.\nspeed,direction\n10,90\n', 0.44704],
    ['in a column of its own', 'speed,direction,unit\n10,90,knots\n', KNOT],
    ['under the table', 'speed,direction\n10,90\n\nWind speed in km/h\n', 1 / 3.6],
    ['under the title', 'time,speed,direction\n,kt,deg\n1,10,90\n', KNOT],
    ['in a comment under the title', 'speed,direction\n#km/h,deg\n10,90\n', 1 / 3.6],
    ['at the end of the title', 'wind_speed_kmh,wind_dir_deg\n10,90\n', 1 / 3.6],
    ['in the title, whatever stands above', '# gusts in knots\nspeed (m/s),direction\n10,90\n', 1],
  ])('%s', (_, text, factor) => expect(meanOf(recordOf(text))).toBeCloseTo(10 * factor, 9));

  test('or asked for, and a flag cannot overrule a title', () => {
    const text = '# speeds in knots, gusts in mph\nspeed,direction\n10,90\n';
    expect(() => recordOf(text)).toThrow(/says "# speeds in knots, gusts in mph"; .* --speed-unit/);
    expect(meanOf(recordOf(text, { speedUnit: 'knots' }))).toBeCloseTo(10 * KNOT, 9);
    expect(() => recordOf('speed (m/s),dir\n10,90\n', { speedUnit: 'knots' })).toThrow(/is in m\/s, not knots/);
  });
});

describe('a height is found', () => {
  test.each([
    ['as a key above the table', 'Measurement height: 40 m\nElevation: 300 m\nspeed,direction\n5,90\n', 40],
    ['in a sentence', '# Wind at 40 m above the ground\nspeed,direction\n5,90\n', 40],
    ["under Vortex's key", 'Lat=1  Hub-Height=40  ASL-Height(avg. 3km-grid)=68\nspeed,direction\n5,90\n', 40],
    ['in feet', '# Anemometer height (ft): 100\nspeed,direction\n5,90\n', 30.48],
    ['in a title', 'WS_40m_Avg,WD_38m_Avg\n5,90\n', 40],
    ['under a title', 'speed,direction\nm/s,deg\n40 m,38 m\n5,90\n', 40],
    ['in a column', 'height,speed,direction\n10,3,90\n40,5,90\n10,3,80\n40,5,80\n', 40],
  ])('%s', (_, text, height) => {
    expect(recordOf(text).height).toBe(height);
    expect(meanOf(joined([text], { hubHeight: 160, shear: 0.5 }))).toBeCloseTo(5 * Math.sqrt(160 / height), 9);
  });

  test('or asked for, if several stand above the table', () => {
    const text = '# cup at 40 m\n# vane at 38 m\nspeed,direction\n5,90\n';
    expect(() => joined([text], { hubHeight: 160 })).toThrow(
      /"# cup at 40 m" may or may not tell .*; give its height with --height/,
    );
    expect(meanOf(joined([text], { hubHeight: 160, height: 40, shear: 0.5 }))).toBe(10);
  });

  test.each([
    ['# Hub height: 40\nspeed,direction\n5,90\n', {}],
    ['# Messhöhe 40 m\nspeed,direction\n5,90\n', {}],
    ['Height,40\nHeight,60\nspeed,direction\n5,90\n', {}],
    ['speed,direction\n5,90\n\nspeed: the mean of a cup on a 40-m mast\n', {}],
    ['speed,direction,level\n5,90,40\n', {}],
    ['station,speed,direction\nA,5,90\n', {}],
    ['Anem40,Vane40\n5,90\n', {}],
    ['FF_40,dir\n5,90\n', { speedColumn: 'FF_40' }],
  ])('or asked for, in %j', (text, choices) => {
    expect(() => joined([text], { ...choices, hubHeight: 160 })).toThrow(/give its height with --height/);
    expect(meanOf(joined([text], { ...choices, hubHeight: 160, height: 40, shear: 0.5 }))).toBe(10);
  });

  test.each(['Elevation (m): 250', '# Made for a hub at 160 m', '# 10 min means in m/s'])(
    'but not sought in %j',
    (remark) => {
      expect(meanOf(joined([`${remark}\nspeed,direction\n5,90\n`], { hubHeight: 160 }))).toBe(5);
    },
  );

  test("in windIO's shear, whose exponent counts unless another is given", () => {
    const text = `wind_resource:
  wind_direction: [0, 180]
  wind_speed: [5]
  probability: { data: [0.5, 0.5], dims: [wind_direction] }
  shear: { alpha: 0.25, h_ref: 10 }
`;
    expect([undefined, 0.5].map((shear) => meanOf(joined([text], { hubHeight: 160, shear })))).toEqual([10, 20]);
  });
});

test('named columns keep the first line, and the height and unit of their titles', () => {
  const record = recordOf('Cup 40m (km/h),Fin\n36,10\n18,20\n', {
    speedColumn: 'Cup 40m (km/h)',
    directionColumn: 'Fin',
  });
  expect([record.height, meanOf(record), record.readings.length]).toEqual([40, 7.5, 2]);
});

test.each([
  ['below 0', 'speed,direction\n5,-45\n5,-170\n', [315, 190]],
  ['to which the wind blows', 'speed,wind_to_direction\n5,45\n5,200\n', [225, 20]],
  ['in radians', `speed,direction (rad)\n5,${Math.PI}\n5,${Math.PI / 2}\n`, [180, 90]],
  ["under numpy's header", '# speed direction\n5.0e+00 4.5e+01\n5.0e+00 2.0e+02\n', [45, 200]],
])('directions %s are read', (_, text, directions) => {
  expect(pairs(recordOf(text))).toEqual(directions.map((direction) => [5, direction]));
});
