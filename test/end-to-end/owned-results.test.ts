import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { create } from 'tar';
import { describe, expect, test } from 'vitest';
import { digest } from '../../src/base/files/digest.js';
import { mbqp, mbqpJson } from '../support/environment.js';
import { project } from '../support/projects.js';

/** Its first stage never gives the same result twice. The clock of gc is ahead, as gc spares what is new. */
function drawing() {
  const own = project(
    {
      params: { tail: 'a' },
      stages: {
        draw: { uses: 'exec', with: { command: 'od -An -N8 -tx8 /dev/urandom > n', outputs: 'n' } },
        copy: {
          uses: 'exec',
          inputs: { draw: 'draw' },
          with: { command: 'cat inputs/draw/n > n; echo $tail >> n', outputs: 'n', 'vars.tail': '${tail}' },
        },
      },
    },
    { 'later.cjs': 'const { now } = Date; Date.now = () => now() + 86400e3;' },
  );
  const ask = (...args) => mbqpJson(args, own.options);
  return {
    ...own,
    ask,
    tell: (...args) => mbqp(args, own.options),
    drawn: () => own.text('out/draw/n'),
    gc: (...more) =>
      mbqpJson(['cache', 'gc', ...more], { cwd: own.cwd, env: { NODE_OPTIONS: '--require ./later.cjs' } }),
    async restored(run) {
      await ask('restore', 'p', run, '--artifacts-dir', 'back');
      return own.text('back/draw/n');
    },
  };
}

describe('a run owns its results', () => {
  test('if it has a name, whatever is forced, damaged or collected later', async () => {
    const own = drawing();
    await own.ran('--name', 'kept');
    const [first, traced] = [own.drawn(), await own.json('trace', 'copy')];
    await own.ran('--force', 'draw');
    rmSync(own.cached('objects').find((file) => readFileSync(file, 'utf8') === own.drawn()));
    await own.cache('verify');
    await own.ran();
    await own.gc('--keep', '0');
    expect(await own.restored('kept')).toBe(first);
    expect(await own.ask('trace', 'p.yaml', 'copy', '--artifacts-dir', 'back')).toEqual(traced);
  });

  test('while gc keeps it as one of the latest, and no longer', async () => {
    const own = drawing();
    await own.ran('--set', 'tail=b');
    const first = own.drawn();
    await own.ran('--force', 'draw');
    const second = own.drawn();
    await own.ran('--force', 'draw');
    await own.gc('--keep', '2');
    expect(await own.restored('2')).toBe(second);
    await own.gc();
    expect(await own.restored('1')).toBe(first);
    await expect(own.restored('2')).rejects.toThrow('the cache no longer has');
  });

  test('in its archive, and in a cache that has other results under its keys', async () => {
    const [theirs, empty, busy] = [drawing(), drawing(), drawing()];
    await theirs.ran('--name', 'theirs');
    const first = theirs.drawn();
    await theirs.ran('--force', 'draw');
    await theirs.ask('cache', 'export', 'p', 'theirs', '--out', busy.path('a.tar.gz'));
    await busy.ran();
    const busys = busy.drawn();
    await busy.ask('cache', 'import', 'a.tar.gz');
    await busy.gc();
    expect([await busy.restored('theirs'), await busy.ran(), busy.drawn()]).toEqual([
      first,
      { draw: 0, copy: 0 },
      busys,
    ]);
    await busy.ask('cache', 'export', 'p', 'theirs', '--out', empty.path('a.tar.gz'));
    await empty.ask('cache', 'import', 'a.tar.gz');
    expect([await empty.ran(), empty.drawn()]).toEqual([{ draw: 0, copy: 0 }, first]);
  });
});

describe('verify', () => {
  const starting = (own, start) => own.cached('').find((file) => readFileSync(file, 'utf8').startsWith(start));
  const record = (own) => own.cached('past-runs').find((file) => basename(file) === '1');
  const format = (name) => (own) => starting(own, `{"format":"mbqp-${name}"`);
  const spoil = (file) => appendFileSync(file, '!');
  const edit = (file) => writeFileSync(file, readFileSync(file, 'utf8').replace('"ran":1', '"ran":7'));

  test.each([
    ['a record that is garbage', record, spoil, false],
    ['a record with another figure', record, edit, false],
    ['a record that is empty', record, (file) => writeFileSync(file, ''), false],
    ['a spec that is damaged', format('past-run-spec'), spoil, true],
    ['results that are gone', format('past-run-results'), rmSync, false],
    ['a table that is damaged', (own) => starting(own, 'taskSeconds'), spoil, false],
    ["a named run's file that is gone", (own) => starting(own, own.drawn()), rmSync, false],
    ["a damaged list of a run's keys", format('run-record'), spoil, true],
    ['a damaged list of the last keys', format('history'), spoil, true],
  ])('finds %s once, and leaves every command working', async (_, find, harm, isRestorable) => {
    const own = drawing();
    await own.ran('--name', 'one');
    harm(find(own));
    expect((await own.cache('verify')).exitCode).toBe(1);
    expect(await own.cache('verify')).toMatchObject({ exitCode: 0, faults: [] });
    await Promise.all([own.gc(), own.ask('runs')]);
    expect((await own.tell('restore', 'p', '1')).exitCode).toBe(isRestorable ? 0 : 2);
    expect(await own.json('run', '--name', 'two', '--force', 'draw')).toMatchObject({ run: 2 });
    await own.ask('diff', 'p', '2');
  });

  test('leaves alone a record that a later release wrote', async () => {
    const own = drawing();
    await own.ran();
    writeFileSync(record(own), readFileSync(record(own), 'utf8').replace('"version":1', '"version":99'));
    expect((await own.tell('cache', 'verify')).stderr).toContain('Upgrade mbqp');
    expect(record(own)).toBeDefined();
  });
});

describe('a name that leads elsewhere', () => {
  const write = (own, path, text) => writeFileSync(own.path(path), text);
  const ofResults = (from, to) => (run, own) => {
    const pathOf = (hash) => `cache/v1/past-runs/objects/${hash.slice(0, 2)}/${hash}`;
    const text = own.text(pathOf(run.results)).replaceAll(from, to);
    mkdirSync(dirname(own.path(pathOf(digest(text)))), { recursive: true });
    write(own, pathOf(digest(text)), text);
    return { ...run, results: digest(text) };
  };

  test.each([
    ['a pipeline', (run) => ({ ...run, pipeline: '../up' })],
    ['a run', (run) => ({ ...run, name: 'two\nlines' })],
    ['an object', (run) => ({ ...run, spec: '../../../../p.yaml' })],
    ['a published file', ofResults('"draw/n"', '"../../n"')],
    ['the manifest', ofResults('"draw/n"', '".published.json"')],
    ["a task's file", ofResults('"files":{"n"', '"files":{"../../n"')],
  ])('is refused for %s, in an archive and in a cache', async (_, change) => {
    const own = drawing();
    await own.ran();
    const file = own.cached('past-runs').find((each) => basename(each) === '1');
    const { check, ...before } = JSON.parse(readFileSync(file, 'utf8'));
    const run = change(before, own);
    rmSync(file);
    const folder = join(dirname(dirname(file)), digest(run.pipeline));
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, '1'), JSON.stringify(run));
    const members = own.cached('').map((each) => relative(own.path('cache'), each));
    await create({ file: own.path('a.tar.gz'), cwd: own.path('cache'), gzip: true }, members);
    expect(await own.tell('cache', 'import', 'a.tar.gz', '--cache-dir', 'other')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(/^a\.tar\.gz: /),
    });
    expect((await own.tell('restore', run.pipeline, '1')).exitCode).toBe(2);
    expect(['other/v1/tasks', 'artifacts', 'up', 'n'].filter((name) => existsSync(own.path(name)))).toEqual([]);
  });
});
