// The time and memory of a dry run, for a sweep of methods over ever more instances.
//   npm run bench:planning
import { execa } from 'execa';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { executable, peakMegabytes, PRINT_PEAK, scratch } from './support.js';

const rows = [];
for (const test of [2500, 5000, 10_000, 20_000]) {
  const stages = {
    instances: { uses: 'generate', with: { family: 'cbqp', test } },
    relaxations: { uses: 'relax', inputs: { instance: 'instances' } },
    runs: {
      uses: 'baseline',
      inputs: { instance: 'instances', relaxation: 'relaxations' },
      matrix: { method: ['relax-search', 'degree'], fixRatio: [0.5, 0.7], seed: [1, 2] },
    },
    results: { uses: 'evaluate', inputs: { runs: 'runs' } },
  };
  writeFileSync(join(scratch, 'p.yaml'), stringify({ stages }));
  const { stdout, stderr, durationMs } = await execa(
    process.execPath,
    ['--import', PRINT_PEAK, executable, 'run', 'p.yaml', '--dry-run'],
    { cwd: scratch },
  );
  rows.push({
    tasks: Number(/Tasks: (\d+)/.exec(stdout)[1]),
    seconds: Number((durationMs / 1000).toFixed(2)),
    'peak MB': peakMegabytes(stderr),
  });
}
console.table(rows);
