import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTurbine } from '../../../src/wind/formats/turbines/turbine-file.js';
import { fileWith, folderWith, referenceData } from '../../support/environment.js';
import { SYSTEM, WASP_WTG } from '../../support/wind.js';

const SIZE = { diameter: 110, hubHeight: 95 };
const table = (header, power, thrust) =>
  [
    header,
    ...[3, 8, 12, 24].map((speed, k) => [speed, [0, 1200, 3000, 3000][k] * power, [85, 80, 50, 10][k] * thrust]),
  ].join('\n');

test.each([
  ['a table', 't.csv', table('Wind Speed [m/s],Power [kW],Ct', 1, 0.01), SIZE],
  ['a table in percent', 't.csv', table('speed,power (MW),Ct (%)', 1e-3, 1), SIZE],
  ['a table in percent that does not say so', 't.csv', table('speed,power (kW),Ct', 1, 1), SIZE],
  ['a table whose power has no unit', 't.csv', table('ws,P,ct', 1000, 0.01), SIZE],
  ['a table with a line of units', 't.csv', table('speed,power,ct\nm/s,W,-', 1000, 0.01), SIZE],
  ['a table with its size in its name', 'Model-D110-H95.csv', table('ws,P,ct', 1, 0.01)],
  ['WAsP', 't.wtg', WASP_WTG],
  ['windIO', 't.yaml', SYSTEM['farm/turbine.yaml']],
])('one turbine is the same from %s', (_, name, text, size) => {
  const { diameter, hubHeight, power, thrustCoefficient } = readTurbine(fileWith(name, text), size);
  expect([diameter, hubHeight, power(2), power(10), power(25), thrustCoefficient(10)]).toEqual(
    [110, 95, 0, 2100, 0, 0.65].map((value) => expect.closeTo(value, 9)),
  );
});

test('what had to be assumed of a turbine is said', () => {
  const notes = (name, text) => readTurbine(fileWith(name, text), SIZE).notes.join();
  expect(notes('t.csv', table('ws,P,ct', 1000, 1))).toMatch(/"P" has no unit, and is taken as W.*in percent/);
  expect(notes('t.csv', table('ws,P (kW),ct', 1000, 0.01))).toMatch(/check the unit of the power/);
  expect(notes('t.wtg', WASP_WTG)).toMatch(/number 2 is read.*1\.225/);
  expect(() => notes('t.csv', table('ws,P (kW),ct', 1, 9))).toThrow(/765 at 3 m\/s is no thrust coefficient/);
});

test("a system's turbine is found through its farm, unless that has several types", () => {
  const read = (changes) => readTurbine(join(folderWith({ ...SYSTEM, ...changes }), 'system/plant.yaml'));
  expect(read().name).toBe('Model 3');
  const farm = `layouts:
  - { coordinates: { x: [0, 900], y: [0, 0] }, turbine_types: [0, 1] }
turbine_types:
  0: !include turbine.yaml
  1: !include turbine.yaml
`;
  expect(() => read({ 'farm/farm.yaml': farm })).toThrow(/2 types of turbine/);
});

test('public turbines have their sizes and their power in a strong wind', (context) => {
  for (const [name, rating] of [
    ['turbines/NREL_Reference_5MW_126.csv', [90, 126, 5000]],
    ['turbines/NREL_Reference_5MW_126.yaml', [90, 126, 5000]],
    ['turbines/floris_nrel_5MW.yaml', [90, 126, 5000]],
    ['more/NEG-Micon-2750.wtg', [70, 92, 2750]],
    ['more/DTU-10MW-D178d3-H119.csv', [119, 178, 10_650]],
    ['more/windio/plant_energy_turbine/IEA37_10MW_turbine.yaml', [119, 198, 10_000]],
    ['iea37-cases-3-4/iea37-10mw.yaml', [119, 198, 10_000]],
  ]) {
    const { hubHeight, diameter, power } = readTurbine(referenceData(context, 'wind', name));
    expect([hubHeight, Math.round(diameter), 10 * Math.round(power(20) / 10), power(40)], name).toEqual([...rating, 0]);
    if (rating[1] === 126) expect(power(4.5)).toBeCloseTo((177.67 + 403.9) / 2, 1);
  }
});

test('a table without a size is refused', () => {
  expect(() => readTurbine(fileWith('t.csv', 'speed,power,ct\n3,0,1\n9,5,1'))).toThrow(
    /t\.csv:1: the column "power" needs a unit/,
  );
  expect(() => readTurbine(fileWith('t.csv', 'speed,power (MW),ct\n3,0,1\n9,5,1'))).toThrow(
    /--diameter and --hub-height/,
  );
});
