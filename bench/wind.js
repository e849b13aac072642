// Our Jensen wakes beside FLORIS, and the time to draw a wflop instance.
//   MBQP_REFERENCE_DATA=FOLDER npm run bench:wind
import { execa } from 'execa';
import { fileURLToPath } from 'node:url';
import { pythonWith } from './peers.js';
import { importSources } from './sources.js';
import { mean, referenceData } from './support.js';

const mbqp = await importSources(
  ...['base/options', 'base/random', 'families/wflop', 'wind/energy', 'wind/inflow', 'wind/wakes'],
  ...['records/record-file', 'regions', 'turbines/turbine-file'].map((module) => `wind/formats/${module}`),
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
    const inflows = mbqp.exactInflows(mbqp.roseOf(turning));
    const wake = mbqp.wakeOf('jensen', turbine.diameter);
    const { total, wakeLoss } = mbqp.yearlyEnergy(points, inflows, { turbine, wake });
    // FLORIS holds the thrust coefficient between these limits.
    const thrustCoefficient = (speed) => Math.min(0.9999, Math.max(0.0001, turbine.thrustCoefficient(speed)));
    const clipped = mbqp.yearlyEnergy(points, inflows, { wake, turbine: { ...turbine, thrustCoefficient } }).total;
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
