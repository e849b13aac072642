// The memory of a training while 800 instances of the paper's size stream from the cache. It needs Linux and 5 GB of disk.
//   npm run bench:streaming -- [INSTANCES]
import { execa } from 'execa';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { executable, scratch } from './support.js';

const count = Number(process.argv[2] ?? 800);
const stages = {
  instances: { uses: 'generate', with: { family: 'cbqp', train: count } },
  relaxations: { uses: 'relax', inputs: { instance: 'instances' }, with: { iterations: 1 } },
  samples: {
    uses: 'randomized-relax-search',
    inputs: { instance: 'instances', relaxation: 'relaxations' },
    with: { subproblems: 2, iterations: 50 },
  },
};
const run = (more) => {
  writeFileSync(join(scratch, 'bench.yaml'), stringify({ stages: { ...stages, ...more } }));
  return execa(process.execPath, [executable, 'run', 'bench.yaml'], { cwd: scratch });
};

await run({});
const training = run({ model: { uses: 'train', inputs: { samples: 'samples' }, with: { epochs: 1, threads: 2 } } });
const textOf = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : '');
const megabytes = [];
const timer = setInterval(() => {
  const family = [
    training.pid,
    ...textOf(`/proc/${training.pid}/task/${training.pid}/children`).split(' ').filter(Boolean),
  ];
  megabytes.push(
    family.reduce((sum, pid) => sum + (/VmRSS:\s*(\d+)/.exec(textOf(`/proc/${pid}/status`))?.[1] ?? 0) / 1024, 0),
  );
}, 250);
const { durationMs } = await training.finally(() => clearInterval(timer));
const peakOf = (fifth) =>
  Math.round(Math.max(...megabytes.filter((_, k) => Math.floor((5 * k) / megabytes.length) === fifth)));
console.log(
  `${count} instances in ${Math.round(durationMs / 1000)} s. Peak MB of the runner and its workers in each fifth of that time:`,
);
console.log([0, 1, 2, 3, 4].map(peakOf).join(', '));
