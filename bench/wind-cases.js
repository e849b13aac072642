// The cases of IEA Wind Task 37, from their own files and within their own rules. PyWake values each result again.
//   MBQP_REFERENCE_DATA=FOLDER npm run bench:wind-cases -- [--cases 16,36,64,81] [--seed 0] [--time-factor 1]
import { readdirSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { parse } from 'yaml';
import { median, referenceData } from './support.js';
import { byPyWake, wind } from './wind-support.js';

const { values: flags } = parseArgs({
  options: {
    cases: { type: 'string', default: '16,36,64,81' },
    seed: { type: 'string', default: '0' },
    'time-factor': { type: 'string', default: '1' },
  },
});
const first = (...path) => referenceData('wind/iea37', ...path);
const fourth = (name) => referenceData('wind/iea37-cases-3-4', name);
const read = (file) => parse(readFileSync(file, 'utf8'));
const publishedIn = (file) => read(file).definitions.plant_energy.properties.annual_energy_production.default / 1000;

function firstCase(count, radius, seconds) {
  const { direction, speed, probability } = read(first('iea37-windrose.yaml')).definitions.wind_inflow.properties;
  const entries = readdirSync(first('results')).filter((name) => name.endsWith(`opt${count}.yaml`));
  return {
    system: first(`iea37-ex${count}.yaml`),
    boundary: `circle:${radius}`,
    spacing: 260,
    seconds,
    threads: 1,
    winds: direction.bins.map((degrees, k) => ({
      direction: degrees,
      speed: speed.default,
      weight: probability.default[k],
    })),
    published: entries.map((name) => publishedIn(first('results', name))),
    outside: ({ x, y }) => Math.hypot(x, y) - radius,
  };
}

async function fourthCase() {
  const { direction, speed } = read(fourth('iea37-windrose-cs4.yaml')).definitions.wind_inflow.properties;
  const parcels = Object.values(read(fourth('iea37-boundary-cs4.yaml')).boundaries);
  // The header of debo.yaml is out of date, so the layouts are valued here.
  const published = {};
  for (const name of ['base', 'snoptwec', 'dpa', 'debo'])
    published[name] = (await wind('energy', fourth(`${name}.yaml`), '--exact-directions')).energyGwh;
  console.log('Published layouts of case 4, in GWh:', published);
  return {
    system: fourth('base.yaml'),
    boundary: fourth('iea37-boundary-cs4.yaml'),
    spacing: 396,
    seconds: 600,
    threads: 2,
    winds: direction.bins.flatMap((degrees, k) =>
      speed.bins.map((each, bin) => ({
        direction: degrees,
        speed: each,
        weight: direction.frequency[k] * speed.frequency[k][bin],
      })),
    ),
    published: Object.values(published),
    outside: (point) => Math.min(...parcels.map((corners) => distanceOutside(point, corners))),
  };
}

/** By the angle that the sides subtend, so that the check shares no method with the product. */
function distanceOutside({ x, y }, corners) {
  let angle = 0;
  let nearest = Infinity;
  for (const [k, corner] of corners.entries()) {
    const [[ax, ay], [bx, by]] = [corner, corners[(k + 1) % corners.length]].map(([east, north]) => [
      east - x,
      north - y,
    ]);
    angle += Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
    const share = Math.min(1, Math.max(0, (ax * (ax - bx) + ay * (ay - by)) / ((ax - bx) ** 2 + (ay - by) ** 2)));
    nearest = Math.min(nearest, Math.hypot(ax + share * (bx - ax), ay + share * (by - ay)));
  }
  return Math.abs(angle) > Math.PI ? 0 : nearest;
}

const CASES = {
  16: () => firstCase(16, 1300, 60),
  36: () => firstCase(36, 2000, 300),
  64: () => firstCase(64, 3000, 60),
  81: fourthCase,
};

const rows = [];
for (const name of flags.cases.split(',')) {
  const { system, boundary, spacing, seconds, threads, winds, published, outside } = await CASES[name]();
  const limits = ['--time-limit', seconds * flags['time-factor'], '--threads', threads, '--seed', flags.seed];
  const startedAt = performance.now();
  const { layout, energyGwh, spread } = await wind(
    'layout',
    '--system',
    system,
    '--boundary',
    boundary,
    '--exact-directions',
    '--windio',
    'farm.yaml',
    ...limits,
  );
  const wall = (performance.now() - startedAt) / 1000;
  const isApart = layout.every((a, k) =>
    layout.slice(0, k).every((b) => Math.hypot(a.x - b.x, a.y - b.y) >= spacing - 1e-6),
  );
  rows.push({
    turbines: layout.length,
    threads,
    'wall, s': wall.toFixed(0),
    'within the rules': isApart && layout.every((point) => outside(point) <= 1e-6),
    GWh: energyGwh.toFixed(2),
    PyWake: (await byPyWake('gaussian', { winds })).energyGwh.toFixed(2),
    'spread directions': (spread?.energyGwh ?? energyGwh).toFixed(1),
    'median published': median(published).toFixed(1),
    'best published': Math.max(...published).toFixed(1),
  });
  console.error(rows.at(-1));
}
console.table(rows);
