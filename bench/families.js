// How near 0.1 s of search comes to 60 s of it, on the three families at 1000 variables.
//   npm run bench:families
import { gap, generate, mean, objectiveBy, onAllCores, percent, solve } from './support.js';

const [INSTANCES, SEEDS] = [2, [1, 2, 3, 4, 5]];

const rows = [];
for (const family of ['cbqp', 'cqkp', 'qmkp']) {
  const files = await generate({ family, test: INSTANCES, seed: 2026 });
  const long = await onAllCores(files.map((file) => () => solve(file, ['--time-limit', 60])));
  const gaps = { 0.1: [], 0.2: [], 1: [] };
  for (const [index, file] of files.entries()) {
    for (const seed of SEEDS) {
      const short = await solve(file, ['--time-limit', 1, '--seed', seed]);
      for (const seconds of Object.keys(gaps))
        gaps[seconds].push(gap(objectiveBy(short, Number(seconds)), long[index].objective, 'min'));
    }
  }
  const within = `${gaps[0.1].filter((value) => value <= 1e-3).length} of ${gaps[0.1].length}`;
  rows.push({
    family,
    'after 0.1 s': percent(mean(gaps[0.1])),
    'within 0.1%': within,
    'after 0.2 s': percent(mean(gaps[0.2])),
    'after 1 s': percent(mean(gaps[1])),
  });
}
console.table(rows);
