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
  test.each(['weight', 'Probability', 'Frequency (%)', 'percent', 'count', 'hours', 'occurrence'])(
    'counts under the title %s',
    (title) => {
      const record = recordOf(`speed,direction,${title}\n4,0,75\n12,180,25\n`);
      expect([record.kind, meanOf(record)]).toEqual(['table', 6]);
      expect(record.notes.join()).toContain(`frequency from "${title}"`);
    },
  );

  test('is asked for if a table without times has a column that is not understood', () => {
    const text = 'speed,direction,q\n4,0,3\n4,180,3\n12,0,1\n12,180,1\n';
    expect(() => recordOf(text)).toThrow(/"q" may be the frequency; name it with --frequency-column/);
    expect(['q', 'none'].map((frequencyColumn) => meanOf(recordOf(text, { frequencyColumn })))).toEqual([6, 8]);
  });

  test('is not the number of samples in a series', () => {
    expect(meanOf(recordOf(`time,speed,direction,count\n${stamp(0)},4,0,600\n${stamp(10)},12,0,200\n`))).toBe(8);
  });

  test('is refused in two columns that disagree, or if it falls short of a whole', () => {
    expect(() => recordOf('ws,wd,freq,weight\n4,0,1,3\n9,90,3,1\n')).toThrow(/"freq" or "weight"/);
    expect(() => recordOf('ws,wd,freq\n4,0,0.5\n9,90,0.3\n')).toThrow('add up to 0.8; add the calms');
    expect(() => recordOf('ws,wd,percent\n4,0,50\n9,90,40\n')).toThrow('add up to 90');
    expect(meanOf(recordOf('ws,wd,freq\n4,0,0.5\n9,90,0.3\n0,0,0.2\n'))).toBeCloseTo(4.7, 9);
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
    expect(meanOf(recordOf(series(MIXED, time).replace('\n', '\n,,-\n')))).toBeCloseTo(8, 9);
  });

  test.each([
    ['date,Uhrzeit', (at) => `25.01.2021,${at.slice(11, 16)}`],
    ['Date,Time', (at) => `1/25/2021,${at.slice(11, 16)}`],
    ['date,hour,minute', (at) => `2021-01-25,${Number(at.slice(11, 13))},${Number(at.slice(14, 16))}`],
    ['YEAR,MO,DY,HR,MIN', (at) => `2021,1,25,${Number(at.slice(11, 13))},${Number(at.slice(14, 16))}`],
    ['YYYYMMDD,HHMM,T(C)', (at) => `20210125,${Number(at.slice(11, 16).replace(':', ''))},${at.slice(14, 15)}`],
  ])('in the columns %s', (titles, cells) => {
    const text = series(MIXED, (minutes) => cells(stamp(minutes))).replace('time', titles);
    expect(meanOf(recordOf(text))).toBeCloseTo(8, 9);
  });

  test.each(['T', 'T(C)', 'ts', 't (K)'])('and never by a column %s', (title) => {
    const text = `${title},speed,direction\n1,4,200\n2,4,200\n3,4,200\n9,12,200\n15,12,200\n21,12,200\n`;
    expect(() => recordOf(text)).toThrow(/may be the frequency/);
    expect(meanOf(recordOf(text, { frequencyColumn: 'none' }))).toBe(8);
  });

  test('under an unknown title only if it is named, or changes nothing', () => {
    const text = (rows) => series(rows).replace('time', 'Zeitpunkt');
    expect(() => recordOf(text(MIXED))).toThrow(/"Zeitpunkt": the title is not known.* --time-column/);
    expect(meanOf(recordOf(text(MIXED), { timeColumn: 'Zeitpunkt' }))).toBeCloseTo(8, 9);
    expect(meanOf(recordOf(text(MIXED), { timeColumn: 'none' }))).toBeCloseTo(108 / 21, 9);
    expect(meanOf(recordOf(text([...run(0, 3, 10, 4), ...run(30, 3, 10, 12)])))).toBeCloseTo(8, 9);
  });

  test.each([
    [series([...run(0, 4, 10, 4), ...run(0, 4, 10, 12)]), /most times have several winds/],
    [series(MIXED).replace(stamp(20), 'noon 7'), /wind\.csv:4: "time": the time "noon 7" is not understood/],
    ['time,speed,direction\n300,4,90\n2000,8,90\n100,12,90\n', /its numbers rise and fall/],
    [`time,speed,direction,frequency\n${stamp(0)},4,90,50\n`, /"frequency" may be the frequency/],
  ])('or refused, case %#', (text, message) => expect(() => recordOf(text)).toThrow(message));

  test('and is not joined with one that has no dates', () => {
    expect(() => joined([series(MIXED), 'speed,direction\n5,90\n'])).toThrow(/has dates and .* has none/);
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

  test('take their share of the year, also through a stored climate', () => {
    const stored = (text) => formatClimate({ ...fitClimate(recordOf(text)), records: [] });
    const [windy, calm] = ['', '0,0\n0,0\n'].map((more) => stored(`speed,direction\n8,180\n11,180\n${more}`));
    expect([windy, calm].map((text) => 'calm' in JSON.parse(text))).toEqual([false, true]);
    const share = (text) =>
      exactInflows(roseOf(recordOf(text, {}, 'site.json')))
        .flatMap(({ speeds }) => speeds)
        .reduce((sum, { probability }) => sum + probability, 0);
    expect([windy, calm].map(share)).toEqual([expect.closeTo(1, 6), expect.closeTo(0.5, 6)]);
  });
});

test('a variable wind is shared as the rest is, and a wind without a direction is dropped', () => {
  const record = recordOf('speed,direction\n6,90\n6,90\n6,270\n2,VRB\n9,\n');
  expect([meanOf(record), record.dropped]).toEqual([5, 1]);
  expect(fitClimate(record, 4).sectors.map(({ frequency }) => frequency)).toEqual(
    [0, 2 / 3, 0, 1 / 3].map((share) => expect.closeTo(share, 9)),
  );
});

test('a line of totals is no reading', () => {
  expect(pairs(recordOf('hour,speed,direction\n1,5,10\n2,7,20\nAverage,6,15\n'))).toHaveLength(2);
});

test('north at both 0° and 360° counts once if it is a repeat, twice if it is two halves, and is refused if unclear', () => {
  const north = (shares) =>
    fitClimate(recordOf(['ws,wd,freq', ...shares.map((share, k) => [8, 90 * k, share])].join('\n'))).sectors[0]
      .frequency;
  expect([north([40, 20, 20, 20, 40]), north([20, 20, 20, 20, 20])]).toEqual([0.4, 0.4]);
  expect(() => north([3, 1, 1, 1, 3])).toThrow(/may repeat those at 0°/);
});

test('marks of quality that differ among the readings are refused until the user has seen them', () => {
  const read = (line, choices) => meanOf(recordOf(`time,speed,direction,QC flag\n1,5,10,0\n2,${line}\n`, choices));
  expect(() => read('7,20,9')).toThrow(/wind\.csv:3: "QC flag" changes here.* --ignore-quality/);
  expect([read('7,20,0'), read(',,M'), read('7,20,9', { ignoreQuality: true })]).toEqual([6, 5, 6]);
});
