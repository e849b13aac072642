import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { folderWith, mbqp, mbqpJson } from '../support/environment.js';
import { project } from '../support/projects.js';

const instances = { uses: 'generate', with: { family: 'cbqp', variables: 5, test: 1 } };
const TOKEN = 'tiger-4711-lily';

/** The same options on each way that a command is started: from the runner, from a worker, and as a solver. */
function onEveryPath(options, env) {
  const stages = {
    instances,
    light: { uses: 'exec', with: options },
    heavy: { uses: 'exec', with: { ...options, files: 'large.bin' } },
    solver: { uses: 'external', inputs: { instance: 'instances' }, with: { name: 'mine', ...options } },
  };
  const own = project({ stages }, { 'large.bin': Buffer.alloc(2 << 20) }, env);
  const logs = (name = 'command.log') =>
    ['light', 'heavy', 'solver/cbqp-test-001'].map((task) => own.text(`out/${task}/${name}`));
  return { ...own, logs };
}

function filesWith(text, folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((file) => (file.endsWith('.gz') ? gunzipSync(readFileSync(file)) : readFileSync(file)).includes(text));
}

test('a command inherits only the stated variables, and is told of one that it misses', async () => {
  const env = { MODE: 'fast', LC_ALL: 'POSIX', LANG: 'de_DE', BASH_ENV: '/no/such/file', HOME: '/home/me' };
  const own = onEveryPath({ command: 'echo "[$MODE]"; env | cat', version: 'test -z "$MODE"; echo 1' }, env);
  const { stdout } = await own.start('run');
  expect(stdout).toContain('the command does not get $MODE, unless "env" or "secrets" names it');
  for (const log of own.logs()) {
    expect(log.split('\n')).toEqual(expect.arrayContaining(['[]', 'HOME=/home/me', 'LANG=C.UTF-8']));
    expect(log).not.toMatch(/MODE|LC_ALL|BASH_ENV|VITEST/);
  }
});

test('a path that a command or its script would find unset is refused before anything runs', async () => {
  const run = (options) => {
    const stages = { list: { uses: 'exec', with: options } };
    return project({ stages }, { 'list.sh': 'cd "${WORK}"\nls\n' }, { WORK: folderWith({ 'a.txt': '' }) }).start('run');
  };
  for (const options of [{ command: 'ls $WORK/*' }, { command: 'sh list.sh', files: 'list.sh' }]) {
    expect(await run(options)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('the path in $WORK') });
    expect((await run({ ...options, env: 'WORK' })).exitCode).toBe(0);
  }
  expect((await run({ command: 'ls $${WORK:-.}' })).exitCode).toBe(0);
});

describe('env', () => {
  test('passes variables on and keys them, where unset is not empty', async () => {
    const own = onEveryPath({ command: 'printenv MODE || echo unset', env: 'MODE' });
    for (const [MODE, printed] of [
      [undefined, 'unset'],
      ['', ''],
      [`it's "$a"`, `it's "$a"`],
    ]) {
      own.options.env.MODE = MODE;
      expect(await own.ran()).toMatchObject({ light: 1, heavy: 1, solver: 1 });
      expect(own.logs()).toEqual(Array(3).fill(`${printed}\n`));
    }
    own.options.env.MODE = '';
    expect(await own.ran()).toMatchObject({ light: 0, heavy: 0, solver: 0 });
    own.options.env.MODE = 'b';
    expect((await own.start('why', 'light')).stdout).toContain('env changed from {"MODE":""} to {"MODE":"b"}');
  });

  test("keeps the project's place out of the key, and keys the file that a value names", async () => {
    const stage = { uses: 'exec', with: { command: 'cat "$TABLE"', env: 'TABLE', version: 'pwd' } };
    const own = project({ stages: { it: stage } }, { table: '1' });
    const cwd = folderWith();
    const ranIn = async (folder) =>
      (await mbqpJson(['run', 'p.yaml'], { cwd: folder, env: { TABLE: `${folder}/table` } })).stages.it.ran;
    await ranIn(own.cwd);
    cpSync(own.cwd, cwd, { recursive: true });
    expect(await ranIn(cwd)).toBe(0);
    writeFileSync(`${cwd}/table`, '2');
    expect([await ranIn(cwd), readFileSync(`${cwd}/artifacts/p/it/command.log`, 'utf8')]).toEqual([1, '2']);
  });

  test.each([
    [{ env: 'A=1' }, '"A=…" is no name for an environment variable'],
    [{ env: 'A', secrets: 'A' }, '"A" is in both "env" and "secrets"'],
    [{ vars: { A: 1 }, env: ['A'] }, '"A" is in both "vars" and "env"'],
  ])('refuses %j', async (options, cause) => {
    const own = project({ stages: { it: { uses: 'exec', with: { command: 'true', ...options } } } });
    expect(await own.start('run')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(cause) });
  });
});

describe('a secret', () => {
  const secrets = 'TOKEN';

  test('reaches the command, and neither its key nor any file', async () => {
    const command = 'echo "with $TOKEN"; printf %s "$TOKEN" | wc -c | tr -d " "';
    const own = onEveryPath({ command, secrets, version: 'echo "1.0 for $TOKEN"' }, { TOKEN });
    await own.ran();
    expect(own.logs()).toEqual(Array(3).fill(`with ${'*'.repeat(TOKEN.length)}\n${TOKEN.length}\n`));
    expect((await mbqp(['cache', 'export', 'p.yaml', '--out', 'run.tar.gz'], own.options)).exitCode).toBe(0);
    expect(filesWith(TOKEN, own.cwd)).toEqual([]);
    own.options.env.TOKEN = 'another token';
    expect(await own.ran()).toMatchObject({ light: 0, heavy: 0, solver: 0 });
  });

  test.each([
    ['a failure', { command: 'printf "%295s%s\\n" x "$TOKEN"; exit 1' }, /exited with code 1/],
    ['metrics', { command: 'printf "a\\n$TOKEN" > m', metrics: 'm' }, /"m" holds the value of the secret TOKEN/],
  ])('is not in %s', async (_, options, cause) => {
    const own = onEveryPath({ ...options, secrets }, { TOKEN });
    const { stdout, stderr } = await own.start('run');
    for (const log of own.logs('failure.log')) expect(log).toMatch(cause);
    expect([filesWith('tiger', own.cwd), (stdout + stderr).includes('tiger')]).toEqual([[], false]);
  });

  test('fails a task that leaves it in an output, wherever in a large file', async () => {
    const command = 'mkdir d; { head -c 1048570 /dev/zero; echo "$TOKEN"; } > d/a';
    const own = project({ stages: { it: { uses: 'exec', with: { command, outputs: 'd', secrets } } } }, {}, { TOKEN });
    expect((await own.start('run')).stderr).toContain('"d/a" holds the value of the secret TOKEN');
    expect(filesWith(TOKEN, own.cwd)).toEqual([]);
  });

  test('must be set for a task that runs, and not for one that is cached', async () => {
    const own = project({
      stages: { it: { uses: 'exec', with: { command: ['test', '{{TOKEN}}', '=', 'a'], secrets } } },
    });
    expect((await own.start('run')).stderr).toContain('TOKEN of "secrets" is not set');
    await mbqpJson(['run', 'p.yaml'], { cwd: own.cwd, env: { TOKEN: 'a' } });
    expect(await own.ran()).toEqual({ it: 0 });
  });
});
