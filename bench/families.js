// How near 0.1 s of search comes to 60 s of it, on the three families at 1000 variables. The command warms the search up
// on small instances of these families while it reads the file. The library's `solve` does not, so both are measured.
//   npm run bench:families
import { execa } from 'execa';
import { gap, generate, mean, objectiveBy, onAllCores, percent, solve } from './support.js';

const [INSTANCES, SEEDS] = [2, [1, 2, 3, 4, 5]];
const TIMES = [0.1, 0.2, 1];

const library = new URL('../dist/index.js', import.meta.url).href;
const COLD = `
const [library, file, seed] = process.argv.slice(1);
const { readProblem, solve } = await import(library);
console.log(JSON.stringify(await solve(readProblem(file), { timeLimit: 1, seed: Number(seed) })));`;
const WAYS = {
  'with the warm-up': (file, seed) => solve(file, ['--time-limit', 1, '--seed', seed]),
  without: async (file, seed) =>
    JSON.parse(
      (await execa(process.execPath, ['--input-type=module', '-e', COLD, library, file, String(seed)])).stdout,
    ),
};

const rows = [];
for (const family of ['cbqp', 'cqkp', 'qmkp']) {
  const files = await generate({ family, test: INSTANCES, seed: 2026 });
  const long = await onAllCores(files.map((file) => () => solve(file, ['--time-limit', 60])));
  for (const [way, run] of Object.entries(WAYS)) {
    const gaps = [];
    for (const [index, file] of files.entries()) {
      for (const seed of SEEDS) {
        const short = await run(file, seed);
        gaps.push(TIMES.map((seconds) => gap(objectiveBy(short, seconds), long[index].objective, 'min')));
      }
    }
    const means = TIMES.map((seconds, k) => [`after ${seconds} s`, percent(mean(gaps.map((run) => run[k])))]);
    rows.push({ family, way, ...Object.fromEntries(means) });
  }
}
console.table(rows);
