import { expect, test } from 'vitest';
import { recordOf } from '../../support/wind.js';

const timesOf = (titles, times) =>
  recordOf(`${titles},speed,direction\n${times.map((time) => `${time},5,200\n`).join('')}`).readings.map(({ time }) =>
    new Date(1000 * time).toISOString().slice(0, 16),
  );

const two = (number) => String(number).padStart(2, '0');
const name = (month) => ['Feb', 'Mar', 'Apr'][month - 2];

const SPELLINGS = [
  ['time', (year, month, day) => `${year}-${two(month)}-${day}T06:30:00Z`],
  ['time', (year, month, day) => `${day}.${two(month)}.${year} 06:30`],
  ['time', (year, month, day) => `${day}.${two(month)}.${year % 100} 06:30`],
  ['time', (year, month, day) => `${month}/${day}/${year} 6:30 AM`],
  ['time', (year, month, day) => `${year}${two(month)}${day}0630`],
  ['time', (year, month, day) => `${day}-${name(month)}-${year} 06:30`],
  ['time', (year, month, day) => `"${name(month)} ${day}, ${year} 06:30"`],
  ['time', (year, month, day) => `${name(month)} ${day} ${year} 08:30:00 GMT+0200`],
  ['year,month,day,hour,minute', (year, month, day) => `${year},${month},${day},6,30`],
];

test.each(SPELLINGS)('a day that its month lacks is refused at its line, spelling %#', (titles, spell) => {
  for (const [year, month, day] of [
    [2021, 2, 31],
    [2021, 2, 29],
    [2020, 2, 30],
    [2020, 4, 31],
  ]) {
    const times = [26, 27, 28, day].map((each) => spell(year, month, each));
    expect(() => timesOf(titles, times)).toThrow(/wind\.csv:5: .* is on a day that its month does not have/);
  }
});

test.each(SPELLINGS)('and the last day of a month is read, spelling %#', (titles, spell) => {
  const times = [spell(2020, 2, 27), spell(2020, 2, 28), spell(2020, 2, 29), spell(2020, 3, 31), spell(2020, 4, 30)];
  const days = ['02-27', '02-28', '02-29', '03-31', '04-30'];
  expect(timesOf(titles, times)).toEqual(days.map((day) => `2020-${day}T06:30`));
});

test('a zone may move the last day into the next month', () => {
  expect(timesOf('time', ['Jan 31 2021 23:30:29 -0500'])).toEqual(['2021-02-01T04:30']);
});

test('a table that pads every month to 31 days with missing values is read', () => {
  const { readings } = recordOf('date,speed,direction\n2021-04-30,5,90\n2021-04-31,-999,-999\n2021-05-01,7,90\n');
  expect(readings.map(({ speed }) => speed)).toEqual([5, 7]);
});

test('a minute has no second 75', () => {
  expect(() => timesOf('time', ['2021-01-01 10:00:75'])).toThrow(/wind\.csv:2: .* is not understood/);
});

test('a windIO series names the line of the date too', () => {
  const text =
    'wind_resource:\n  time:\n    - 2021-02-28T00:00:00Z\n    - 2021-02-31T00:00:00Z\n  wind_speed: [5, 6]\n  wind_direction: [90, 200]\n';
  expect(() => recordOf(text, {}, 'wind.yaml')).toThrow(/wind\.yaml:4:7: .* does not have/);
});
