import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dominantDirectionOf, fitClimate } from '../../../src/wind/climate.js';
import { meanOf, pairs, recordOf } from '../../support/wind.js';

const tableOf = (header, rows) => [header, ...rows].join('\n');
const DEGREES = Array.from({ length: 30 }, (_, k) => 230 + 10 * (k % 3));

describe('directions that are not in degrees', () => {
  test('are refused, however the wind blows', () => {
    const codes = fc.constantFrom(
      (degrees) => Math.round(degrees / 10),
      (degrees) => (degrees * Math.PI) / 180,
      (degrees) => ((degrees - 180) * Math.PI) / 180,
      (degrees) => 1 + Math.floor(degrees / 22.5),
    );
    fc.assert(
      fc.property(fc.nat(359), codes, (start, codeOf) => {
        const rows = [0, 40, 80, 120, 160].map((turn) => [7, codeOf((start + turn) % 360)]);
        expect(() => recordOf(tableOf('speed,direction', rows))).toThrow(/"direction" with --direction-unit/);
      }),
      { numRuns: 60 },
    );
  });

  test.each([
    ['speed,direction', { directionUnit: 'tens' }],
    ['speed,Wind Dir (10s deg)', {}],
  ])('are read in tens under %j with %j', (header, choices) => {
    const record = recordOf(tableOf(header, [...DEGREES.map((degrees) => [7, degrees / 10]), [2, 99]]), choices);
    expect([dominantDirectionOf(fitClimate(record)), record.dropped]).toEqual([240, 0]);
  });

  test('are believed to be degrees if the user says so', () => {
    const text = tableOf(
      'speed,direction',
      [5, 10, 15, 20].map((degrees) => [7, degrees]),
    );
    expect(pairs(recordOf(text, { directionUnit: 'degrees' }))[3]).toEqual([7, 20]);
  });
});

test.each([
  [
    tableOf(
      'speed,direction',
      DEGREES.map((degrees) => [19, degrees]),
    ),
    /mean speed of 19\.0 is too high/,
  ],
  ['# gusts in knots\nspeed,direction\n5,90\n', /says "# gusts in knots"; give its unit with --speed-unit/],
  ['# The angle to which the wind blows towards\nspeed,dir (deg)\n5,90\n', /wind_from_direction or wind_to_direction/],
  ['speed,direction,z\n5,90,1200\n', /a height of 1200 m is outside the real range/],
  ['sector,freq,A,k\n0,1,35,2\n180,1,30,2\n', /wind\.csv:2: a Weibull A of 35 m\/s/],
  ['sector,freq,A,k\n0,1,8,200\n180,1,8,210\n', /wind\.csv:2: a Weibull k of 200/],
  ['sector,freq,A 50m,A 100m,k\n0,1,7,8,2\n180,1,7,8,2\n', /"A 50m" and "A 100m" name the same thing/],
])('the record %# is refused', (text, message) => expect(() => recordOf(text)).toThrow(message));

test.each([
  [
    'after a blank line',
    '\nws: mean of a cup (m/s)\nwd: from north, clockwise, in degrees\n(c) Some Office, 2001-2023\n',
  ],
  ['at once', 'End of the data\n'],
  ['as a spreadsheet saves it', ',,\nChecked by the owner,,\n'],
])('a legend %s is no reading', (_, legend) => {
  const record = recordOf(`time,ws,wd\n1,4,200\n2,8,220\n${legend}`);
  expect([meanOf(record), record.dropped]).toEqual([6, 0]);
});
