import { expect, test } from 'vitest';
import { folderWith, mbqp, mbqpJson } from '../support/environment.js';
import { project } from '../support/projects.js';

/** Crates of 3 and of 4 must hold a demand, and those of 4 need a setup. */
const crates = (demand, bounds = ' n <= 20\n m <= 20') =>
  `min\n 7 n + 9 m + 2 a\nst\n 3 n + 4 m >= ${demand}\n m - 50 a <= 0\nbounds\n${bounds}\ngen\n n m\nbin\n a\nend\n`;

function leastCost(demand) {
  const costs = Array.from(
    { length: 21 },
    (_, m) => 9 * m + 2 * Math.sign(m) + 7 * Math.max(0, Math.ceil((demand - 4 * m) / 3)),
  );
  return Math.min(...costs);
}

test('a model with an unbounded integer is converted, solved and checked, and only the search refuses it', async () => {
  const cwd = folderWith({ 'a.lp': crates(41, '') });
  await mbqpJson(['convert', 'a.lp', 'a.mps'], { cwd });
  const solved = await mbqpJson(['solve', 'a.mps', '--solver', 'highs', '--out', 'a.sol'], { cwd });
  expect(solved).toMatchObject({ status: 'optimal', objective: leastCost(41) });
  expect(await mbqpJson(['check', 'a.lp', 'a.sol'], { cwd })).toMatchObject({ feasible: true });
  expect(await mbqp(['solve', 'a.lp'], { cwd })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/^a\.lp: the integer variable n ranges from 0 to Infinity.*"scip"/),
  });
});

test('a pipeline learns from problems with integers, and each method gives them back', async () => {
  const split = (name) => ({ instance: { from: 'instances', split: name } });
  const fromRecall = { ...split('test'), start: 'recalled' };
  const command = { name: 'copy', command: 'cp $start $solution', timeLimit: 60 };
  const stages = {
    instances: { uses: 'import', with: { files: ['*.lp'], train: 0.75 } },
    samples: { uses: 'solver-pool', inputs: split('train'), with: { solver: 'highs' } },
    model: { uses: 'train', inputs: { samples: 'samples' }, with: { graph: 'direct', epochs: 1 } },
    recalled: { uses: 'infer', inputs: { ...split('test'), model: 'model' }, with: { strategy: 'recall' } },
    relaxed: { uses: 'relax', inputs: split('test') },
    dived: {
      uses: 'baseline',
      inputs: { ...split('test'), relaxation: 'relaxed' },
      with: { method: 'relax-search', fixRatio: 0 },
    },
    lp: { uses: 'external', inputs: fromRecall, with: command },
    json: { uses: 'external', inputs: fromRecall, with: { ...command, format: 'json' } },
  };
  const demands = [31, 37, 41, 46];
  const study = project({ stages }, Object.fromEntries(demands.map((demand) => [`${demand}.lp`, crates(demand)])));
  await study.json('run');
  for (const stage of ['recalled', 'dived', 'lp', 'json']) {
    const [heading, line] = study.lines(`out/${stage}/tasks.csv`);
    const [demand] = line.split(',');
    expect(heading, stage).not.toContain('rejected');
    const checked = await mbqpJson(['check', `${demand}.lp`, `out/${stage}/${demand}/best.sol`], study.options);
    expect(checked, stage).toMatchObject({ feasible: true, objective: leastCost(Number(demand)) });
  }
});
