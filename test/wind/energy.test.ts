import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { getCurrentTest } from 'vitest/suite';
import { Random } from '../../src/base/random.js';
import { energyOf, yearlyEnergy } from '../../src/wind/energy.js';
import { readRecord } from '../../src/wind/formats/records/record-file.js';
import { readLayout } from '../../src/wind/formats/sites/layout-file.js';
import { readTurbine } from '../../src/wind/formats/turbines/turbine-file.js';
import { exactInflows, roseOf, spreadInflows } from '../../src/wind/inflow.js';
import { kernelWindOf } from '../../src/wind/layout/kernel-wind.js';
import { WakeField } from '../../src/wind/layout/wake-field.js';
import { TURBINES } from '../../src/wind/turbine.js';
import { wakeOf } from '../../src/wind/wakes.js';
import { referenceData } from '../support/environment.js';
import { COARSE_ROSE, recordOf } from '../support/wind.js';

const turbine = TURBINES.iea37;
const conditionsOf = (wake, isExact, text = COARSE_ROSE) => ({
  rose: roseOf(recordOf(text)),
  turbine,
  wake: wakeOf(wake, turbine.diameter),
  isExact,
});
const offset = fc.integer({ min: 0, max: 300 });
/** At least 300 m apart. */
const layouts = fc
  .array(fc.tuple(offset, offset), { minLength: 4, maxLength: 14 })
  .map((offsets) => offsets.map(([x, y], k) => ({ x: x + 600 * (k % 4), y: y + 600 * (k >> 2) })));

test.each([
  ['base', 2851.1],
  ['debo', 2913.22],
  ['iea37-ex-opt3', 938.57],
])('the published energy of %s in cases 3 and 4 of IEA Wind Task 37 is reproduced', (name, published) => {
  const file = referenceData(getCurrentTest().context, 'wind/iea37-cases-3-4', `${name}.yaml`);
  const own = readTurbine(file);
  const conditions = { rose: roseOf(readRecord(file)), turbine: own, wake: wakeOf('gaussian', 198), isExact: true };
  expect(energyOf(readLayout(file, own).layout, conditions).total).toBeCloseTo(published, 2);
});

describe('directions that are spread', () => {
  test('wake a pair for as long as geometry says, where the exact ones miss it', () => {
    const even = `ws,wd,freq\n${[0, 90, 180, 270].map((direction) => `9,${direction},1`).join('\n')}`;
    const pair = [0, 1000].map((k) => ({ x: k * Math.SQRT1_2, y: k * Math.SQRT1_2 }));
    const model = { turbine: { power: (speed) => speed, thrustCoefficient: () => 0.75 }, wake: wakeOf('jensen', 100) };
    const loss = (isExact) => energyOf(pair, { ...conditionsOf('jensen', isExact, even), ...model }).wakeLoss;
    // After 1000 m the wake is 100 m in radius and takes an eighth of the wind, from one turbine of the two.
    const share = (4 * Math.asin(0.1)) / (2 * Math.PI);
    expect([loss(true), loss(false)]).toEqual([0, expect.closeTo(share / 16, 3)]);
  });

  test('give a loss that far finer ones confirm', () => {
    fc.assert(
      fc.property(layouts, fc.constantFrom('jensen', 'gaussian'), (layout, wake) => {
        const conditions = conditionsOf(wake, false);
        const fine = yearlyEnergy(layout, spreadInflows(conditions.rose.petals, 0.05), conditions);
        expect(Math.abs(energyOf(layout, conditions).wakeLoss - fine.wakeLoss)).toBeLessThan(0.001);
      }),
      { numRuns: 15 },
    );
  });

  test.each(['jensen', 'gaussian'])('are fine enough for the %s wakes of a large farm', (wake) => {
    const random = new Random(1);
    const shaken = (cell) => 800 * cell + 500 * random.next();
    const layout = Array.from({ length: 420 }, (_, k) => ({ x: shaken(k % 21), y: shaken(Math.floor(k / 21)) }));
    const conditions = conditionsOf(wake, false);
    const fine = yearlyEnergy(layout, spreadInflows(conditions.rose.petals, 0.3), conditions);
    expect(Math.abs(energyOf(layout, conditions).wakeLoss - fine.wakeLoss)).toBeLessThan(0.001);
  });

  test('keep to their own sectors where a table leaves the others out', () => {
    const { petals } = roseOf(recordOf('ws,wd,freq\n8,350,1\n8,0,1\n8,90,2\n8,100,1\n'));
    expect(spreadInflows(petals, 5).map(({ direction }) => direction)).toEqual(
      [0, 90, 100, 350].flatMap((centre) => [centre - 2.5, centre + 2.5]),
    );
  });
});

describe('a long series', () => {
  const model = conditionsOf('jensen', false);
  const seriesOf = (rows) => roseOf(recordOf(['speed,direction', ...rows].join('\n')));

  test('gives the energy of its readings one by one', () => {
    const random = new Random(3);
    const rows = Array.from({ length: 3000 }, () => [14 * random.next(), 360 * random.next() * random.next()]);
    const layout = [0, 1, 2, 3].map((k) => ({ x: 500 * k, y: 300 * k * k }));
    const inflows = rows.map(([speed, direction]) => ({ direction, speeds: [{ speed, probability: 1 / 3000 }] }));
    const { total } = energyOf(layout, { ...model, rose: seriesOf(rows) });
    expect(total / yearlyEnergy(layout, inflows, model).total).toBeCloseTo(1, 3);
  });

  test.each([1, 10, 22.5])('whose vane reports in steps of %d° leaves no gaps to hide in', (step) => {
    const rows = Array.from({ length: 1440 }, (_, k) => [8, (k * step) % 360]);
    const pair = [0, 1].map((k) => ({ x: 3000 * k * Math.sin(0.09), y: 3000 * k * Math.cos(0.09) }));
    const loss = (rose) => energyOf(pair, { ...model, rose }).wakeLoss;
    const even = roseOf(recordOf('ws,wd,freq\n8,0,1\n8,180,1\n'));
    expect(Math.abs(loss(seriesOf([...rows, [8, 3]])) / loss(even) - 1)).toBeLessThan(0.15);
  });
});

describe.each(['jensen', 'gaussian'])("the search's %s wakes", (wake) => {
  const meanPower = ({ total }) => total / 8760e-6;
  const fieldOf = (conditions) => new WakeField(kernelWindOf(conditions, 260), 14, { x: 1000, y: 1000 });

  test('follow the full model as turbines come and go', () => {
    // With wind below the rated speed and one thrust, the search's model has nothing to leave out.
    const conditions = conditionsOf(wake, true, COARSE_ROSE.replaceAll('\n7,', '\n9.5,').replaceAll('\n10,', '\n9,'));
    const field = fieldOf(conditions);
    fc.assert(
      fc.property(layouts, fc.array(fc.nat(), { maxLength: 6 }), (layout, picks) => {
        field.reset(layout);
        for (const [k, pick] of picks.entries()) {
          field.remove(pick % layout.length);
          const place = { x: -500, y: 400 * k };
          const expected = field.power + field.gainAt(place);
          field.add(place);
          expect(field.power / expected).toBeCloseTo(1, 5);
        }
        const full = yearlyEnergy(field.layout, exactInflows(conditions.rose), conditions);
        expect(field.power / meanPower(full)).toBeCloseTo(1, 3);
      }),
      { numRuns: 30 },
    );
  });

  test('stay within a tenth of its loss on spread directions', () => {
    const conditions = conditionsOf(wake, false);
    const field = fieldOf(conditions);
    fc.assert(
      fc.property(layouts, (layout) => {
        field.reset(layout);
        const full = energyOf(layout, conditions);
        expect(Math.abs(field.power / meanPower(full) - 1)).toBeLessThan(full.wakeLoss / 10);
      }),
      { numRuns: 15 },
    );
  });
});
