import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dominantDirectionOf, fitClimate } from '../../../src/wind/climate.js';
import { formatClimate } from '../../../src/wind/formats/climate-file.js';
import { exactInflows, roseOf } from '../../../src/wind/inflow.js';
import { joined, meanOf, pairs, recordOf } from '../../support/wind.js';

const stamp = (minutes) => new Date(Date.UTC(2021, 0, 1, 0, minutes)).toISOString();
const run = (from, count, step, speed) => Array.from({ length: count }, (_, k) => [from + k * step, speed]);
const series = (rows, time = stamp) =>
  `time,speed,direction\n${rows.map(([minutes, speed]) => `${time(minutes)},${speed},200`).join('\n')}\n`;

describe('a frequency', () => {
  test.each(['weight', 'Probability', 'Frequency (%)', 'percent', 'count', 'hours', 'occurrence', 'Anteil'])(
    'counts under the title %s',
    (title) => {
      const record = recordOf(`speed,direction,${title}\n4,0,75\n12,180,25\n`);
      expect([record.kind, meanOf(record)]).toEqual(['table', 6]);
      expect(record.notes.join()).toContain(`frequency from "${title}"`);
    },
  );

  test('is asked for if a grid of winds has a column that is not understood', () => {
    const text = 'speed,direction,q\n4,0,3\n4,180,3\n12,0,1\n12,180,1\n';
    expect(() => recordOf(text)).toThrow(/\("q"\) with --frequency-column/);
    expect(['q', 'none'].map((frequencyColumn) => meanOf(recordOf(text, { frequencyColumn })))).toEqual([6, 8]);
  });

  test('is not the number of samples in a series', () => {
    expect(meanOf(recordOf(`time,speed,direction,count\n${stamp(0)},4,0,600\n${stamp(10)},12,0,200\n`))).toBe(8);
  });

  test('is refused in two columns that disagree, and noted if it falls short of a whole', () => {
    expect(() => recordOf('ws,wd,freq,weight\n4,0,1,3\n9,90,3,1\n')).toThrow(/both "freq" and "weight"/);
    expect(recordOf('ws,wd,freq\n4,0,0.5\n9,90,0.3\n').notes.join()).toContain('add up to 0.8');
  });
});

describe('a series is weighed by time', () => {
  const MIXED = [...run(0, 18, 10, 4), ...run(180, 3, 60, 12)];

  test.each([
    ['ISO times', stamp],
    ['the day first', (minutes) => `25.01.2021 ${stamp(minutes).slice(11, 16)}`],
    ['digits alone', (minutes) => stamp(minutes).slice(0, 16).replace(/\D/g, '')],
    ['seconds since 1970', (minutes) => Date.parse(stamp(minutes)) / 1000],
    ['the days of a spreadsheet', (minutes) => 44197 + minutes / 1440],
  ])('with %s', (_, time) => {
    const record = recordOf(series(MIXED, time).replace('\n', '\n,,-\n'));
    expect(meanOf(record)).toBeCloseTo(8, 9);
    expect(record.notes.join()).toContain('intervals of 10 minutes and 1 hour');
  });

  test('in which a gap counts for nothing', () => {
    expect(meanOf(recordOf(series([...run(0, 6, 10, 4), ...run(90_000, 6, 10, 12)])))).toBeCloseTo(8, 9);
  });

  test('across files of different intervals', () => {
    expect(meanOf(joined([series(run(0, 18, 10, 4)), series(run(180, 3, 60, 12))]))).toBeCloseTo(8, 9);
  });

  test('so that hours which a coarser file covers again count once', () => {
    const wind = joined([series(run(0, 12, 10, 4)), series([...run(0, 2, 60, 4), ...run(120, 2, 60, 12)])]);
    expect(meanOf(wind)).toBeCloseTo(8, 9);
  });

  test('however it is cut into overlapping files, in any order', () => {
    const speeds = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 10, maxLength: 10 });
    fc.assert(
      fc.property(speeds, fc.nat(6), fc.nat(3), (values, start, more) => {
        const rows = values.map((speed, k) => [10 * k, speed]);
        const parts = [rows.slice(start).reverse(), rows.slice(0, start + 3 + more)];
        expect(meanOf(joined(parts.map((part) => series(part))))).toBeCloseTo(values.reduce((a, b) => a + b) / 10, 9);
      }),
      { numRuns: 40 },
    );
  });
});

describe('calms', () => {
  test.each(['0,0', '0,360', '0,', '0.0,999', 'calm,', ',CALM'])(
    'written as %j lower the mean and have no sector',
    (calm) => {
      const record = recordOf(`speed,direction\n10,180\n${`${calm}\n`.repeat(3)}`);
      const climate = fitClimate(record, 4);
      expect([meanOf(record), record.dropped, climate.calm]).toEqual([2.5, 0, 0.75]);
      expect([dominantDirectionOf(climate), climate.sectors[0].frequency]).toEqual([180, 0]);
    },
  );

  test('take their share of the year, also through a stored climate, which needs version 2 only then', () => {
    const stored = (text) => formatClimate({ ...fitClimate(recordOf(text)), records: [] });
    const [windy, calm] = ['', '0,0\n0,0\n'].map((more) => stored(`speed,direction\n8,180\n11,180\n${more}`));
    expect([windy, calm].map((text) => JSON.parse(text).version)).toEqual([1, 2]);
    const share = (text) =>
      exactInflows(roseOf(recordOf(text, {}, 'site.json')))
        .flatMap(({ speeds }) => speeds)
        .reduce((sum, { probability }) => sum + probability, 0);
    expect([windy, calm].map(share)).toEqual([expect.closeTo(1, 6), expect.closeTo(0.5, 6)]);
  });
});

test('a variable wind is shared as the rest is, and a wind without a direction is left out aloud', () => {
  const record = recordOf('speed,direction\n6,90\n6,90\n6,270\n2,VRB\n9,\n');
  expect([meanOf(record), record.dropped]).toEqual([5, 1]);
  expect(fitClimate(record, 4).sectors.map(({ frequency }) => frequency)).toEqual(
    [0, 2 / 3, 0, 1 / 3].map((share) => expect.closeTo(share, 9)),
  );
  expect(record.notes.join()).toContain('left out 1 line with a speed (mean 9.00 m/s) but no direction');
});

test('a line of totals is no reading', () => {
  expect(pairs(recordOf('hour,speed,direction\n1,5,10\n2,7,20\nAverage,6,15\n'))).toHaveLength(2);
});

test.each([
  ['counts once if it is a repeat', [40, 20, 20, 20, 40], /repeat those at 0°/],
  ['is added up if it is two halves', [20, 20, 20, 20, 20], /are added up/],
])('north at both 0° and 360° %s', (_, shares, note) => {
  const record = recordOf(['ws,wd,freq', ...shares.map((share, k) => [8, 90 * k, share])].join('\n'));
  expect([fitClimate(record).sectors[0].frequency, record.notes.join()]).toEqual([0.4, expect.stringMatching(note)]);
});

test('marks of quality are not passed over in silence', () => {
  const notes = (mark) => recordOf(`speed,direction,QC flag\n5,10,0\n7,20,${mark}\n`).notes.join();
  expect([0, 9].map((mark) => notes(mark).includes('"QC flag" are not used'))).toEqual([false, true]);
});
