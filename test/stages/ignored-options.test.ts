import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { modelFormat } from '../../src/learning/model.js';
import { solve } from '../../src/methods/solve.js';
import { planOf } from '../../src/runner/plan/plan.js';
import { loadSpec } from '../../src/runner/spec/spec.js';
import { catalog } from '../../stages/catalog/catalog.js';
import { fileWith, folderWith, root } from '../support/environment.js';
import { dispatch, modelRemembering } from '../support/repeated.js';
import { needSolver } from '../support/solvers.js';

const START = `stages:
  data: { uses: generate, with: { family: cqkp, variables: 20, validation: 1 } }
  pool: { uses: solver-pool, inputs: { instance: data } }
  model: { uses: train, inputs: { samples: pool }, with: { loss: wce, graph: direct, width: 16 } }
`;
const INPUTS = {
  baseline: 'instance: data',
  relax: 'instance: data',
  'solver-pool': 'instance: data',
  infer: 'instance: data, model: model',
  train: 'samples: pool',
};
const stage = (id, kind, rest, inputs = '') =>
  `  ${id}: { uses: ${kind}, inputs: { ${INPUTS[kind]}, ${inputs} }, ${rest} }\n`;

/** The tasks of the last stage. */
async function planned(text, ...settings) {
  const spec = await loadSpec(fileWith('p.yaml', START + text), settings, catalog);
  return (await planOf(spec, catalog)).stages.at(-1).tasks;
}

describe.for([
  ['baseline', 'method: solver', 'fixRatio: 0.5', 'the method "solver" has no fix ratio'],
  ['baseline', 'method: degree', 'steps: 3', 'has no steps'],
  ['baseline', 'method: rens', 'lookahead: 0.5', 'has no lookahead'],
  ['baseline', 'method: search', 'solver: highs', 'always runs the solver "search"'],
  ['baseline', 'method: solver', 'formulation: linear', 'only the solver "scip" has formulations'],
  ['baseline', 'method: solver, solver: highs, parameters: { random_seed: 1 }', 'seed: 2', 'random_seed is set'],
  ['baseline', 'method: surco, solver: scip', 'formulation: linear', 'no products'],
  ['baseline', 'method: rens, solver: scip', 'iterations: 5', 'one call of a heuristic'],
  ['baseline', 'method: solver, solver: scip', 'parameters.parallel/mode: 0', 'a SCIP of its own'],
  ['baseline', 'method: solver, solver: highs', 'parameters.strategies: tabu', "none of the search's strategies"],
  ['infer', 'strategy: dive', 'radius: 0.1', 'the strategy "dive" has no radius'],
  ['infer', 'strategy: hints', 'fixRatio: 0.5', 'has no fix ratio'],
  ['infer', 'strategy: recall', 'steps: 3', 'has no steps'],
  ['relax', 'solver: highs', 'parameters.presolve: "off"', 'Frank-Wolfe'],
  ['relax', 'solver: scip', 'iterations: 5', 'root node'],
  ['solver-pool', 'solver: search', 'formulation: nonlinear', 'has formulations'],
  ['train', 'loss: wce', 'lambda: 2', 'has only one term'],
  ['train', 'loss: wce', 'temperature: 2', 'no contrastive term'],
  ['train', 'loss: wce', 'infoNce: true', 'no contrastive term'],
  ['train', 'loss: cl', 'crossEntropyOn: all', 'is not "cl+wce"'],
  ['train', 'loss: cl', 'energyScale: 3', 'weighs no positives'],
  ['train', 'graph: mean-field', 'heads: 4', 'has no attention'],
  ['train', 'graph: tripartite', 'rounds: 3', 'always has four rounds'],
  ['train', 'epochs: 0', 'learningRate: 0.1', 'nothing is trained'],
  ['train', 'epochs: 1', 'relaxationFeatures: true', 'have no relaxation'],
])('%s with %s refuses %s', ([kind, fixed, option, cause]) => {
  test.for([`with: { ${fixed}, ${option} }`, `with: { ${fixed} }, matrix: { ${option} }`])(
    '%s',
    async (rest, context) => {
      if (fixed.includes('scip')) await needSolver(context, 'scip');
      await planned(stage('last', kind, `with: { ${fixed} }`));
      const error = await planned(stage('last', kind, rest)).catch((caught) => caught);
      expect(error.message).toMatch(/^\S+p\.yaml:5:\d+: stage "last": /);
      expect(error.message).toContain(cause);
      expect(error.message).toContain(`so the option "${/^\w+/.exec(option)}`);
    },
  );
});

test('a swept option must be read by every task, and one that is set by some task', async () => {
  const methods = 'method: [degree, solver]';
  await expect(planned(stage('last', 'baseline', `matrix: { ${methods}, fixRatio: [0.3, 0.6] }`))).rejects.toThrow(
    /"solver" has no fix ratio.* a list of maps/,
  );
  const apart = await planned(
    stage('last', 'baseline', 'matrix: [{ method: degree, fixRatio: [0.3, 0.6] }, { method: solver }]'),
  );
  expect(apart.map(({ labels }) => labels.fixRatio)).toEqual([0.3, 0.6, undefined]);
  const set = await planned(stage('last', 'baseline', `with: { fixRatio: 0.3 }, matrix: { ${methods} }`));
  expect(set.map(({ labels }) => labels.fixRatio)).toEqual([undefined, undefined]);
});

test.for([
  ['baseline', 'method: solver, solver: highs', 'threads', 'has one thread'],
  ['baseline', 'method: rens, solver: scip', 'threads', 'one call of a heuristic'],
  ['baseline', 'method: solver, solver: gurobi, parameters: { Threads: 4 }', 'threads', 'Threads is set'],
  ['relax', 'solver: highs', 'threads', 'has one thread'],
  ['relax', 'solver: highs', 'seed', 'draws nothing'],
])('%s with %s may be given %s, but not swept over it', async ([kind, fixed, option, cause], context) => {
  for (const solver of ['scip', 'gurobi']) if (fixed.includes(solver)) await needSolver(context, solver);
  expect(await planned(stage('last', kind, `with: { ${fixed}, ${option}: 2 }`))).toHaveLength(1);
  await expect(planned(stage('last', kind, `with: { ${fixed} }, matrix: { ${option}: [1, 2] }`))).rejects.toThrow(
    cause,
  );
});

test('a value that several stages are given must be read by one of them', async () => {
  const first = stage('first', 'baseline', 'with: &shared { method: degree, fixRatio: 0.3 }');
  expect(await planned(first + stage('last', 'baseline', 'with: { <<: *shared, method: rens }'))).toHaveLength(1);
  const other = stage('last', 'baseline', 'with: { <<: *shared, method: rens, fixRatio: 0.4 }');
  await expect(planned(first + other)).rejects.toThrow('stage "last": the method "rens" has no fix ratio');
  const each = ['solver', 'search'].map((id) => stage(id, 'baseline', `with: { method: ${id}, solver: "\${solver}" }`));
  expect(await planned(`${each.join('')}params: { solver: search }`, 'solver=highs')).toHaveLength(1);
});

test('a value that another stage only sweeps does not excuse it', async () => {
  const first = stage('first', 'baseline', 'with: { method: degree }, matrix: { fixRatio: [0.3, 0.6] }');
  await expect(planned(first + stage('last', 'baseline', 'with: { method: rens, fixRatio: 0.3 }'))).rejects.toThrow(
    'has no fix ratio',
  );
});

test('a run may share an option with its trials, though the input "settings" gives it too', async () => {
  const trials = stage(
    'trials',
    'infer',
    'with: &shared { strategy: pas, radius: 0.2 }, matrix: { fixRatio: [0.3, 0.6] }',
  );
  const choice = '  best: { uses: select-settings, inputs: { trials: trials } }\n';
  expect(await planned(trials + choice + stage('last', 'infer', 'with: *shared', 'settings: best'))).toHaveLength(1);
});

test('a sweep for other values of a param is one task without its label, unless --set gave it', async () => {
  const matrix = 'matrix: { method: "${methods}", fixRatio: "${shares}", seed: [1, 2] }';
  const text = `${stage('last', 'baseline', matrix)}params: { methods: [degree], shares: [0.3, 0.6] }`;
  const tasks = await planned(text, 'methods=[degree, rens]');
  expect(tasks.map(({ labels: { method, fixRatio, seed } }) => [method, fixRatio, seed].join())).toEqual([
    'degree,0.3,1',
    'degree,0.3,2',
    'degree,0.6,1',
    'degree,0.6,2',
    'rens,,1',
    'rens,,2',
  ]);
  await expect(planned(text, 'methods=[rens]', 'shares=[0.1, 0.2]')).rejects.toThrow('has no fix ratio');
});

test('table1.yaml with another solver than SCIP runs it once on each instance', async () => {
  const spec = await loadSpec(join(root, 'pipelines/paper/table1.yaml'), ['solver=highs', 'train=2'], catalog);
  const { tasks } = (await planOf(spec, catalog)).stages.find(({ stage: { id } }) => id === 'alone');
  expect(tasks.map(({ labels }) => labels.formulation)).toEqual(Array(4 * 2).fill(undefined));
});

test('a pipeline whose method is a param may hold options for its other values, but --set may not give them', async () => {
  const text = `${stage('last', 'baseline', 'with: { method: "${method}", fixRatio: "${share}" }')}params: { method: degree, share: 0.3 }`;
  expect(await planned(text, 'method=rens')).toHaveLength(1);
  await expect(planned(text, 'method=rens', 'share=0.4')).rejects.toThrow('has no fix ratio');
});

test('a family is not swept over what it does not read', async () => {
  const drawing = (family) =>
    `  last: { uses: generate, with: { family: ${family}, test: 1 }, matrix: { knapsacks: [1, 2] } }`;
  expect(await planned(drawing('qmkp'))).toHaveLength(2);
  await expect(planned(drawing('cbqp'))).rejects.toThrow('the family "cbqp" has no knapsacks');
});

test('an input that is not read may not label the runs', async () => {
  const relaxations = stage('relaxed', 'relax', 'matrix: { iterations: [1, 9] }');
  const last = (kind, options) => relaxations + stage('last', kind, `with: { ${options} }`, 'relaxation: relaxed');
  expect(await planned(last('baseline', 'method: rens'))).toHaveLength(2);
  for (const text of [last('baseline', 'method: degree'), last('infer', '')])
    await expect(planned(text)).rejects.toThrow('its values of "iterations" would label one run');
});

test('what cannot run as its label says is refused', async () => {
  await expect(planned(stage('last', 'solver-pool', 'matrix: { parameters.a: [1, 2] }'))).rejects.toThrow(
    /p\.yaml:5:\d+: stage "last": .*"a"/,
  );
  const forgetful = stage('blank', 'train', 'with: { memory: 0 }');
  const recall = '  last: { uses: infer, inputs: { instance: data, model: blank }, with: { strategy: recall } }';
  await expect(planned(forgetful + recall)).rejects.toThrow('has nothing to recall');
  const files = join(folderWith({ 'a.lp': 'min\n a\nst\nbin\n a\nend', 'a.sol': 'a 0' }), 'a.lp');
  const solved = `  own: { uses: import, with: { files: ${JSON.stringify(files)}, solutions: true } }
  last: { uses: solver-pool, inputs: { instance: own }, `;
  expect(await planned(`${solved} with: { timeLimit: 1 } }`)).toHaveLength(1);
  await expect(planned(`${solved} matrix: { timeLimit: [1, 2] } }`)).rejects.toThrow('is not solved');
});

describe('fine-tuning', () => {
  const file = JSON.stringify(fileWith('model.json', modelFormat.encode(modelRemembering([]))));

  test.each([
    ['with: { width: 32 }', 'keeps the network of its model, so the option "width"'],
    ['matrix: { neighbourFeatures: [false, true] }', 'so the option "neighbourFeatures"'],
    ['with: { lambda: 2 }', 'the loss "wce" has only one term'],
    ['with: { epochs: 0, loss: cl }', 'the model stays as it is'],
  ])('refuses %s, from a stage or a file', async (rest, message) => {
    await expect(planned(stage('last', 'train', rest, 'start: model'))).rejects.toThrow(message);
    const fromFile = rest.replace(/^(with: {|)/, (start) => `with: { startFrom: ${file}${start ? ',' : ' }, '}`);
    await expect(planned(stage('last', 'train', fromFile))).rejects.toThrow(message);
  });

  test("takes options that repeat the model's own", async () => {
    const rest = 'with: { graph: direct, width: 16, loss: cl+wce, lambda: 2 }';
    expect(await planned(stage('last', 'train', rest, 'start: model'))).toHaveLength(1);
  });

  test.each([
    [{ loss: 'squared' }, 'give that module, or another loss'],
    [{ origin: { settings: { batchSize: 0 } } }, 'its batchSize cannot be 0'],
  ])('refuses a model with %j', async (change, message) => {
    const odd = JSON.stringify(fileWith('model.json', modelFormat.encode({ ...modelRemembering([]), ...change })));
    await expect(planned(stage('last', 'train', `with: { startFrom: ${odd} }`))).rejects.toThrow(message);
  });
});

describe.each([
  ['select-fix-ratio', 'fixRatio'],
  ['select-settings', 'settings'],
])('after %s', (kind, input) => {
  const choice = (swept, more = '') =>
    `${stage('trials', 'baseline', `with: { method: degree }, matrix: { fixRatio: [0.3, 0.6], ${swept} }`)}  best: { uses: ${kind}, inputs: { trials: trials }, ${more} }\n`;
  const last = (rest) => stage('last', 'baseline', rest, `${input}: best`);

  test('a run has each option that labels it, with the cores and tools that go with it', async () => {
    const swept = choice('timeLimit: [1, 2], threads: [3]');
    const tasks = await planned(swept + last('with: { method: degree }'));
    expect(tasks.map(({ labels, work }) => [labels.timeLimit, work.options.timeLimit, work.cores])).toEqual([
      [1, 1, 3],
      [2, 2, 3],
    ]);
    const bySolver = await planned(
      choice('solver: [search, highs]', 'per: [solver]') + last('with: { method: degree }'),
    );
    expect(bySolver.map(({ labels, work }) => labels.solver in work.tools)).toEqual([true, true]);
  });

  test('a run may not say otherwise, unless it sweeps the option or the choice pools it', async () => {
    const own = last('with: { method: degree, timeLimit: 5 }');
    await expect(planned(choice('timeLimit: [1, 2]') + own)).rejects.toThrow(
      `the input "${input}" is labelled timeLimit=1, and "timeLimit" says otherwise`,
    );
    expect(await planned(choice('timeLimit: [1, 2]', 'pool: [timeLimit]') + own)).toHaveLength(1);
    const [task] = await planned(
      choice('timeLimit: [1, 2]') + last('with: { method: degree }, matrix: { timeLimit: 5 }'),
    );
    expect([task.labels, task.work.options]).toMatchObject([
      { 'upstream-timeLimit': 1, timeLimit: 5 },
      { timeLimit: 5 },
    ]);
  });
});

test('an option that the input "settings" overrides is refused', async () => {
  const text = (
    own,
  ) => `${stage('trials', 'infer', 'with: { strategy: pas, solver: highs }, matrix: { parameters.threads: [1, 2] }')}  best: { uses: select-settings, inputs: { trials: trials } }
${stage('last', 'infer', `with: { strategy: pas, solver: highs, ${own} }`, 'settings: best')}`;
  expect(await planned(text('parameters: { presolve: "off" }'))).toHaveLength(1);
  await expect(planned(text('').replace(/highs, +}/, 'search }'))).rejects.toThrow('no trial of "pas" with the solver');
  await expect(planned(text('radius: 0.2'))).rejects.toThrow('the input "settings" gives "radius"');
  await expect(planned(text('parameters: { threads: 1 }'))).rejects.toThrow('gives "parameters.threads"');
});

test.each([
  [
    { solver: 'search', model: modelRemembering([]), radius: 0.1 },
    'has no radius, so the option "radius" would be ignored; it is for pas',
  ],
  [{ solver: 'search', model: modelRemembering([]), method: 'degree' }, 'the method "degree" uses no model'],
  [{ solver: 'highs', parameters: { 'tabu.share': 2 } }, "none of the search's strategies"],
  [{ method: 'search', solver: 'highs' }, 'always runs the solver "search"'],
  [{ solver: 'search', model: modelRemembering([]), strategy: 'recall' }, 'has nothing to recall'],
  [{ solver: 'scip', method: 'undercover', limits: { iterations: 5 } }, 'the option "iterations" would be ignored'],
  [{ solver: 'scip', parameters: { 'concurrent/changeseeds': false } }, 'a SCIP of its own'],
  [{ solver: 'gurobi', seed: 2, parameters: { Seed: 1 } }, 'the parameter Seed is set'],
])('a single solve refuses %j', async (settings, message) => {
  await expect(solve(dispatch(100), { seed: 0, limits: { seconds: 1 }, ...settings })).rejects.toThrow(message);
});

test.for([
  { solver: 'highs', threads: 2 },
  { solver: 'gurobi', threads: 1, parameters: { Threads: 2 } },
])('a single solve takes %j', async (settings, context) => {
  await needSolver(context, settings.solver);
  expect(await solve(dispatch(100), { seed: 0, limits: { seconds: 60 }, ...settings })).toMatchObject({
    status: 'optimal',
  });
});
