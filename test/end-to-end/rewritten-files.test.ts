import { symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { mbqp, mbqpJson } from '../support/environment.js';
import { project } from '../support/projects.js';

describe('a file that the pipeline publishes', () => {
  const LP = 'Maximize\n a\nSubject To\n a <= 1\nBinary\n a\nEnd\n';
  const made = {
    uses: 'exec',
    with: { command: 'cp given.lp a.lp; cp m.js made.js', files: ['given.lp', 'm.js'], outputs: ['a.lp', 'made.js'] },
  };
  const files = { 'given.lp': LP, 'm.js': "export default { files: ['out/made/a.lp'], run: () => 1 };" };

  test('is refused, however a stage of the same pipeline would read it', async () => {
    const own = project({ stages: { made } }, files);
    await own.ran();
    symlinkSync('out/made', own.path('link'));
    const readers = {
      listed: { uses: 'exec', with: { command: 'true', files: 'out/made' } },
      linked: { uses: 'exec', with: { command: 'true', files: 'link/a.lp' } },
      named: { uses: 'exec', with: { command: 'cat $project/out/made/a.lp' } },
      imported: { uses: 'import', with: { files: 'out/*/*.lp' } },
      declared: { uses: './m.js' },
      code: { uses: './out/made/made.js' },
    };
    writeFileSync(own.path('p.yaml'), stringify({ stages: { made, ...readers } }));
    const { exitCode, stderr } = await own.start('run');
    const faults = stderr.matchAll(/p\.yaml:\d+:\d+: stage "(\w+)": it reads \S+, which .* for the stage "made"/g);
    expect([exitCode, [...faults].map(([, id]) => id)]).toEqual([2, Object.keys(readers)]);
    expect((await mbqp(['run', 'p.yaml', '--artifacts-dir', 'another'], own.options)).exitCode).toBe(0);
  });

  test('is refused before it exists', async () => {
    const named = { uses: 'exec', with: { command: 'cat $project/out/made/a.lp || true' } };
    expect((await project({ stages: { made, named } }, files).start('run')).exitCode).toBe(2);
  });

  test("is told from the user's own, where the artifacts go to the project's folder", async () => {
    const own = project({ stages: { data: { uses: 'import', with: { files: 'data' } } } }, { 'data/a.lp': LP });
    const run = () => mbqpJson(['run', 'p.yaml', '--artifacts-dir', '.'], own.options);
    await run();
    expect((await run()).stages.data.cached).toBe(1);
  });
});

describe("a file that another stage's command writes", () => {
  const reader = { uses: 'exec', with: { command: 'cat w', files: 'w' } };

  test.each(['echo 2 > $project/w', 'echo 2 > w; cp w "$project"'])('is refused: %s', async (command) => {
    const own = project({ stages: { writer: { uses: 'exec', with: { command } }, reader } }, { w: '1' });
    expect(await own.start('run')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('it reads w, which the command of the stage "writer" writes'),
    });
  });

  test('is refused before it exists, if it will lie in a folder of "files"', async () => {
    const writer = { uses: 'exec', with: { command: 'echo 2 > $project/data/new' } };
    const run = (more) => {
      const stages = { writer, reader: { uses: 'exec', with: { command: 'cat data/*', files: 'data', ...more } } };
      return project({ stages }, { 'data/old': '1' }).start('run');
    };
    expect((await run()).stderr).toContain('it reads data, which the command of the stage "writer" writes into');
    expect((await run({ ignore: 'new' })).exitCode).toBe(0);
  });

  test('may be read by a stage from which the writer follows', async () => {
    const writer = { uses: 'exec', inputs: { reader: 'reader' }, with: { command: 'echo 2 > $project/w' } };
    const own = project({ stages: { reader, writer } }, { w: '1\n' });
    for (const value of ['1\n', '2\n']) {
      await own.ran();
      expect(own.text('out/reader/command.log')).toBe(value);
    }
  });

  test('or that a module writes fails the tasks that were served for its old content', async () => {
    const module = `import fs from 'node:fs';
      export default { options: { v: {} }, run: (_, { v }) => fs.writeFileSync('w', String(v)) ?? 0 };`;
    const stages = { writer: { uses: './m.js', with: { v: '${v}' } }, reader };
    const own = project({ params: { v: 1 }, stages }, { w: '1', 'm.js': module });
    await own.ran('--jobs', '1');
    const { exitCode, stderr } = await own.start('run', '--set', 'v=2');
    expect([exitCode, stderr.match(/reader: .*/g).at(-1)]).toEqual([1, 'reader: 1 failed']);
  });

  test('out of sight fails the tasks that were served for its old content', async () => {
    const command = `node -e 'fs.writeFileSync(process.env.project + "/" + "w", process.env.v)'`;
    const writer = { uses: 'exec', with: { command, vars: { v: '${v}' } } };
    const after = { uses: 'exec', inputs: { reader: 'reader' }, with: { command: 'true' } };
    const own = project({ params: { v: 1 }, stages: { writer, reader, after } }, { w: '1' });
    await own.ran();
    const { stdout, stderr } = await own.start('run', '--set', 'v=2', '--json');
    expect(stderr).toMatch(/reader failed: a file .* changed during the run/);
    expect(JSON.parse(stdout).stages).toMatchObject({ reader: { failed: 1 }, after: { skipped: 1 } });
    await own.ran('--set', 'v=2');
    expect(own.text('out/reader/command.log')).toBe('2');
  });
});
