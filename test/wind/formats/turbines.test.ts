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

const YAML = SYSTEM['farm/turbine.yaml'];
const performing = (line) => YAML.replace('performance:\n', `performance:\n  ${line}\n`);

test.each([
  ['a power curve', 't.yaml', performing('cutin_wind_speed: 5\n  cutout_wind_speed: 20')],
  [
    'a curve of Cp',
    't.yaml',
    performing('cutin_wind_speed: 5\n  cutout_wind_speed: 20').replace(
      /power_curve.*/,
      'Cp_curve: { Cp_values: [0.4, 0.05], Cp_wind_speeds: [3, 24] }',
    ),
  ],
  [
    'a table of the archive',
    't.csv',
    'rotor_diameter: 110\nhub_height: 95\ncut_in_wind_speed: 5\ncut_out_wind_speed: 20\n',
  ],
])('a turbine with %s stands still outside the speeds that its file states', (_, name, yaml) => {
  const folder = folderWith({ 't.yaml': yaml, 't.csv': table('ws,P (kW),ct', 1, 0.01) });
  const { power, thrustCoefficient } = readTurbine(join(folder, name));
  for (const curve of [power, thrustCoefficient])
    expect([4.9, 5, 20, 20.1].map((speed) => curve(speed) > 0)).toEqual([false, true, true, false]);
});

test.each([
  ['t.csv', table('ws,P (kW),ct', 1, 1), /peak thrust coefficient of 85 .* "Ct \(%\)"/],
  ['t.csv', table('ws,P (kW),ct (%)', 1, 0.01), /peak thrust coefficient of 0\.0085/],
  ['t.csv', table('ws,P (kW),ct', 1000, 0.01), /peak power coefficient .* units of the speed and the power/],
  ['t.csv', 'ws,P (kW),ct\n3,0,0.8\n12,3000,0.5\n', /stops at 12 m\/s; continue it up to the cut-out speed/],
  ['t.csv', 'ws,P (kW),Power mode 2,ct\n3,0,0,0.8\n25,3000,2000,0.5\n', /expected one curve/],
  ['t.csv', `Cut-out speed: 20 m/s\n${table('ws,P (kW),ct', 1, 0.01)}`, /power beyond "Cut-out speed: 20 m\/s"/],
  ['t.yaml', performing('cut_out_wind_speed: 20'), /t\.yaml:5:.*unknown.*"cutout_wind_speed"/],
  ['t.yaml', performing('cutout_wind_speed: 30'), /stops at 24 m\/s/],
  ['t.yaml', performing('rated_power: 2000000'), /rated_power: the power curve goes far beyond it/],
  ['t.yaml', YAML.replace(/(Ct_wind_speeds: ).*\]/, '$1[3, 8, 10, 12]'), /Ct must cover the speeds from 8 to 24/],
  ['t.yaml', YAML.replace('hub_height: 95', 'hub_height: 312'), /a hub height of 312 m is outside/],
  ['t.yaml', YAML.replace('rotor_diameter: 110', 'rotor_diameter: 55'), /peak power coefficient/],
  ['t.yaml', YAML.replace('hub_height: 95', 'hub_height: 40'), /would hit the ground/],
  ['t.wtg', WASP_WTG.replace('1.06', '1.225'), /choose 1 or 2 with --turbine-table/],
  ['t.wtg', WASP_WTG.replace('<Height>', '<Height>80</Height><Height>'), /80 or 95 m; choose with --hub-height/],
])('%s is refused, case %#', (name, text, message) => {
  expect(() => readTurbine(fileWith(name, text), name === 't.csv' ? SIZE : {})).toThrow(message);
});

test("a WAsP file's table can be chosen", () => {
  expect([1, 2].map((turbineTable) => readTurbine(fileWith('t.wtg', WASP_WTG), { turbineTable }).power(8))).toEqual([
    960, 1200,
  ]);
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
