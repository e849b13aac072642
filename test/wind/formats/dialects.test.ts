import { csvParse } from 'd3-dsv';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fitClimate } from '../../../src/wind/climate.js';
import { readRecord } from '../../../src/wind/formats/records/record-file.js';
import { folderWith, referenceData } from '../../support/environment.js';
import { meanOf, pairs, recordOf, SYSTEM, WASP_LIB, WASP_TAB } from '../../support/wind.js';

const figures = (record, name) => fitClimate(record).sectors.map((sector) => Number(sector[name].toFixed(6)));

describe('a WAsP .tab', () => {
  test('has each speed at the middle of its bin, and each histogram within its sector', () => {
    const record = recordOf(WASP_TAB, {}, 'a.tab');
    expect([record.height, figures(record, 'frequency')]).toEqual([60, [0.4, 0.1, 0.2, 0.3]]);
    expect(meanOf(record)).toBeCloseTo(0.4 * 4.5 + 0.1 * 7 + 0.2 * 2 + 0.3 * 5.75, 9);
  });

  test('has its factor and its offset applied', () => {
    const record = recordOf(WASP_TAB.replace('1.0 0.0', '2.0 -10'), {}, 'a.tab');
    expect(pairs(record).slice(0, 2)).toEqual([
      [4, 350],
      [14, 350],
    ]);
  });

  test('that has lost its last bins is refused', () => {
    expect(() => recordOf(WASP_TAB.replace(/10 500.*/, ''), {}, 'a.tab')).toThrow(/fall short of 1000‰/);
  });

  test('that is cut off is refused at its line', () => {
    expect(() => recordOf(WASP_TAB.slice(0, -10), {}, 'a.tab')).toThrow(/a\.tab:6: .*5 numbers, found 3/);
  });
});

describe('a WAsP .lib', () => {
  test.each([
    [{ hubHeight: 200, roughness: 0 }, [10, 10, 10, 12]],
    [{ hubHeight: 100, roughness: 0.0002 }, [9, 9, 9, 10]],
    [{ hubHeight: 50, roughness: 0.03 }, [6, 6, 6, 6]],
  ])('is read at %j', (choices, scales) => {
    const record = recordOf(WASP_LIB, choices, 'a.lib');
    expect([record.height, figures(record, 'scale')]).toEqual([choices.hubHeight, scales]);
  });

  test('is not taken to be of open water unasked', () => {
    expect(() => recordOf(WASP_LIB, {}, 'a.lib')).toThrow(/choose 0 or 0\.03 m with --roughness/);
    expect(() => recordOf(WASP_LIB, { roughness: 0.4 }, 'a.lib')).toThrow(/no roughness of 0\.4 m/);
  });
});

test.each([
  ['a.tab', WASP_TAB],
  ['a.lib', WASP_LIB],
])('the rows of %s may go on in the next line', (name, text) => {
  const wrapped = text.split('\n').map((line, k) => (k < 4 ? line : line.replace(/ (?=\S+$)/, '\n')));
  const read = (own) => recordOf(own, { roughness: 0 }, name).readings;
  expect(read(wrapped.join('\n'))).toEqual(read(text));
});

test.each([
  ['centres', 'direction,frequency,A,k', [0, 90, 180, 270]],
  ['numbers', 'Sector,f [%],Weibull-A [m/s],Weibull-k', [1, 2, 3, 4]],
  ['ranges', 'sector,freq,scale,shape', ['315-45', '45-135', '135-225', '225-315']],
  ['points of the compass', 'Sector,Frequency,Weibull A,Weibull k', ['N', 'E', 'S', 'W']],
])('Weibull sectors are read by their %s', (_, header, sectors) => {
  const record = recordOf([header, ...sectors.map((sector, k) => [sector, 10 * (k + 1), 7 + k, 2])].join('\n'));
  expect(['frequency', 'scale', 'shape'].map((name) => figures(record, name))).toEqual([
    [0.1, 0.2, 0.3, 0.4],
    [7, 8, 9, 10],
    [2, 2, 2, 2],
  ]);
  expect(meanOf(record)).toBeCloseTo((9 * Math.sqrt(Math.PI)) / 2, 6);
});

test.each(['u100,v100', '100m_u_component_of_wind,100m_v_component_of_wind', 'U 100m (m/s),V 100m (m/s)'])(
  'the components %s say where the wind goes',
  (titles) => {
    const record = recordOf(`u10,v10,${titles}\n1,1,5,0\n1,1,0,-5\n1,1,-9.9,0\n1,1,0,5\n`);
    expect([record.height, ...pairs(record)]).toEqual([100, [5, 270], [5, 0], [9.9, 90], [5, 180]]);
  },
);

test('a TOA5 file has its units and its processing under the titles', () => {
  const record = recordOf(
    `"TOA5","Mast","CR1000","1","OS32","CPU:mast.CR1","7","Ten"
"TIMESTAMP","RECORD","WS_Avg","WS_Max","WindDir"
"TS","RN","kilometers/hour","kilometers/hour","degrees"
"","","Avg","Max","Smp"
"2022-03-01 00:10:00",0,18,40,100
"2022-03-01 00:20:00",1,"NAN","NAN",110
"2022-03-01 00:30:00",2,36,50,120
`,
    {},
    'a.dat',
  );
  expect([record.format, record.dropped, ...pairs(record)]).toEqual(['Campbell TOA5', 1, [5, 100], [10, 120]]);
});

test('booms are averaged, but for one in the shadow of the mast or at a standstill', () => {
  const text =
    'Spd80mN,Spd80mS,Spd80mNStd,Spd40mN,Dir78mS\n8,9,1,5,90\n6,9,1,5,180\n8,6,1,5,10\n0,9,1,5,90\n,7,1,5,90\n';
  const speeds = (choices) => recordOf(text, choices).readings.map(({ speed }) => speed);
  expect(speeds()).toEqual([8.5, 9, 8, 9, 7]);
  expect(speeds({ speedColumn: 'Spd80mS' })).toEqual([9, 9, 6, 9, 7]);
  expect(speeds({ height: 40 })).toEqual([5, 5, 5, 5, 5]);
});

describe("windIO's !include", () => {
  const read = (changes) => readRecord(join(folderWith({ ...SYSTEM, ...changes }), 'system/plant.yaml'));

  test('is followed from the folder of each file', () => expect(figures(read(), 'scale')).toEqual([8, 8, 9, 10]));

  test.each([
    ['!include gone.yaml', /resource\.yaml:1:\d+: .*there is no file "gone\.yaml"/],
    ['!include resource.yaml', /includes itself/],
    ['!include wind.nc', /is NetCDF/],
  ])('as in %s is refused', (value, message) => {
    expect(() => read({ 'site/wind/resource.yaml': `wind_resource: ${value}\n` })).toThrow(message);
  });
});

describe('the public files', () => {
  test('of a mast agree with their own columns, from a logger or a spreadsheet', (context) => {
    const [logger, sheet] = ['campbell_scientific_demo_data1.csv', 'demo_data2.csv'].map((name) =>
      referenceData(context, 'wind/more', name),
    );
    for (const [file, above] of [
      [logger, [0, 2, 3]],
      [sheet, []],
    ]) {
      const lines = readFileSync(file, 'utf8').trim().split('\n');
      const speeds = csvParse(lines.filter((_, k) => !above.includes(k)).join('\n')).map((row) => Number(row.Spd80mN));
      const record = readRecord(file, { speedColumn: 'Spd80mN' });
      expect([record.height, ...record.readings.map(({ speed }) => speed)]).toEqual([80, ...speeds]);
      // The wind is mostly from the south, so the northern cup is often behind the mast.
      const [both, south] = [undefined, 'Spd80mS'].map((speedColumn) => meanOf(readRecord(file, { speedColumn })));
      expect([both > (meanOf(record) + south) / 2, both < south]).toEqual([true, true]);
    }
  });

  test('of WAsP agree with their own lines', (context) => {
    const [tab, lib] = ['winds100.tab', 'gwa3_gwc_test_file.lib'].map((name) =>
      referenceData(context, 'wind/more', name),
    );
    const line = (file, number) => readFileSync(file, 'utf8').split('\n')[number - 1].trim().split(/\s+/).map(Number);
    const sum = line(tab, 4).reduce((a, b) => a + b);
    expect(figures(readRecord(tab), 'frequency')).toEqual(line(tab, 4).map((share) => expect.closeTo(share / sum, 5)));
    expect(figures(readRecord(lib, { height: line(lib, 4)[1], roughness: 0 }), 'scale')).toEqual(line(lib, 8));
  });
});
