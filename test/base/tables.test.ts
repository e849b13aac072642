import { dsvFormat } from 'd3-dsv';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readMetrics } from '../../src/base/files/metrics-file.js';
import { Table } from '../../src/base/files/table.js';
import { readTextFile } from '../../src/base/files/text-file.js';
import { readBestKnown } from '../../src/formats/best-known.js';
import { readPoints } from '../../src/wind/formats/sites/drawing-file.js';
import { readTurbine } from '../../src/wind/formats/turbines/turbine-file.js';
import { fileWith } from '../support/environment.js';
import { pairs, recordOf, siteOf } from '../support/wind.js';

const tableOf = (text) => Table.find(text, 't.csv', (cells) => cells.includes('a') && cells.includes('b'));
const cellsIn = (text) => tableOf(text).lines.map(({ cells }) => cells);

describe('a line break in a quoted cell', () => {
  test('comes back as it was written, and each record knows its first line', () => {
    const cell = fc.string({ unit: fc.constantFrom(...'x1 ,;\t|"\n#'), maxLength: 6 }).map((text) => `x${text}x`);
    const rows = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 5 });
    const property = fc.property(rows, fc.constantFrom(',', ';', '\t', '|'), (data, delimiter) => {
      const written = [['a', 'b'], ...data].map((row) => `${dsvFormat(delimiter).formatRow(row)}\n`);
      const expected = data.map((cells, k) => ({
        number: written
          .slice(0, k + 1)
          .join('')
          .split('\n').length,
        cells,
      }));
      expect(tableOf(written.join('')).lines).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('is no record of the wind, no remark and no header', () => {
    const text = '"Mast 7\nspeed,direction\n"\nspeed,direction,remark\n4,90,"iced\n30,180,ok\n# in knots"\n6,270,\n';
    expect(pairs(recordOf(text)).flat()).toEqual([4, 90, 6, 270]);
  });

  test('may part a title from its unit', () => {
    const text = '"Wind speed\r\n(km/h)";"Wind\r\ndirection"\r\n36;90\r\n';
    expect(pairs(recordOf(text))).toEqual([[10, 90]]);
    expect(pairs(recordOf(text, { speedColumn: 'Wind speed (km/h)' }))).toEqual([[10, 90]]);
  });

  test('leaves the lines of later errors right', () => {
    expect(() => recordOf('speed,direction,remark\n4,90,"a\nb\nc"\nfast,90,\n')).toThrow(/wind\.csv:5: expected/);
  });

  test('parts no parcel, and adds no turbine', () => {
    const corners = ['0,0,', '900,0,', '900,900,"fence\n\n5,5,"', '450,990,', '90,950,', '0,900,'];
    const text = `x,y,comment\n${corners.join('\n')}\n`;
    expect(siteOf([['site.csv', text]]).area.parcels.map(({ outline }) => outline.corners.length)).toEqual([6]);
    expect(readPoints(fileWith('layout.csv', text)).features).toHaveLength(6);
  });

  test('is read in a power curve, in best known values and in metrics', () => {
    const curve = '"Wind speed\n[m/s]","Power\n[kW]",Ct\n3,0,0.8\n12,4000,0.6\n25,4000,0.1\n';
    expect(readTurbine(fileWith('t.csv', curve), { diameter: 120, hubHeight: 100 }).power(12)).toBe(4000);
    const best = readBestKnown(fileWith('best.csv', 'file,source,best_known\na.lp,"see\nb.lp,there,9",3\n'));
    expect([...best]).toEqual([['a', 3]]);
    expect(readMetrics(fileWith('m.csv', 'loss,"last\nwords"\n0.5,"a,\nb"\n'))).toEqual({
      loss: 0.5,
      'last words': 'a,\nb',
    });
    expect(readMetrics(fileWith('m.csv', 'note\n"a,\nb"\n'))).toEqual({ note: 'a,\nb' });
  });
});

test.each([
  ['quoted titles between semicolons, as R writes them', '"a";"b"\n1,5;2\n', ['1,5', '2']],
  ['spaces around quotes', 'a,\t"b"\n "1, 2" , 3\n', ['1, 2', '3']],
  ['a sign of inches', 'a,b\n1,5" pipe\n2,3" pipe\n', ['1', '5" pipe', '2', '3" pipe']],
  ['a quote that is never closed', 'a,b\n1,"x\n2,"y\n3,z\n', ['1', 'x', '2', 'y', '3', 'z']],
  ['such a quote above the header', '"Site 7\na,b\n1,"x"\n', ['1', 'x']],
])('a table may have %s', (_, text, cells) => expect(cellsIn(text).flat()).toEqual(cells));

describe('a text file', () => {
  const TEXT = 'Süd 0–30° “€”\nend\n';
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  test.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
    ['UTF-16', utf16(TEXT)],
    ['UTF-16 with a mark', utf16(`\ufeff${TEXT}`)],
    ['big-endian UTF-16', utf16(TEXT).swap16()],
    ['big-endian UTF-16 with a mark', utf16(`\ufeff${TEXT}`).swap16()],
    ['Windows-1252', Buffer.from('S\xfcd 0\x9630\xb0 \x93\x80\x94\r\nend\r', 'latin1')],
  ])('may be in %s', (_, bytes) => expect(readTextFile(fileWith('text.txt', bytes))).toBe(TEXT));
});
