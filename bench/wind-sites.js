// The wake loss that `wind layout` reports on real wind, beside PyWake's on a series' readings, or at steps of 0.5°.
//   MBQP_REFERENCE_DATA=FOLDER npm run bench:wind-sites
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { importSources } from './sources.js';
import { referenceData, scratch } from './support.js';
import { byPyWake, wind } from './wind-support.js';

const { readWind } = await importSources('wind/formats/records/record-file');
const data = (path) => referenceData('wind', path);
const STEP = 0.5;

const lease = [
  [-158, 21.76],
  [-157.92, 21.76],
  [-157.9, 21.8],
  [-157.98, 21.82],
  [-158, 21.76],
];
writeFileSync(join(scratch, 'lease.geojson'), JSON.stringify({ type: 'Polygon', coordinates: [lease] }));

const SITES = {
  'Coos Bay': {
    record: 'regions/pacific_northwest/wtk_coosbay_2010.csv',
    turbine: 'turbines/IEA_Reference_15MW_240.yaml',
    hub: 150,
    boundary: 'rectangle:8000,6000',
    count: 40,
    wake: 'jensen',
  },
  Oahu: {
    record: 'regions/hawaii/nsrdb_oahu_north_2020.csv',
    turbine: 'turbines/NREL_Reference_5MW_126.yaml',
    hub: 90,
    boundary: 'lease.geojson',
    count: 80,
    wake: 'jensen',
  },
  'Gulf of Maine': {
    record: 'regions/maine/ndbc_44005_2012.txt',
    height: 5,
    turbine: 'turbines/floris_iea_15MW.yaml',
    hub: 150,
    boundary: 'circle:3000',
    count: 30,
    wake: 'gaussian',
  },
  'WAsP table': {
    record: 'more/winds100.tab',
    turbine: 'more/DTU-10MW-D178d3-H119.csv',
    hub: 119,
    boundary: data('iea37-cases-3-4/iea37-boundary-cs4.yaml'),
    count: 60,
    wake: 'jensen',
  },
};

const points = (share) => (100 * share).toFixed(2);
const rows = [];
for (const [site, { record, height, turbine, hub, boundary, count, wake }] of Object.entries(SITES)) {
  const reading = [data(record), '--hub-height', hub, ...(height ? ['--height', height] : [])];
  const ours = await wind(
    'layout',
    ...reading,
    '--turbine',
    data(turbine),
    '--boundary',
    boundary,
    '--count',
    count,
    '--wake',
    wake,
    '--windio',
    'farm.yaml',
  );
  const { kind, readings } = readWind([data(record)], { height, hubHeight: hub }).wind;
  const total = readings.reduce((sum, { weight }) => sum + weight, 0);
  const listed = readings
    .filter(({ speed, weight }) => speed * weight > 0)
    .map((each) => ({ ...each, weight: each.weight / total }));
  const { sectors } = await wind('fit', ...reading);
  const parts = 360 / sectors.length / STEP;
  const spread = ({ direction, speed, weight }) =>
    Array.from({ length: parts }, (_, part) => ({
      direction: direction + STEP * (part + 0.5 - parts / 2),
      speed,
      weight: weight / parts,
    }));
  const peer = await byPyWake(wake, { winds: kind === 'table' ? listed.flatMap(spread) : listed });
  const fitted = await wind(
    'energy',
    'layout.csv',
    ...reading,
    '--turbine',
    data(turbine),
    '--wake',
    wake,
    '--sectors',
    12,
  );
  rows.push({
    site,
    turbines: count,
    wake,
    'our loss, %': points(ours.wakeLoss),
    'change at half the step': points(ours.lossChangeAtHalfStep),
    "PyWake's, %": points(peer.wakeLoss),
    'ours on 12 fitted sectors, %': kind === 'series' ? points(fitted.wakeLoss) : '',
    "PyWake's on them, %": kind === 'series' ? points((await byPyWake(wake, { sectors })).wakeLoss) : '',
    'our GWh': ours.energyGwh.toFixed(1),
    "PyWake's GWh": peer.energyGwh.toFixed(1),
  });
}
console.table(rows);
