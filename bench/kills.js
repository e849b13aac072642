// Kills a learning pipeline at random moments, resumes it, and compares each result with that of an undisturbed run.
//   npm run bench:kills -- [KILLS]
import { execa } from 'execa';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { stringify } from 'yaml';
import { importSources } from './sources.js';
import { executable, scratch } from './support.js';

const KILLS = Number(process.argv[2] ?? 100);
const random = new (await importSources('base/random')).Random('kills');
const split = (from, name) => ({ from, split: name });
const stages = {
  instances: {
    uses: 'generate',
    with: { family: 'cqkp', variables: 60, train: 10, validation: 2, test: 4, export: true },
  },
  relaxations: { uses: 'relax', inputs: { instance: 'instances' } },
  samples: {
    uses: 'randomized-relax-search',
    inputs: { instance: split('instances', ['train', 'validation']), relaxation: 'relaxations' },
    with: { iterations: 200, subproblems: 4 },
  },
  candidates: {
    uses: 'train',
    inputs: { samples: split('samples', 'train'), validation: split('samples', 'validation') },
    with: { width: 16, heads: 4, epochs: 8, batchSize: 2, learningRate: 0.003 },
    matrix: { lambda: [1, 5] },
  },
  selected: {
    uses: 'select-by-brier',
    inputs: { candidates: 'candidates', validation: split('samples', 'validation') },
  },
  runs: {
    uses: 'infer',
    inputs: { instance: split('instances', 'test'), model: 'selected' },
    with: { strategy: 'repair', iterations: 200 },
  },
  sums: {
    uses: 'exec',
    inputs: { model: 'selected' },
    with: { command: 'cksum inputs/model.json > sum', outputs: 'sum' },
  },
};

function projectAt(name) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'p.yaml'), stringify({ stages }));
  const mbqp = (args, options) => execa(process.execPath, [executable, ...args], { cwd, ...options });
  // The stages' tables and the list of published files hold times.
  const results = () =>
    readdirSync(join(cwd, 'artifacts'), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && !/^(tasks\.csv|\.published\.json)$/.test(entry.name))
      .map(({ parentPath, name: file }) => join(parentPath, file))
      .sort()
      .map((file) => [file.slice(cwd.length), readFileSync(file, 'utf8')]);
  return { mbqp, results };
}

const undisturbed = projectAt('undisturbed');
const { durationMs } = await undisturbed.mbqp(['run', 'p.yaml']);
let [kills, finished, equal] = [0, 0, 0];
while (kills < KILLS) {
  const { mbqp, results } = projectAt(String(finished));
  // A resumed run is killed too, until one gets to its end.
  for (let wasKilled = true; wasKilled; kills += Number(wasKilled)) {
    const timeout = kills < KILLS ? Math.ceil(0.8 * durationMs * random.next()) : 0;
    const { timedOut, exitCode, stderr } = await mbqp(['run', 'p.yaml'], {
      timeout,
      killSignal: 'SIGKILL',
      reject: false,
    });
    if (!timedOut && exitCode !== 0) throw new Error(stderr);
    wasKilled = exitCode !== 0;
  }
  await mbqp(['cache', 'verify']);
  finished++;
  equal += Number(isDeepStrictEqual(results(), undisturbed.results()));
}
console.log(
  `${kills} kills over ${finished} runs: ${equal} ended with the ${undisturbed.results().length} files of the undisturbed run, and no cache was damaged.`,
);
if (equal < finished) process.exitCode = 1;
