import {
  chmodSync,
  cpSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { execa, execaSync } from 'execa';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { folderWith, mbqpJson, need, needShell } from '../support/environment.js';
import { project } from '../support/projects.js';

const hasPython = !execaSync('python3', ['-c', 'import venv'], { reject: false }).failed;
const sh = (value) => `#!/bin/sh\necho ${value}\n`;
const js = (value) => `console.log(${value});`;
const py = (value) => `print(${value})\n`;
const plain = (value) => `${value}\n`;

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
  if (text.startsWith('#!')) chmodSync(file, 0o755);
}

/**
 * Each case is a command that prints a value, the file that holds the value, and the other files that it needs. Names
 * that start with "../" lie outside the project, and OUTSIDE stands for their folder.
 */
async function expectFollowed(cases, prepare = async () => {}) {
  needShell();
  const outside = folderWith();
  const cwd = join(outside, "it's a project");
  const env = { PATH: `${outside}/bin:${dirname(process.execPath)}:${process.env.PATH}` };
  const filled = (text) => text.replaceAll('OUTSIDE', outside);
  const stages = cases.map(([given], k) => [
    `s${k}`,
    { uses: 'exec', with: given.command ? given : { command: given } },
  ]);
  write(join(cwd, 'p.yaml'), filled(stringify({ stages: Object.fromEntries(stages) }, { lineWidth: 0 })));
  for (const [, , , others = {}] of cases)
    for (const [name, text] of Object.entries(others)) write(join(cwd, name), filled(text));
  await prepare(cwd, outside);
  const run = async (folder) => {
    const { stages: counts } = await mbqpJson(['run', 'p.yaml', '--jobs', '1'], { cwd: folder, env });
    const logs = await mbqpJson(['log', 'p.yaml', '.'], { cwd: folder });
    const printedBy = (id) => logs.find(({ file }) => file.endsWith(`/${id}/command.log`))?.text.trim();
    return cases.map(([given], k) => [given, counts[`s${k}`].ran, printedBy(`s${k}`)]);
  };
  for (const value of ['1', '2']) {
    for (const [, file, textOf] of cases) write(join(cwd, file), textOf(value));
    expect(await run(cwd)).toEqual(cases.map(([given]) => [given, 1, value]));
  }
  const copy = join(outside, 'copy');
  cpSync(cwd, copy, { recursive: true, verbatimSymlinks: true });
  for (const name of ['unused.py', 'unused.js', 'notes.txt']) write(join(copy, name), '');
  expect(await run(copy)).toEqual(cases.map(([given]) => [given, 0, '2']));
}

describe('an edit reruns a command, and a copy of the project does not', () => {
  test('to a program, however the shell comes to it', () =>
    expectFollowed(
      [
        ['p1', '../bin/p1', sh],
        [['p2', 'argument'], '../bin/p2', sh],
        ['true && p3|cat', '../bin/p3', sh],
        ['env X=1 p4', '../bin/p4', sh],
        ['(cd .; echo "$(echo `p5`)")', '../bin/p5', sh],
        [`# it's a comment\nif true; then\n  nice \\\n 'p'"6" 2>&1\nfi`, '../bin/p6', sh],
        [['sh', '-c', 'true; p7'], '../bin/p7', sh],
        [{ command: '$tool', vars: { tool: 'p8 --quiet' } }, '../bin/p8', sh],
        ['PATH="$project/tools:$PATH" p9', 'tools/p9', sh],
        [{ command: 'p10', vars: { PATH: 'OUTSIDE/other:/usr/bin:/bin' } }, '../other/p10', sh],
        ['linked', '../target', sh],
        [{ command: './run', files: 'run' }, '../bin/p11', sh, { run: '#!/usr/bin/env p11\n' }],
        [{ command: 'sh -e a.job', files: 'a.job' }, '../bin/p12', sh, { 'a.job': 'exec p12 "$@"' }],
        [{ command: 'p13', version: 'echo same' }, '../bin/p13', sh],
        ['p14', '../bin/p15', sh, { '../bin/p14': '#!/bin/sh\nexec "$(dirname "$0")/p15"' }],
      ],
      async (_, outside) => symlinkSync('../target', join(outside, 'bin/linked')),
    ));

  test('to a script, a file or a folder that it names where it lies', () =>
    expectFollowed([
      [['node', '{{project}}/a.js'], 'a.js', js],
      ['sh "$project/b"', 'b', sh],
      ['node OUTSIDE/c.js', '../c.js', js],
      ['cat < "$project/../d.txt"', '../d.txt', plain],
      ['cd "$project" && node e.js', 'e.js', js],
      ['for f in f.js; do node "$project/$f"; done', 'f.js', js],
      ['cat "$project"/g-*.txt', 'g-1.txt', plain],
      ['cp -R "$project/h" .; cat h/*', 'h/deep.txt', plain],
      ['cat OUTSIDE/data/*', '../data/i', plain],
      [['node', '--require={{project}}/j.js', '-e', '0'], 'j.js', js],
      ['cd "$project"; cp "$project/l.txt" "$OLDPWD/l.txt"; cat "$OLDPWD/l.txt"', 'l.txt', plain],
      ['n=o; false && n=x; cat "$project/$n.dat"', 'o.dat', plain],
      ['name=p; true project=elsewhere; cat "$project/$name"', 'p', plain],
      ['cat "$project/t" > new; mv new "$project/t"; cat "$project/t"', 't', plain],
      ['ln -s "$project/q.txt"; cat q.txt', 'q.txt', plain],
      ['mkdir -p "$project/r"; cat "$project"/r/*', 'r/a', plain],
      ['f="$project/s.in"; cat "$${f%.in}.out"', 's.out', plain],
      ['tee m.txt < "$project/m.txt"', 'm.txt', plain],
      [
        { command: 'node n.js', files: 'n.js', vars: { table: 'OUTSIDE/n.txt' } },
        '../n.txt',
        plain,
        { 'n.js': js("require('fs').readFileSync(process.env.table, 'utf8')") },
      ],
    ]));

  test('to what such a script loads', () => {
    const read = (path) => js(`require('fs').readFileSync(${path}, 'utf8')`);
    const manifest = (value) => JSON.stringify({ version: value });
    return expectFollowed(
      [
        ['node "$project/a/main.js"', 'a/lib/k.js', js, { 'a/main.js': "require('./lib/k');" }],
        ['node "$project/b/main.mjs"', 'b.mjs', js, { 'b/main.mjs': "import '../b.mjs';" }],
        ['node "$project/c.js"', 'c/w.csv', plain, { 'c.js': read("require('path').join(__dirname, 'c', 'w.csv')") }],
        [{ command: 'node d.js', files: 'd.js' }, 'd.csv', plain, { 'd.js': read('`${process.env.project}/d.csv`') }],
        ['sh "$project/e/main.sh"', 'e/lib.sh', sh, { 'e/main.sh': 'here=$(dirname "$0")\n. "$here/lib.sh"' }],
        [
          'node "$project/f.js"',
          '../bin/started',
          sh,
          { 'f.js': js("require('child_process').execSync('started').toString()") },
        ],
        [
          'node "$project/g.js"',
          'node_modules/inner/package.json',
          manifest,
          {
            'g.js': "require('outer');",
            'node_modules/outer/package.json': JSON.stringify({ version: '1', dependencies: { inner: '*' } }),
            'node_modules/outer/index.js': js("require('inner/package.json').version"),
          },
        ],
        ['node "$project/h.js"', 'lab/index.js', js, { 'h.js': "require('lab');" }],
      ],
      async (cwd) => symlinkSync('../lab', join(cwd, 'node_modules/lab')),
    );
  });

  test("to Python's modules", (context) => {
    need(context, hasPython, 'python3');
    return expectFollowed([
      [
        'python3 -B "$project/a/main.py"',
        'a/helper.py',
        py,
        { 'a/main.py': '\uFEFFimport os, \\\r\n  helper as h\r\n' },
      ],
      [
        'python3 -B "$project/b/main.py"',
        'b/kit/inner.py',
        py,
        { 'b/main.py': 'from kit import (\n  outer,\n)', 'b/kit/outer.py': 'from . import inner' },
      ],
      ['cd "$project"; python3 -B -m c.tool', 'c/tool.py', py],
      [`cd "$project"; python3 -B <<'END'\n# It's here.\nimport g\nEND`, 'g.py', py],
      ['PYTHONPATH="$project" python3 -B -c "import d"', 'd.py', py],
      [
        { command: 'python3 -B e.py', files: 'e.py', vars: { PYTHONPATH: 'OUTSIDE/lib' } },
        '../lib/far.py',
        py,
        { 'e.py': 'import far' },
      ],
      [
        'python3 -B "$project/f.py"',
        'more/near.py',
        py,
        { 'f.py': 'import os, sys\nsys.path.append(os.path.join(os.path.dirname(__file__), "more"))\nimport near' },
      ],
    ]);
  });
});

test("a program's own shared library is in its key", async (context) => {
  need(context, process.platform === 'linux' && !execaSync('cc', ['--version'], { reject: false }).failed, 'cc');
  const main = '#include <stdio.h>\nint k(void); int main(void) { printf("%d", k()); }';
  const own = project({ stages: { it: { uses: 'exec', with: { command: '$project/main' } } } }, { 'main.c': main });
  const build = (value) =>
    execa('cc', ['-shared', '-o', 'libk.so', '-xc', '-'], { cwd: own.cwd, input: `int k(void) { return ${value}; }` });
  await build(1);
  await execa('cc', ['-o', 'main', 'main.c', '-L.', '-lk', '-Wl,-rpath,$ORIGIN'], own.options);
  await own.ran();
  await build(2);
  await own.ran();
  expect(own.text('out/it/command.log')).toBe('2');
});

test('a new version of a Python package reruns the commands that need it, and no others', async (context) => {
  need(context, hasPython, 'python3');
  const stages = {
    direct: { uses: 'exec', with: { command: ['{{project}}/venv/bin/python', 'fit.py'], files: 'fit.py' } },
    activated: { uses: 'exec', with: { command: '. "$project/venv/bin/activate"; python fit.py', files: 'fit.py' } },
  };
  const own = project({ stages }, { 'fit.py': 'import outer' });
  await execa('python3', ['-m', 'venv', '--without-pip', 'venv'], own.options);
  const { stdout: site } = await execa(own.path('venv/bin/python'), ['-c', 'import sys; print(sys.path[-1])']);
  const install = (name, module, version, needs = '') => {
    rmSync(join(site, `${name}-1.0.dist-info`), { recursive: true, force: true });
    write(join(site, `${module}.py`), '');
    write(join(site, `${name}-${version}.dist-info/RECORD`), `${module}.py,,\n`);
    write(join(site, `${name}-${version}.dist-info/METADATA`), needs);
  };
  install('outer_kit', 'outer', '1.0', 'Requires-Dist: Inner.Kit>=1\nRequires-Dist: plots; extra == "all"\n');
  install('inner_kit', 'inner', '1.0');
  expect(await own.ran()).toEqual({ direct: 1, activated: 1 });
  install('plots', 'plots', '1.0');
  expect(await own.ran()).toEqual({ direct: 0, activated: 0 });
  install('inner_kit', 'inner', '2.0');
  const { tasks } = await own.json('run', '--dry-run');
  expect(tasks.map(({ reason }) => reason)).toEqual(Array(2).fill('inner-kit changed from 1.0 to 2.0'));
});

test('another program of that name on PATH reruns a command, and the same one elsewhere does not', async () => {
  const own = project({ stages: { it: { uses: 'exec', with: { command: 'tool; cat "$project/extra" || true' } } } });
  const on = (folder, value) => {
    write(own.path(`../${folder}/tool`), sh(value));
    own.options.env.PATH = `${own.path(`../${folder}`)}:${process.env.PATH}`;
  };
  on('first', 1);
  await own.ran();
  on('second', 1);
  expect(await own.ran()).toEqual({ it: 0 });
  write(own.path('extra'), '');
  expect((await own.start('why', 'it')).stdout).toBe('it: would run: it now uses extra');
  on('third', 2);
  expect((await own.start('why', 'it')).stdout).toMatch(/tool changed from sha256:\w{8} to sha256:\w{8}/);
});

test('a large file outside the project counts by its size and time', async () => {
  const file = join(folderWith({ large: '' }), 'large');
  truncateSync(file, 2 ** 28 + 1);
  const own = project({ stages: { it: { uses: 'exec', with: { command: ['ls', file] } } } });
  expect([await own.ran(), await own.ran()]).toEqual([{ it: 1 }, { it: 0 }]);
  utimesSync(file, 1, 1);
  expect(await own.ran()).toEqual({ it: 1 });
});

test('what a command writes is not in its key', async () => {
  const command = `cd "$project"; mkdir -p logs; date >> logs/a; cat logs/a | tee -a "$project/b"; cp b "$project/c"
    kept="$project/f"; date >> "$kept"
    node count.js --log "$project/d" "$project/e"`;
  const script = `const fs = require('fs');
    for (const file of process.argv.slice(3)) fs.appendFileSync(file, '.');
    fs.appendFileSync(__dirname + '/count.txt', '.');`;
  const own = project({ stages: { it: { uses: 'exec', with: { command, unkeyed: '/e' } } } }, { 'count.js': script });
  expect([await own.ran(), await own.ran()]).toEqual([{ it: 1 }, { it: 0 }]);
});

test('a log or a scratch folder is in no key, however its path reaches the code that writes it', async () => {
  const outside = folderWith({ 'scratch/old': '' });
  const vars = { log: join(outside, 'log') };
  const exec = (command, more) => ({ uses: 'exec', with: { command, ...more }, matrix: { 'vars.n': [1, 2] } });
  const stages = {
    shell: exec('sh variable.sh', { files: 'variable.sh', vars }),
    argument: exec(`sh "$project/argument.sh" ${vars.log}`),
    inner: exec(['sh', '-c', 'echo . >> "$1"', 'sh', vars.log]),
    variable: exec('node variable.js', { files: 'variable.js', vars }),
    argv: exec(['node', '{{project}}/argv.js', vars.log]),
    flag: exec(['node', '{{project}}/flag.js', '--run-history', vars.log]),
    inline: exec(['node', '-e', 'fs.appendFileSync(process.env.log, ".\\n")'], { vars }),
    scratch: exec('echo $$ > $folder/$n', { vars: { folder: join(outside, 'scratch') } }),
    module: { uses: './m.js', with: vars },
  };
  const own = project(
    { stages },
    {
      'variable.sh': 'echo . >> "$log"',
      'argument.sh': 'echo . >> "$1"',
      'variable.js': "const file = process.env.log;\nrequire('fs').appendFileSync(file, '.\\n');",
      'flag.js': `const { values } = require('util').parseArgs({ options: { 'run-history': { type: 'string' } } });
        const args = { run_history: values['run-history'] };
        require('fs').appendFileSync(args.run_history, '.\\n');`,
      'argv.js': "require('fs').appendFileSync(process.argv[2], '.\\n');",
      'm.js': `import { appendFileSync } from 'node:fs';
        const OWN = new URL('./own.txt', import.meta.url);
        export default { options: { log: {} }, run(_, { log }) {
          appendFileSync(log, '.\\n'); appendFileSync(OWN, '.'); return 0; } };`,
    },
  );
  await own.ran();
  expect(new Set(Object.values(await own.ran()))).toEqual(new Set([0]));
  expect(readFileSync(vars.log, 'utf8')).toBe('.\n'.repeat(15));
});

test('a result is not reused if a file that its command names changed while it ran', async () => {
  const command = 'echo 2 | dd of="$project/w" 2>/dev/null; cat "$project/w"';
  const own = project({ stages: { it: { uses: 'exec', with: { command } } } }, { w: '1\n' });
  const { exitCode, stdout, stderr } = await own.start('run');
  expect([exitCode, stdout + stderr]).toEqual([0, expect.stringMatching(/w changed during the run.*"unkeyed"/)]);
  writeFileSync(own.path('w'), '1\n');
  expect((await own.json('run', '--dry-run')).tasks).toHaveLength(1);
  expect([await own.ran(), await own.ran(), await own.ran()]).toEqual([{ it: 1 }, { it: 1 }, { it: 0 }]);
});

test('a command may build its program in a folder that it names', async () => {
  const command = 'cd "$project/s"; dd if=source of=solver';
  const own = project({ stages: { it: { uses: 'exec', with: { command } } } });
  write(own.path('s/source'), '\0new');
  write(own.path('s/solver'), '\0old');
  chmodSync(own.path('s/solver'), 0o755);
  expect([await own.ran(), await own.ran(), await own.ran()]).toEqual([{ it: 1 }, { it: 1 }, { it: 0 }]);
});

test('a script that changes while its task runs leaves no result', async () => {
  const own = project(
    { stages: { it: { uses: 'exec', with: { command: 'node "$project/a.js"' } } } },
    { 'a.js': "require('fs').appendFileSync(__filename, ' ');" },
  );
  expect(await own.start('run')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/a\.js is not as it was when the run was planned.*"unkeyed"/),
  });
});
