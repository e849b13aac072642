import { csvParse } from 'd3-dsv';
import fc from 'fast-check';
import { DOMParser } from 'linkedom';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { objectiveAt } from '../../src/problem/evaluate.js';
import { isFeasible } from '../../src/problem/feasibility.js';
import { yearlyEnergy } from '../../src/wind/energy.js';
import { readRecord } from '../../src/wind/formats/records/record-file.js';
import { siteFilesOf } from '../../src/wind/formats/regions.js';
import { readSite } from '../../src/wind/formats/sites/site-file.js';
import { exactInflows, roseOf } from '../../src/wind/inflow.js';
import { mostThatCouldFit, pack } from '../../src/wind/layout/packing.js';
import { sitingProblem } from '../../src/wind/siting.js';
import { TURBINES } from '../../src/wind/turbine.js';
import { wakeOf } from '../../src/wind/wakes.js';
import { folderWith, mbqp, mbqpJson, referenceData } from '../support/environment.js';
import { familyInstance } from '../support/problems.js';
import { closest } from '../support/wind.js';

const [CLIMATE] = siteFilesOf('maine');

test('all 39 published energies of IEA Wind Task 37 are reproduced', (context) => {
  const folder = referenceData(context, 'wind/iea37');
  const inflows = exactInflows(
    roseOf(readRecord(referenceData(context, 'wind/formats/windio_IEA37_case_study_1_2_energy_resource.yaml'))),
  );
  const files = readdirSync(folder, { recursive: true }).filter((name) => /(ex|opt)\d+\.yaml$/.test(name));
  expect(files).toHaveLength(39);
  for (const name of files) {
    const { position, plant_energy } = parse(readFileSync(join(folder, name), 'utf8')).definitions;
    const layout = position.items.xc.map((x, k) => ({ x, y: position.items.yc[k] }));
    const { total } = yearlyEnergy(layout, inflows, { turbine: TURBINES.iea37, wake: wakeOf('gaussian', 130) });
    expect(Math.abs((1000 * total) / plant_energy.properties.annual_energy_production.default - 1), name).toBeLessThan(
      1e-6,
    );
  }
});

describe('a Jensen wake', () => {
  // With C = 0.75, R = 50 and α = 0.05, the wake is 100 m in radius after 1000 m, and takes (1 − 0.5) / 2² of the wind.
  const wake = wakeOf('jensen', 100);
  const sites = [
    { x: 0, y: 0 },
    { x: 99, y: -1000 },
    { x: 101, y: -1000 },
  ];

  test('falls south of a turbine in a north wind, and only within its cone', () => {
    const turbine = { power: (speed) => speed, thrustCoefficient: () => 0.75 };
    const { byTurbine } = yearlyEnergy(sites, [{ direction: 0, speeds: [{ speed: 8, probability: 1 }] }], {
      turbine,
      wake,
    });
    expect(byTurbine.map((energy) => energy / 8760e-6)).toEqual([8, 7, 8].map((speed) => expect.closeTo(speed, 9)));
  });

  test('costs its squared loss of speed in the MBQP, whose rows keep the count and the spacing', () => {
    const problem = sitingProblem({
      sites,
      count: 2,
      spacing: 300,
      wake,
      thrustCoefficient: 0.75,
      scenarios: [{ direction: 0, weight: 64 }],
    });
    const points = [
      [1, 1, 0],
      [1, 0, 1],
      [0, 1, 1],
      [1, 0, 0],
    ].map((x) => Float64Array.from(x));
    expect(points.map((x) => [objectiveAt(problem, x), isFeasible(problem, x)])).toEqual([
      [expect.closeTo(1, 9), true],
      [0, true],
      [0, false],
      [0, false],
    ]);
  });
});

test('a packing keeps the spacing and never beats the bound', () => {
  const size = fc.integer({ min: 50, max: 900 });
  const shapes = fc.oneof(
    size.map((r) => `circle:${r}`),
    fc.tuple(size, size).map((sides) => `rectangle:${sides}`),
    size.map((s) => `polygon:0,0,${s},0,90,40,0,700`),
  );
  fc.assert(
    fc.property(shapes, (text) => {
      const { area } = readSite([text], [], { diameter: 100 });
      const points = pack(area, 500, 200);
      expect(closest(points)).toBeGreaterThan(199.9999);
      expect(points.length).toBeLessThanOrEqual(mostThatCouldFit(area, 200));
    }),
    { numRuns: 30 },
  );
});

test("a Californian farm of 1000 sites has about the paper's density", () => {
  const densityOf = (file, seed) =>
    familyInstance('wflop', 1000, seed, { climate: { $file: file } }).terms.first.length / 499_500;
  const densities = siteFilesOf('california').flatMap((file) => [0, 1, 2, 3, 4].map((seed) => densityOf(file, seed)));
  expect(densities.reduce((sum, density) => sum + density) / densities.length).toBeCloseTo(0.32, 1);
});

describe('wind layout', () => {
  const layout = (flags) => [
    'wind',
    'layout',
    CLIMATE,
    '--turbine',
    'nrel-5mw',
    '--iterations',
    '3000',
    ...flags.split(' '),
  ];

  test('keeps the rules, repeats, beats its grid, and writes what it reports', async () => {
    const cwd = folderWith({ 'site.csv': 'Lease area\nx;y\n0;0\n3000;0\n3000,0;1000\n1000;1000\n1000;3000\n0;3000\n' });
    const command = layout('--boundary site.csv --exclude circle:600,0,0 --count 12 --spacing 4D --sites 150');
    const farm = await mbqpJson(command, { cwd });
    const written = csvParse(readFileSync(join(cwd, 'layout.csv'), 'utf8'), ({ x, y }) => ({
      x: Number(x),
      y: Number(y),
    }));
    expect([...written]).toEqual(farm.layout);
    expect(written).toHaveLength(12);
    expect(closest(written)).toBeGreaterThan(503.9999);
    for (const { x, y } of written)
      expect([
        Math.min(x, y) > -1e-6,
        Math.min(x, y) < 1000.000001,
        Math.max(x, y) < 3000.000001,
        Math.hypot(x, y) > 599.9999,
      ]).not.toContain(false);
    expect(farm.energyGwh).toBeGreaterThan(farm.energyOnGridGwh);
    expect(
      (await mbqpJson(['wind', 'energy', 'layout.csv', CLIMATE, '--turbine', 'nrel-5mw'], { cwd })).energyGwh,
    ).toBe(farm.energyGwh);
    expect(await mbqpJson(command, { cwd })).toEqual(farm);
    const svg = new DOMParser().parseFromString(readFileSync(join(cwd, 'layout.svg'), 'utf8'), 'image/svg+xml');
    expect(svg.querySelectorAll('title')).toHaveLength(12);
  });

  test("takes a shipped site by its name, unless a file of the user's has that name", async () => {
    const points = { 'layout.csv': 'x,y\n0,0\n900,0\n' };
    const energy = async (site, files) =>
      (await mbqpJson(['wind', 'energy', 'layout.csv', site], { cwd: folderWith({ ...points, ...files }) })).energyGwh;
    const [shipped, own, hawaii, maine] = await Promise.all([
      energy('hawaii/oahu-north'),
      energy('hawaii/oahu-north', { 'hawaii/oahu-north': readFileSync(CLIMATE, 'utf8') }),
      energy(siteFilesOf('hawaii')[0]),
      energy(CLIMATE),
    ]);
    expect([shipped, own]).toEqual([hawaii, maine]);
    expect(hawaii).not.toBe(maine);
  });

  test('with no time for the MBQP starts from a lattice over the whole site', async () => {
    const command = [
      'wind',
      'layout',
      CLIMATE,
      '--boundary',
      'rectangle:20000,20000',
      '--count',
      '40',
      '--time-limit',
      '0.01',
    ];
    const farm = await mbqpJson(command, { cwd: folderWith() });
    expect([farm.layout.length, closest(farm.layout) > 719.999]).toEqual([40, true]);
    // Packed as closely as the spacing allows, they would lose over 10%.
    expect(farm.energyOnGridGwh / farm.energyWithoutWakesGwh).toBeGreaterThan(0.95);
  });

  test('finds a count that only just fits', async () => {
    const farm = await mbqpJson(layout('--boundary rectangle:1000,1000 --count 9 --spacing 500'), {
      cwd: folderWith(),
    });
    expect([farm.layout.length, closest(farm.layout)]).toEqual([9, expect.closeTo(500, 5)]);
  });

  test.each([
    [
      '--boundary circle:500 --count 40',
      /40 turbines at least 378 m apart cannot fit: the boundary holds \d+ at the very most\. Room was found for \d+/,
    ],
    ['--boundary circle:500 --exclude circle:900 --count 2', /no way was found to fit 2 turbines/],
    ['--boundary polygon:0,0,900,900,900,0,0,800 --count 2', /the sides from corners 1 and 3 cross/],
    ['--boundary circle:-5 --count 2', /"circle:-5": expected rectangle:/],
    ['--boundary circle:900 --count 2 --spacing 3', /For rotor diameters, write 3D/],
  ])('refuses %s', async (flags, message) => {
    const cwd = folderWith();
    expect(await mbqp(layout(flags), { cwd })).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(message) });
    expect(readdirSync(cwd)).toEqual([]);
  });
});
