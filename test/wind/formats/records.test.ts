import { csvParse } from 'd3-dsv';
import { execa } from 'execa';
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { dominantDirectionOf, drawWind, fitClimate } from '../../../src/wind/climate.js';
import { readRecord, readWind } from '../../../src/wind/formats/records/record-file.js';
import { readClimate } from '../../../src/wind/formats/regions.js';
import { meanSpeedOf } from '../../../src/wind/record.js';
import { folderWith, mbqp, mbqpJson, needShell, referenceData, root } from '../../support/environment.js';
import { pairs, recordOf as read } from '../../support/wind.js';

describe('the public records', () => {
  test('give the counts, means and dominant sectors of their index', (context) => {
    const index = csvParse(readFileSync(referenceData(context, 'wind/regions.csv'), 'utf8'));
    expect(index.length).toBeGreaterThan(40);
    for (const { file, height_m, valid, mean_ms, dominant_from_deg, dataset } of index) {
      const record = readRecord(referenceData(context, 'wind', file));
      expect([file, record.readings.length, dominantDirectionOf(fitClimate(record))]).toEqual([
        file,
        Number(valid),
        Number(dominant_from_deg),
      ]);
      expect(Math.abs(meanSpeedOf(record.readings) - mean_ms), file).toBeLessThan(0.00501);
      expect(record.height, file).toBe(dataset.startsWith('NDBC') ? undefined : parseFloat(height_m));
    }
  });

  test('and every format sample are read', (context) => {
    const folder = referenceData(context, 'wind/formats');
    const sample = (name, choices) => readRecord(join(folder, name), choices);
    const formats = new Set(readdirSync(folder).map((name) => sample(name).format));
    expect([...formats].sort()).toEqual(['FLORIS rose', 'NDBC', 'NOW-23 or WIND Toolkit CSV', 'SRW', 'windIO']);
    expect(pairs(sample('sam_direction_before_speed_head.srw', { height: 80 }))[0]).toEqual([11.637, 174]);
    // Its column at 120 m holds nothing.
    expect(sample('wtk_api_head.csv', { hubHeight: 121 }).height).toBe(140);
    expect(fitClimate(sample('windio_UniformWeibullResource.yaml')).sectors[1]).toEqual({
      direction: 30,
      frequency: expect.closeTo(0.03948682, 7),
      scale: expect.closeTo(9.782334, 6),
      shape: expect.closeTo(2.447266, 6),
    });
    expect(fitClimate(sample('windio_IEA37_case_study_3_energy_resource.yaml')).sectors[0].frequency).toBeCloseTo(
      0.0312,
      4,
    );
  });

  test('give the shipped regions by the stated command', async (context) => {
    needShell();
    const records = referenceData(context, 'wind/regions');
    const copy = folderWith();
    cpSync(join(root, 'scripts'), join(copy, 'scripts'), { recursive: true });
    symlinkSync(join(root, 'dist'), join(copy, 'dist'));
    await execa('bash', [join(copy, 'scripts/fit-regions.sh'), records]);
    const climates = (folder) =>
      readdirSync(join(folder, 'regions'), { recursive: true })
        .filter((name) => name.endsWith('.json'))
        .sort()
        .map((name) => [name, readClimate(join(folder, 'regions', name))]);
    expect(climates(copy)).toEqual(climates(root));
    expect(readdirSync(join(copy, 'regions'))).toHaveLength(8);
  });
});

describe('a plain table', () => {
  const CLEAN = 'time,speed,direction\n1,5.5,99\n2,N/A,10\n3,0,360\n4,7,-9999\n';

  test.each([
    ['as it is', CLEAN],
    ['with semicolons and decimal commas', CLEAN.replaceAll(',', ';').replace('.', ',')],
    ['with tabs and decimal commas', CLEAN.replaceAll(',', '\t').replace('.', ',')],
    ["with a spreadsheet's error", 'speed,direction\n5.5,99\n#DIV/0!,10\n0,360\n7,\n'],
    ['with spaces', CLEAN.replaceAll(',', '  ')],
    ['under a title', `Wind speed and direction at the mast\n\n${CLEAN}`],
    ['in UTF-16 with CRLF', Buffer.from(`\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['with a Latin-1 unit', Buffer.from(CLEAN.replace('direction', 'Direction (°)'), 'latin1')],
    ['with its header twice', CLEAN.replace('\n3', '\ntime,speed,direction\n3')],
    ['with a line of units', CLEAN.replace('\n', '\nh,m/s,deg\n')],
    ['in km/h', CLEAN.replace('speed', 'Wind Speed [km/h]').replace('5.5', '19.8')],
  ])('is read %s', (_, text) => {
    const record = read(text);
    expect([pairs(record), record.dropped]).toEqual([
      [
        [5.5, 99],
        [0, 360],
      ],
      2,
    ]);
  });

  test.each([
    ['speed,ws,dir\n1,2,3', /wind\.csv:1: both "speed" and "ws" could be the speed; choose one with --speed-column/],
    ['speed (Bft),dir\n1,2', /wind\.csv:1: the column "speed \(Bft\)" has the unknown unit/],
    ['speed,dir\n60,2\n40,3', /mean speed of 50\.0 is too high for m\/s; .* --speed-unit/],
    [`speed,dir\n${'5,1.5\n6,4.7\n'.repeat(20)}`, /radians.* unit of "dir" with --direction-unit/],
    ['speed,dir\n5,400', /wind\.csv:2: 400 is out of range for "dir"/],
    ['speed,dir\n5,10\nfast,10', /wind\.csv:3: expected a plain number for speed, found "fast"/],
    ['speed,dir\n5,5,10', /wind\.csv:2: the line has more cells than the header/],
    ['speed,dir\n5,10\n6', /wind\.csv:3: .* cut off/],
    ['a,b\n1,2', /--speed-column/],
    ['speed,dir\n', /no line has both/],
  ])('%j is refused', (text, message) => expect(() => read(text)).toThrow(message));

  test('can have its columns named', () => {
    expect(pairs(read('a (knots),speed,b\n10,1,NNE', { speedColumn: 'a (knots)', directionColumn: 'b' }))).toEqual([
      [5.144444, 22.5],
    ]);
  });
});

test('a fit recovers the climate that the series was drawn from', () => {
  const sectors = [0, 90, 180, 270].map((direction, k) => ({
    direction,
    frequency: (k + 1) / 10,
    scale: 6 + 2 * k,
    shape: 1.5 + k / 2,
  }));
  const random = new Random(1);
  const readings = Array.from({ length: 100_000 }, () => drawWind({ sectors }, random)).map((wind) => ({
    ...wind,
    direction: (wind.direction + 360) % 360,
    weight: 1,
  }));
  fitClimate({ kind: 'series', readings }, 4).sectors.forEach((fitted, k) => {
    for (const figure of ['frequency', 'scale', 'shape'])
      expect(Math.abs(fitted[figure] / sectors[k][figure] - 1)).toBeLessThan(0.03);
  });
});

test('several years are scaled to hub height and joined', async () => {
  const cwd = folderWith({
    'a.csv': 'ws_10m,wd\n4,0\n,0',
    'b.csv': 'ws_40m,wd\n9,90',
    'buoy.txt': 'YY MM DD hh WD WSPD\n97 01 01 00 99 3.0\n97 01 01 01 999 99.0',
  });
  const fit = await mbqpJson(
    ['wind', 'fit', 'a.csv', 'b.csv', '--hub-height', '160', '--shear', '0.5', '--out', 'site.json'],
    { cwd },
  );
  expect(fit).toMatchObject({ valid: 2, dropped: 1, height: 160, meanSpeed: (16 + 18) / 2 });
  expect(meanSpeedOf(readRecord(join(cwd, 'site.json')).readings)).toBeCloseTo(17, 3);
  expect(() =>
    readWind(
      ['a.csv', 'b.csv'].map((name) => join(cwd, name)),
      {},
    ),
  ).toThrow(/at 10 m and .*b\.csv at 40 m; give --hub-height/);
  expect(await mbqp(['wind', 'fit', 'buoy.txt', '--hub-height', '150'], { cwd })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/^buoy\.txt: .*--height$/),
  });
  expect((await mbqp(['wind', 'fit', 'a.csv', '--out', 'a.csv'], { cwd })).stderr).toMatch(/would be overwritten/);
});
