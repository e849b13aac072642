// The three cases of IEA Wind Task 37 in 60 s each, our Jensen wakes beside FLORIS, and the time to draw a farm.
//   MBQP_REFERENCE_DATA=FOLDER npm run bench:wind
import { execa } from 'execa';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { pythonWith } from './peers.js';
import { importSources } from './sources.js';
import { executable, mean, referenceData, scratch } from './support.js';

const mbqp = await importSources(
  ...['base/options', 'base/random', 'families/wflop', 'wind/energy', 'wind/inflow', 'wind/wakes'],
  ...['record-file', 'regions', 'turbine-file'].map((module) => `wind/formats/${module}`),
);
const data = (...path) => referenceData('wind', ...path);
const random = new mbqp.Random('bench');

const farms = mbqp.siteFilesOf('california').flatMap((file) =>
  Array.from({ length: 15 }, () => {
    const start = performance.now();
    const { terms, rows } = mbqp.wflop.draw(
      { ...mbqp.defaultsOf(mbqp.wflop.options), variables: 1000, climate: { $file: file } },
      random,
    );
    return {
      seconds: (performance.now() - start) / 1000,
      density: terms.first.length / 499_500,
      rows: rows.names.length,
    };
  }),
);
console.log(
  `California, 1000 sites: density ${mean(farms.map(({ density }) => density)).toFixed(3)}, ${farms[0].rows} rows,`,
  `drawn in at most ${Math.max(...farms.map(({ seconds }) => seconds)).toFixed(2)} s`,
);

const grid = (columns, rows, step) =>
  Array.from({ length: columns * rows }, (_, k) => ({ x: step * (k % columns), y: step * Math.floor(k / columns) }));
const layouts = {
  'row of 5': grid(5, 1, 630),
  'grid of 16': grid(4, 4, 500),
  'scattered 20': grid(5, 4, 800).map(({ x, y }) => ({ x: x + 400 * random.next(), y: y + 400 * random.next() })),
};
const [turbine, rose] = [
  mbqp.readTurbine(data('turbines/floris_nrel_5MW.yaml')),
  mbqp.readRecord(data('formats/floris_wind_rose.csv')),
];
const peer = await execa(
  await pythonWith('floris', ['floris==4.*']),
  [fileURLToPath(new URL('jensen.py', import.meta.url))],
  {
    input: JSON.stringify({
      turbine: 'nrel_5MW',
      hubHeight: turbine.hubHeight,
      layouts: Object.values(layouts),
      winds: rose.readings.filter(({ speed }) => speed > 0),
    }),
  },
);
const turning = { ...rose, readings: rose.readings.filter(({ speed }) => speed > 0) };
console.table(
  Object.entries(layouts).map(([layout, points], k) => {
    const conditions = { inflows: mbqp.inflowsOf(turning), turbine, wake: mbqp.wakeOf('jensen', turbine.diameter) };
    const { total, wakeLoss } = mbqp.yearlyEnergy(points, conditions);
    // FLORIS holds the thrust coefficient between these limits.
    const thrustCoefficient = (speed) => Math.min(0.9999, Math.max(0.0001, turbine.thrustCoefficient(speed)));
    const clipped = mbqp.yearlyEnergy(points, { ...conditions, turbine: { ...turbine, thrustCoefficient } }).total;
    const floris = JSON.parse(peer.stdout)[k];
    return {
      layout,
      'ours, GWh': total.toFixed(4),
      'FLORIS, GWh': floris.toFixed(4),
      'wake loss': wakeLoss.toFixed(3),
      difference: (total / floris - 1).toExponential(1),
      'with its limits on thrust': (clipped / floris - 1).toExponential(1),
    };
  }),
);

const rows = [];
for (const [count, radius] of Object.entries({ 16: 1300, 36: 2000, 64: 3000 })) {
  const flags = `--turbine iea37 --wake gaussian --boundary circle:${radius} --count ${count} --spacing 260 --time-limit 60 --json`;
  const record = data('formats/windio_IEA37_case_study_1_2_energy_resource.yaml');
  const { stdout } = await execa(process.execPath, [executable, 'wind', 'layout', record, ...flags.split(' ')], {
    cwd: scratch,
  });
  const { energyGwh, energyOnGridGwh, layout } = JSON.parse(stdout);
  const keepsRules = (points) =>
    points.every(
      (a, k) =>
        Math.hypot(a.x, a.y) <= radius + 0.01 &&
        points.slice(0, k).every((b) => Math.hypot(a.x - b.x, a.y - b.y) >= 259.99),
    );
  const entries = readdirSync(data('iea37/results'))
    .filter((name) => name.endsWith(`opt${count}.yaml`))
    .map((name) => parse(readFileSync(data('iea37/results', name), 'utf8')).definitions)
    .map(({ position: { items }, plant_energy }) => ({
      energy: plant_energy.properties.annual_energy_production.default / 1000,
      isValid: keepsRules(items.xc.map((x, k) => ({ x, y: items.yc[k] }))),
    }))
    .sort((a, b) => b.energy - a.energy);
  const ahead = entries.filter(({ energy }) => energy > energyGwh);
  rows.push({
    turbines: layout.length,
    'within the rules': keepsRules(layout),
    'on the grid': energyOnGridGwh.toFixed(1),
    GWh: energyGwh.toFixed(1),
    median: mean(entries.slice(5, 7).map(({ energy }) => energy)).toFixed(1),
    best: entries[0].energy.toFixed(1),
    'rank of 13': 1 + ahead.length,
    'ahead and within the rules': ahead.filter(({ isValid }) => isValid).length,
  });
}
console.table(rows);
