import { csvParse } from 'd3-dsv';
import { DOMParser } from 'linkedom';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, mbqp, mbqpJson, needShell, referenceData } from '../support/environment.js';
import { preloading } from '../support/preload.js';
import { closest, COARSE_ROSE, feature, geoJson, metresBetween, square, SYSTEM } from '../support/wind.js';

const QUICK = '--turbine nrel-5mw --sites 100 --iterations 20000';

/** A folder with these files and the coarse rose, and the commands that run in it. */
function project(files = {}) {
  const cwd = folderWith({ 'rose.csv': COARSE_ROSE, ...files });
  return {
    run: (line, env) => mbqp(['wind', ...line.split(' ')], { cwd, env }),
    json: (line) => mbqpJson(['wind', ...line.split(' ')], { cwd }),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
  };
}

test('a layout cannot hide between the directions of a coarse rose, unless it is told to', async () => {
  const fine = csvParse(COARSE_ROSE).flatMap(({ ws, wd, freq }) =>
    Array.from({ length: 225 }, (_, k) => [ws, (Number(wd) + 360 + (k - 112) / 5) % 360, freq]),
  );
  const { run, json } = project({ 'fine.csv': ['ws,wd,freq', ...fine].join('\n') });
  const layout = (flags) => json(`layout rose.csv --boundary rectangle:2000,2000 --count 10 ${QUICK} ${flags}`);
  const real = (name) => json(`energy ${name} fine.csv --turbine nrel-5mw --exact-directions`);
  const [spread, exact] = await Promise.all([layout('--out a.csv'), layout('--out b.csv --exact-directions')]);
  const [honest, hidden] = await Promise.all([real('a.csv'), real('b.csv')]);
  expect(Math.abs(spread.wakeLoss - honest.wakeLoss)).toBeLessThan(0.001);
  expect(Math.abs(exact.spread.wakeLoss - hidden.wakeLoss)).toBeLessThan(0.001);
  expect(exact.wakeLoss).toBeLessThan(hidden.wakeLoss / 3);
  expect(honest.wakeLoss).toBeLessThan(hidden.wakeLoss);
  const { energyGwh } = await json('energy b.csv rose.csv --turbine nrel-5mw');
  expect(energyGwh).toBeCloseTo(exact.spread.energyGwh, 6);
  const [asListed, asSpread] = (await run('energy b.csv rose.csv --turbine nrel-5mw --exact-directions')).stdout.split(
    '\n',
  );
  expect(asListed).toContain(`${exact.energyGwh.toFixed(2)} GWh`);
  expect(asSpread).toMatch(new RegExp(`Spread over their sectors.* ${energyGwh.toFixed(2)} GWh`));
});

test('a site in degrees gets its turbines back in degrees, in its parcels, and on a map', async () => {
  const parcels = [
    feature('Polygon', [square(7, 54, 0.03), square(7.005, 54.005, 0.02)], { name: '=Bank <1>' }),
    feature('Polygon', [square(7.1, 54, 0.01)], { name: 'Reef' }),
  ];
  const { json, read } = project({ 'site.geojson': geoJson(parcels) });
  const farm = await json(`layout rose.csv --boundary site.geojson --count 12 ${QUICK} --windio farm.yaml`);
  const points = JSON.parse(read('layout.geojson')).features.map(({ geometry }) => geometry.coordinates);
  const rows = csvParse(read('layout.csv'));
  expect(rows.map(({ longitude, latitude }) => [Number(longitude), Number(latitude)])).toEqual(points);
  const within = (x, y, side) => points.filter(([a, b]) => a >= x && a <= x + side && b >= y && b <= y + side).length;
  expect([within(7, 54, 0.03), within(7.1, 54, 0.01), within(7.005, 54.005, 0.02)]).toEqual([
    ...farm.turbinesByParcel,
    0,
  ]);
  expect(farm.turbinesByParcel[0]).toBeGreaterThan(farm.turbinesByParcel[1]);
  expect([rows.length, rows[0].parcel, rows.at(-1).parcel]).toEqual([12, "'=Bank <1>", 'Reef']);
  expect(Math.min(...points.flatMap((a, k) => points.slice(0, k).map((b) => metresBetween(a, b))))).toBeGreaterThan(
    377.99,
  );

  const written = ['layout.csv', 'layout.geojson', 'farm.yaml'];
  for (const { wakeLoss } of await Promise.all(
    written.map((name) => json(`energy ${name} rose.csv --turbine nrel-5mw`)),
  ))
    expect(wakeLoss).toBeCloseTo(farm.wakeLoss, 3);

  const svg = new DOMParser().parseFromString(read('layout.svg'), 'image/svg+xml');
  const texts = [...svg.querySelectorAll('text')].map(({ textContent }) => textContent);
  expect(texts).toEqual(
    expect.arrayContaining(['Longitude (°)', 'Wake loss of a turbine', ...rows.map((row) => row.turbine)]),
  );
  const green = (turbine) =>
    Number(svg.querySelectorAll('title')[turbine - 1].parentNode.getAttribute('fill').split(',')[1]);
  const byLoss = rows.toSorted((a, b) => a.wake_loss - b.wake_loss).map(({ turbine }) => green(turbine));
  expect(byLoss).toEqual(byLoss.toSorted((a, b) => b - a));
  expect(byLoss[0]).toBeGreaterThan(byLoss.at(-1));
});

describe('a windIO system', () => {
  test('needs nothing else, and the farm that is written can take the place of its own', async () => {
    const { json, run } = project(SYSTEM);
    const start = await run('energy --system system/plant.yaml --json');
    expect(start.stderr).toContain('Model 3: rotor 110 m, hub at 95 m; jensen wakes, growth 0.07');
    const line = 'layout --system system/plant.yaml --sites 100 --iterations 5000';
    const farm = await json(`${line} --windio new.yaml`);
    expect(farm.energyAtStartGwh).toBeCloseTo(JSON.parse(start.stdout).energyGwh, 6);
    expect(farm.energyGwh).toBeGreaterThan(farm.energyAtStartGwh);
    expect([farm.layout.length, closest(farm.layout) > 449.999]).toEqual([5, true]);
    for (const { x, y } of farm.layout) expect(Math.hypot(x - 2000, y - 1500)).toBeGreaterThan(699.999);
    const again = await json('energy new.yaml site/site.yaml --wake-growth 0.07');
    expect(again.energyGwh).toBeCloseTo(farm.energyGwh, 6);
    expect((await run(`${line} --windio farm/turbine.yaml`)).stderr).toMatch(/would be overwritten/);
  });

  test('keeps its exclusions under another boundary', async () => {
    const line = 'layout --system system/plant.yaml --boundary rectangle:2000,1500 --sites 100 --iterations 5000';
    const { layout } = await project(SYSTEM).json(line);
    expect(Math.min(...layout.map(({ x, y }) => Math.hypot(x - 2000, y - 1500)))).toBeGreaterThan(699.999);
  });

  test('whose wake model we lack is refused until another is chosen', async () => {
    const { run } = project({
      ...SYSTEM,
      'system/plant.yaml': SYSTEM['system/plant.yaml'].replace('Jensen', 'TurbOPark'),
    });
    const [refused, chosen] = await Promise.all(
      ['', ' --wake jensen'].map((flag) => run(`energy system/plant.yaml${flag}`)),
    );
    expect([refused.exitCode, refused.stderr]).toEqual([
      2,
      expect.stringMatching(/plant\.yaml:6:.*"TurbOPark" is not available/),
    ]);
    expect([chosen.exitCode, chosen.stderr]).toEqual([0, expect.stringContaining('but --wake counts')]);
  });

  test("of windIO's own gives the published energy of its layout", async (context) => {
    const system = referenceData(
      context,
      'wind/more/windio/wind_energy_system/IEA37_case_study_1_2_wind_energy_system.yaml',
    );
    const { energyGwh } = await mbqpJson(['wind', 'energy', '--system', system, '--exact-directions']);
    expect(energyGwh).toBeCloseTo(366.94, 2);
  });
});

describe('--start', () => {
  const line = 'layout rose.csv --boundary rectangle:2000,2000 --turbine nrel-5mw --sites 100';

  test('gives a layout that is no worse, however short the search', async () => {
    const { json } = project();
    const good = await json(`${line} --count 10 --iterations 50000 --out good.csv`);
    const again = await json(`${line} --start good.csv --iterations 1`);
    expect(again.energyAtStartGwh).toBeCloseTo(good.energyGwh, 6);
    expect(again.energyGwh).toBeGreaterThanOrEqual(again.energyAtStartGwh);
  });

  test('is made to keep the rules and the count, aloud', async () => {
    const { json } = project({ 'old.csv': 'x,y\n0,0\n200,0\n1000,1000\n2500,500\n' });
    const { layout, notes } = await json(`${line} --start old.csv --count 6 --iterations 1`);
    expect([layout.length, closest(layout) > 377.999, layout.every(({ x }) => x < 2000.001)]).toEqual([6, true, true]);
    expect(notes.join()).toMatch(/1 turbine .* outside the site.*1 turbine .* closer than 378 m.*will have 6/);
  });
});

test('two threads repeat their layout, which is better than that on the grid', async () => {
  const { json } = project();
  const line = `layout rose.csv --boundary circle:1200 --count 9 ${QUICK} --threads 2`;
  const farm = await json(line);
  expect(farm.energyGwh).toBeGreaterThan(farm.energyOnGridGwh);
  expect(await json(line)).toEqual(farm);
});

/** Says so once a thread is moving turbines off the grid, in which it reads the clock again and again. */
const TELL_OF_REFINEMENT = `
  const now = performance.now.bind(performance);
  let reads = 0;
  performance.now = () => {
    if (++reads === 100 && process.argv[1].includes('layout-worker')) require('node:fs').writeSync(2, 'refining');
    return now();
  };`;

test.each([
  ['on the grid', 1, 'Ctrl-C'],
  ['off the grid', 2, 'refining'],
])('Ctrl-C %s writes the best layout so far', async (_, threads, cue) => {
  needShell();
  const { run, read } = project();
  const line = `layout rose.csv --boundary circle:3000 --count 20 --time-limit 3600 --threads ${threads} --json`;
  const child = run(line, preloading(TELL_OF_REFINEMENT));
  child.stderr.on('data', (chunk) => String(chunk).includes(cue) && !child.killed && child.kill('SIGINT'));
  const { exitCode, stdout } = await child;
  const { layout, notes } = JSON.parse(stdout);
  expect([exitCode, csvParse(read('layout.csv')).length, closest(layout) > 719.999]).toEqual([0, 20, true]);
  expect(notes.join()).toContain('stopped early');
});

test('a long series is valued on its own readings, unless a fit is asked for', async () => {
  const { json } = project({
    'series.csv': `speed,direction\n${'2,270\n15,269\n0,0\n15,271\n'.repeat(250)}`,
    'one.csv': 'x,y\n0,0\n',
  });
  const [own, fitted, placed] = await Promise.all([
    json('energy one.csv series.csv --turbine nrel-5mw'),
    json('energy one.csv series.csv --turbine nrel-5mw --sectors 12'),
    json('layout series.csv --turbine nrel-5mw --boundary circle:500 --count 1 --sites 10 --iterations 10'),
  ]);
  // The turbine stands still for half of the year, and gives its 5 MW for the rest.
  for (const { energyGwh } of [own, fitted.onSeries, placed]) expect(energyGwh).toBeCloseTo((5 * 8.76) / 2, 9);
  expect(Math.abs(fitted.energyGwh - own.energyGwh)).toBeGreaterThan(1);
});

test('a farm yields the same in degrees and on a grid whose north is not the true one', async () => {
  // PROJ's coordinates of two places on one meridian, in a zone whose grid is turned by 2.4° there.
  const { json } = project({
    'north.csv': 'ws,wd,freq\n8,0,1\n',
    'degrees.csv': 'lon,lat\n6,54\n6,54.01\n',
    'grid.csv': 'x,y\n303379.10,5987687.71\n303426.26,5988799.84\n',
  });
  const loss = async (line) => (await json(`energy ${line} north.csv --turbine nrel-5mw --wake gaussian`)).wakeLoss;
  const [degrees, grid] = await Promise.all([loss('degrees.csv'), loss('grid.csv --crs EPSG:32632')]);
  expect([degrees > 0.05, grid]).toEqual([true, expect.closeTo(degrees, 3)]);
});
