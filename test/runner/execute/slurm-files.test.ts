import { renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Cache } from '../../../src/runner/cache/cache.js';
import { Batch } from '../../../src/runner/execute/slurm/batch.js';
import { runPack } from '../../../src/runner/execute/slurm/node.js';
import { lookUpAfresh } from '../../../src/runner/execute/slurm/shared-files.js';
import { folderWith } from '../../support/environment.js';

/** A model of an NFS client: these paths, and all below them, count as missing until their folder is opened. */
const remembered = vi.hoisted(() => new Set<string>());
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const isHidden = (path) => [...remembered].some((missing) => `${path}/`.startsWith(`${missing}/`));
  return {
    ...fs,
    existsSync: (path) => !isHidden(path) && fs.existsSync(path),
    statSync: (path, options) => fs.statSync(isHidden(path) ? `${path}.missing` : path, options),
    opendirSync(folder) {
      if (isHidden(folder)) throw new Error('ENOENT');
      for (const missing of remembered) if (dirname(missing) === folder) remembered.delete(missing);
      return fs.opendirSync(folder);
    },
  };
});

vi.mock('node:timers/promises');

const recordWith = (inputs) => ({ kind: 'toy', code: '', options: {}, inputs, labels: {}, tools: {} });

test('a result shows although it, its object and their folders were remembered as missing', () => {
  const cache = new Cache(folderWith());
  const entry = { record: recordWith({}), output: cache.objects.put('made'), files: {}, facts: {}, seconds: 1 };
  cache.writeEntry('abc', entry);
  for (const file of [cache.pathOf('tasks', 'abc'), cache.objects.pathOf(entry.output.hash)])
    for (const path of [file, dirname(file), dirname(dirname(file))]) remembered.add(path);
  expect(cache.lookUp('abc')).toBeUndefined();
  expect(lookUpAfresh(cache, 'abc')).toEqual(entry);
});

test('a node waits for inputs that are late, and only once for those that never come', async () => {
  const cache = new Cache(folderWith());
  const [stale, late] = ['stale', 'late'].map((text) => cache.objects.put(text));
  const never = { hash: 'f'.repeat(64), size: 1 };
  const inputs = [stale, late, never, never, never];
  const pack = inputs.map(({ hash }, n) => ({
    key: String(n),
    job: { cacheFolder: cache.folder, record: recordWith({ [n]: [hash] }) },
  }));
  const batch = Batch.create(cache.subfolder('slurm'), [pack], { clusters: [''], fileMs: 1000 });
  remembered.add(cache.objects.pathOf(stale.hash));
  const aside = join(cache.folder, 'aside');
  renameSync(cache.objects.pathOf(late.hash), aside);
  // Time passes only in the node's pauses, and the late input comes in the first.
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  vi.mocked(sleep).mockImplementation(async (milliseconds) => {
    if (now === 0) renameSync(aside, cache.objects.pathOf(late.hash));
    now += milliseconds;
  });
  const seen = [];
  const execute = async () => seen.push({ isThere: cache.objects.holds(inputs[seen.length]), at: now });
  await runPack(batch, 0, { execute, close: async () => {} });
  expect(seen.map(({ isThere }) => isThere)).toEqual([true, true, false, false, false]);
  expect(seen.slice(2).map(({ at }) => at)).toEqual([1000, 1000, 1000]);
});

test('a batch that an earlier release wrote is read', () => {
  const batch = new Batch(
    folderWith({
      'index.json': '{"format":"mbqp-slurm-batch","version":1,"keys":[["a","b"]]}\n',
      '0.json': '{"format":"mbqp-slurm-pack","version":1,"jobs":[{"uses":"exec"}]}\n',
      'a.ended': '{"format":"mbqp-slurm-ending","version":1}\n',
      'b.ended': '{"format":"mbqp-slurm-ending","version":1,"failure":{"cause":"task","message":"why"}}\n',
    }),
  );
  expect(batch).toMatchObject({ keys: [['a', 'b']], clusters: [''], isUnconfirmed: false, isFinished: true });
  expect(batch.packOf(0).jobs).toEqual([{ uses: 'exec' }]);
  expect(['a', 'b'].map((key) => batch.failureOf(key)?.message)).toEqual([undefined, 'why']);
});
