import fc from 'fast-check';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { digest } from '../../src/base/files/digest.js';
import { InputError } from '../../src/base/input-error.js';
import { Cache } from '../../src/runner/cache/cache.js';
import { Claims } from '../../src/runner/cache/claims.js';
import { Lease } from '../../src/runner/cache/lease.js';
import { ObjectStore } from '../../src/runner/cache/objects.js';
import { ArtifactsFolder } from '../../src/runner/publish/artifacts-folder.js';
import { folderWith, mbqpJson, needShell } from '../support/environment.js';
import { project } from '../support/projects.js';

/** A text of null stands for an object that the cache has lost. */
function publish(folder, texts) {
  const files = Object.entries(texts).map(([name, text]) => ({ name, hash: digest(text ?? 'lost'), source: 'a' }));
  const known = new Map(Object.values(texts).flatMap((text) => (text === null ? [] : [[digest(text), text]])));
  return new ArtifactsFolder(folder).publish({ files, texts: known, tasks: [] }, new ObjectStore(folderWith(), true));
}

function contentsOf(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => !name.startsWith('.publish'));
  const files = names.filter((name) => lstatSync(join(folder, name)).isFile());
  return Object.fromEntries(
    files.map((name) => [name.replaceAll('\\', '/'), readFileSync(join(folder, name), 'utf8')]),
  );
}

test('a run waits while another publishes to its folder', async () => {
  const [cache, folder] = [new Cache(folderWith()), new ArtifactsFolder(folderWith())];
  const leases = ['one', 'two'].map((variant) => new Lease(cache, { pipeline: 'p', variant }));
  const start = (turn, meanwhile = () => {}) => {
    const hash = digest(String(turn));
    const texts = { get: () => (meanwhile(), String(turn)) };
    const publication = { files: [{ name: 'a', hash, source: 'a' }], texts, tasks: [] };
    return folder.publishInTurn(new Claims(cache, leases[turn]), publication, cache.objects);
  };
  let second;
  // The second run comes when the first is about to write its file.
  await start(0, () => (second = start(1)));
  expect(await second).toEqual([]);
  expect(contentsOf(folder.path)).toEqual({ a: '1' });
  for (const lease of leases) lease.end(true);
});

test('whatever runs and the user do in turn, the folder shows the run or is unchanged, and no text of theirs is lost', () => {
  const name = fc.constantFrom('a', 'b', 'a/b', 'a/c', 'a/b/c', 'b/c');
  const isNested = (names) => names.some((one) => names.some((other) => other.startsWith(`${one}/`)));
  const run = fc.dictionary(name, fc.constantFrom('1', '2')).filter((files) => !isNested(Object.keys(files)));
  const property = fc.property(fc.array(fc.oneof(run, name), { maxLength: 10, size: 'max' }), (steps) => {
    const folder = folderWith();
    const theirs = (contents) => Object.values(contents).filter((text) => text.startsWith('mine'));
    for (const [turn, step] of steps.entries()) {
      const before = contentsOf(folder);
      if (typeof step === 'string') {
        if (isNested([step, ...Object.keys(before)])) continue;
        mkdirSync(dirname(join(folder, step)), { recursive: true });
        writeFileSync(join(folder, step), `mine ${turn}`);
        // A file's time may not move within one tick of the clock.
        utimesSync(join(folder, step), turn, turn);
        continue;
      }
      try {
        publish(folder, step);
      } catch (error) {
        expect([error.message, contentsOf(folder)]).toEqual([expect.stringContaining('is in the way'), before]);
        expect(theirs(before)).not.toEqual([]);
        continue;
      }
      const after = contentsOf(folder);
      expect(theirs(after).sort()).toEqual(theirs(before).sort());
      expect(Object.fromEntries(Object.entries(after).filter(([, text]) => !text.startsWith('mine')))).toEqual({
        ...step,
      });
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('an edited copy is kept beside the new one, each time', () => {
  const folder = folderWith();
  publish(folder, { 'a/t.csv': '1' });
  for (const text of ['first', 'second']) {
    writeFileSync(join(folder, 'a/t.csv'), text);
    expect(publish(folder, { 'a/t.csv': `after the ${text}` })).toHaveLength(1);
  }
  expect(contentsOf(folder)).toEqual({
    'a/t.csv': 'after the second',
    'a/t.edited.csv': 'first',
    'a/t.edited~2.csv': 'second',
  });
});

test("a user's file that happens to equal a result stays the user's", () => {
  const folder = folderWith({ 'a/data': '1' });
  publish(folder, { 'a/data': '1' });
  publish(folder, {});
  expect(contentsOf(folder)).toEqual({ 'a/data': '1' });
});

test('what a run wrote before it broke off is known for its own', () => {
  const folder = folderWith();
  expect(() => publish(folder, { a: '1', b: '1', c: null })).toThrow('damaged or missing');
  expect(publish(folder, { a: '2' })).toEqual([]);
  expect(contentsOf(folder)).toEqual({ a: '2' });
});

test('no link is followed, to write or to remove', () => {
  needShell();
  const [folder, outside] = [folderWith(), folderWith({ x: '1' })];
  publish(folder, { 'a/x': '1', b: '1' });
  for (const name of ['a', 'b']) rmSync(join(folder, name), { recursive: true });
  symlinkSync(outside, join(folder, 'a'));
  symlinkSync(join(outside, 'x'), join(folder, 'b'));
  expect(() => publish(folder, { 'a/x': '2' })).toThrow(InputError);
  publish(folder, { b: '2' });
  expect(contentsOf(outside)).toEqual({ x: '1' });
});

test('a manifest cannot have a file outside the folder removed', () => {
  const files = [{ name: '../x', hash: digest('1'), source: 'a', modified: 0 }];
  const root = folderWith({
    x: '1',
    'out/.published.json': JSON.stringify({ format: 'mbqp-artifacts', version: 1, files, tasks: [] }),
  });
  publish(join(root, 'out'), {});
  expect(existsSync(join(root, 'x'))).toBe(true);
});

test('a copy that was made private stays so', () => {
  needShell();
  const folder = folderWith();
  publish(folder, { model: '1' });
  chmodSync(join(folder, 'model'), 0o600);
  publish(folder, { model: '2' });
  expect(statSync(join(folder, 'model')).mode & 0o777).toBe(0o600);
});

describe('a run', () => {
  const making = (...outputs) => ({
    uses: 'exec',
    with: { command: outputs.map((name) => `echo ${name} > ${name}`).join('; '), outputs },
  });

  test('that cannot publish is on record, and can be restored elsewhere', async () => {
    const own = project({ stages: { a: making('x') } }, { 'out/a/x': 'mine' });
    expect(await own.start('run')).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(/a.x: is in the way/) });
    expect(contentsOf(own.path('out'))).toEqual({ 'a/x': 'mine' });
    await mbqpJson(['restore', 'p', '1', '--artifacts-dir', 'other'], own.options);
    expect(own.text('other/a/x')).toBe('x\n');
  });

  test("keeps outputs that have the names of the runner's own files", async () => {
    const own = project({ stages: { a: making('tasks.csv', 'failure.log') } });
    await own.ran();
    expect(contentsOf(own.path('out'))).toEqual({
      'a/tasks.csv': 'tasks.csv\n',
      'a/failure.log': 'failure.log\n',
      'a/tasks~2.csv': expect.stringContaining('taskSeconds'),
    });
  });

  test('publishes instances and stages that are named like its tables', async () => {
    const problem = 'min\n x\nst\n x + y >= 1\nbin\n x y\nend';
    const stages = {
      read: { uses: 'import', with: { files: 'in' } },
      'summary.csv': { uses: 'baseline', inputs: { instance: 'read' }, with: { method: 'search' } },
      results: { uses: 'evaluate', inputs: { runs: 'summary.csv' } },
    };
    const own = project({ stages }, { 'in/tasks.csv.lp': problem, 'in/b.lp': problem });
    await own.ran();
    expect(Object.keys(contentsOf(own.path('out')))).toEqual(
      expect.arrayContaining(['summary~2.csv', 'summary.csv/tasks~2.csv', 'summary.csv/tasks.csv/best.sol']),
    );
  });

  test("does not write a failure's log over a user's file", async () => {
    const own = project(
      { stages: { a: { uses: 'exec', with: { command: 'false' } } } },
      { 'out/a/failure.log': 'mine' },
    );
    await own.start('run');
    expect(own.text('out/a/failure.log')).toBe('mine');
  });
});
