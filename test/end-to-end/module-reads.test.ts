import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { folderWith, mbqpJson } from '../support/environment.js';
import { project } from '../support/projects.js';

const FS = "import { readFileSync as read, readdirSync } from 'node:fs';";
const stageOf = (value, more = '') =>
  `${FS} export default { ${more} run: (_, options, { publish }) => { publish('k', String(${value})); return 0; } };`;

test('an edit to what a stage reads reruns it, and a copy of the project does not', async () => {
  // The first four put their names together, so that only the declaration tells.
  const modules = {
    listed: stageOf("read(['listed', 'txt'].join('.'))", "files: ['listed' + '.txt'],"),
    beside: stageOf('read(this_)', 'files: [this_],').replace(
      'export',
      "const this_ = new URL(['beside', 'txt'].join('.'), import.meta.url); export",
    ),
    folder: stageOf("read(['tables', readdirSync('tables')[0]].join('/'))", "files: ['tables'],"),
    computed: stageOf(
      'read(`${options.name}.txt`)',
      "options: { name: { default: 'computed' } }, files: ({ name }) => [`${name}.txt`],",
    ),
    quoted: stageOf("read(new URL('./quoted.txt', import.meta.url))"),
    option: stageOf('read(options.table)', "options: { table: { type: 'string' } },"),
    required: `import { createRequire } from 'node:module'; ${stageOf("createRequire(import.meta.url)('./required.json')")}`,
    linked: `import { k } from 'lab'; ${stageOf('k')}`,
    variable: stageOf('process.env.VALUE'),
  };
  const data = [
    'listed.txt',
    'code/beside.txt',
    'tables/a',
    'computed.txt',
    'code/quoted.txt',
    'option.txt',
    'code/required.json',
    'lab/data',
  ];
  const ids = Object.keys(modules);
  const stages = Object.fromEntries(ids.map((id) => [id, { uses: `./code/${id}.js` }]));
  stages.option.with = { table: 'option.txt' };
  const own = project(
    { stages },
    {
      ...Object.fromEntries([...ids.map((id) => [`code/${id}.js`, modules[id]]), ...data.map((name) => [name, ''])]),
      'lab/package.json': '{ "type": "module" }',
      'lab/index.js': `${FS} export const k = read(new URL('data', import.meta.url));`,
    },
  );
  mkdirSync(own.path('node_modules'));
  symlinkSync('../lab', own.path('node_modules/lab'));
  for (const value of ['1', '2']) {
    for (const name of data) writeFileSync(own.path(name), value);
    own.options.env.VALUE = value;
    await own.ran();
    expect(ids.map((id) => [id, own.text(`out/${id}/k`)])).toEqual(ids.map((id) => [id, value]));
  }
  const cwd = folderWith();
  cpSync(own.cwd, cwd, { recursive: true, verbatimSymlinks: true });
  expect((await mbqpJson(['run', 'p.yaml', '--dry-run'], { cwd, env: { VALUE: '2' } })).tasks).toEqual([]);
});

test('a family and a loss declare their files too', async () => {
  const family = `${FS} export const files = ({ parameters }) => [parameters.costs + '.txt'];
    export default ({ costs }) => 'Maximize\\n' + read(costs + '.txt') + ' a + b\\nSubject To\\n a + b <= 1\\nBinary\\n a b\\nEnd';`;
  const loss = `${FS} export const files = ['scale'];
    export default (logits, _, { tf }) => tf.mul(tf.sum(tf.square(logits)), Number(read(files[0])));`;
  const stages = {
    instances: { uses: 'generate', with: { family: './family.js', parameters: { costs: 'costs' }, train: 1 } },
    samples: { uses: 'solver-pool', inputs: { instance: 'instances' }, with: { iterations: 10 } },
    model: { uses: 'train', inputs: { samples: 'samples' }, with: { loss: './loss.js', epochs: 1, width: 8 } },
  };
  const own = project({ stages }, { 'family.js': family, 'loss.js': loss, 'costs.txt': '2', scale: '1' });
  await own.ran();
  writeFileSync(own.path('scale'), '3');
  expect(await own.ran()).toEqual({ instances: 0, samples: 0, model: 1 });
  writeFileSync(own.path('costs.txt'), '5');
  expect((await own.start('why', 'instances')).stdout).toMatch(/would run: costs\.txt changed from sha256:/);
});

describe('a declaration is refused', () => {
  test.each([
    ["files: ['gone.csv'],", /m\.js: its "files" name gone\.csv, which does not exist/],
    ['files: [1],', /m\.js: "files" must be a list of paths/],
    ['files: ({ a }) => a.b,', /m\.js: its "files" failed/],
    ['env: [{}],', /m\.js: "env" must be a list/],
  ])('%s', async (declaration, cause) => {
    const own = project({ stages: { it: { uses: './m.js' } } }, { 'm.js': stageOf('1', declaration) });
    expect(await own.start('run')).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(cause) });
  });
});
