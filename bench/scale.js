// The search on 10,000 variables and 2.5 million terms, and what driving SCIP adds to SCIP's own time.
//   npm run bench:scale
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, peakMegabytes, PRINT_PEAK, scratch, solve } from './support.js';

const rows = [];
for (const family of ['cbqp', 'qmkp']) {
  const [file] = await generate({ family, variables: 10_000, density: 0.05, test: 1 });
  const { trace, seconds, stderr, objective } = await solve(file, ['--time-limit', 10], ['--import', PRINT_PEAK]);
  const nearFinal = trace.find((point) => point.objective / objective > 0.99);
  rows.push({
    family,
    'first solution, s': trace[0].time.toFixed(2),
    'within 1% of its 10 s value, s': nearFinal.time.toFixed(2),
    'ended, s': seconds.toFixed(2),
    'peak MB': peakMegabytes(stderr),
  });
}
console.table(rows);

const [file] = await generate({ family: 'cbqp', test: 1 });
const log = join(scratch, 'scip.log');
for (let run = 0; run < 3; run++) {
  const { seconds } = await solve(file, ['--solver', 'scip', '--time-limit', 10, '--log', log]);
  const own = /^Total Time\s*:\s*(\S+)/m.exec(readFileSync(log, 'utf8'))?.[1];
  const isKilled = readFileSync(log, 'utf8').includes('watchdog');
  console.log(
    isKilled
      ? 'SCIP overran and was killed'
      : `SCIP took ${own} s by its own clock; driving it added ${(seconds - own).toFixed(2)} s`,
  );
}
