import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { extract, Header, PackSync, ReadEntry } from 'tar';
import { writeInPieces } from '../../base/files/atomic-write.js';
import { forEachPiece, withOpenFile } from '../../base/files/bytes.js';
import { digest } from '../../base/files/digest.js';
import { writing } from '../../base/files/replace-file.js';
import { describeFileError, STANDARD_INPUT } from '../../base/files/text-file.js';
import { byKey } from '../../base/group.js';
import { errorAt, InputError } from '../../base/input-error.js';
import { Cache, encodeEntry, objectsOf, type Entry } from '../cache/cache.js';
import { hashesIn } from '../cache/contents.js';
import { Lease } from '../cache/lease.js';
import { DamagedObject } from '../cache/objects.js';
import { cachedObjectsOf, type PastRun, type RunResults } from './past-run.js';
import { DamagedHistory, RunHistory, subjectOf } from './run-history.js';

// An archive is a gzipped tar of a cache that holds one run.

/** Nothing else is unpacked. */
const MEMBER = /^v1\/((tasks|objects|past-runs\/objects)\/[\da-f]{2}\/[\da-f]{64}|past-runs\/[\da-f]{64}\/\d+)$/;

/** Gives the number of tasks. */
export function exportRun(run: PastRun, cache: Cache, file: string): number {
  const history = new RunHistory(cache);
  const results = history.resultsOf(run);
  const parts = history.objectsOf(run, results);
  // Reading checks them, as a damaged archive would show only at its import.
  for (const hash of parts) history.textOf(run, hash);
  const entries = entriesOf(run, results, cache);
  const hashes = new Set([
    ...cachedObjectsOf(results),
    ...[...entries.values()].flatMap(objectsOf).map(({ hash }) => hash),
  ]);
  const lost = [...hashes].filter((hash) => !cache.objects.isSound(hash));
  if (lost.length > 0) throw lossOf(run, `${lost.length} of the ${hashes.size} files`);
  const paths = [
    history.pathOf(run),
    ...parts.map((hash) => history.objects.pathOf(hash)),
    ...[...hashes].map((hash) => cache.objects.pathOf(hash)),
  ];
  writeInPieces(file, (write) => {
    const pack = new PackSync({ cwd: cache.folder, gzip: true, portable: true, strict: true, follow: true });
    pack.on('data', write);
    for (const path of paths) pack.add(relative(cache.folder, path));
    for (const [key, entry] of entries)
      pack.add(memberOf(relative(cache.folder, cache.pathOf('tasks', key)), encodeEntry(key, entry)));
    pack.end();
  });
  return entries.size;
}

/** The run joins the history under a new number. `added` counts the tasks that the cache lacked. */
export function importRun(file: string, cache: Cache): { run: PastRun; tasks: number; added: number } {
  const unpacked = join(cache.subfolder(''), `import-${randomUUID()}`);
  writing(cache.folder, () => mkdirSync(unpacked, { recursive: true }));
  try {
    unpack(file, unpacked);
    const source = new Cache(unpacked, { isReadOnly: true });
    return takeRun(soundRunIn(source, file), source, cache);
  } catch (error) {
    throw error instanceof DamagedObject ? errorAt({ file }, 'is damaged') : error;
  } finally {
    rmSync(unpacked, { recursive: true, force: true });
  }
}

/**
 * By key. A record of an earlier release holds no entries, so they come from the cache, but for those whose files show
 * that a later run has replaced them.
 */
function entriesOf(run: PastRun, { tasks, entries, texts, files = [] }: RunResults, cache: Cache): Map<string, Entry> {
  if (entries) return new Map(tasks.map(({ key }, k) => [key, entries[k]]));
  const found = tasks.flatMap(({ id, key }) => {
    const entry = cache.lookUp(key);
    return entry ? { id, key, entry } : [];
  });
  if (found.length < tasks.length) throw lossOf(run, `${tasks.length - found.length} of the ${tasks.length} tasks`);
  const filesByTask = byKey(files, ({ source }) => source);
  const own = found.filter(({ id, entry }) => {
    const hashes = new Set(objectsOf(entry).map(({ hash }) => hash));
    return (filesByTask.get(id) ?? []).every(
      ({ hash, type }) => type === 'folder' || hashes.has(hash) || texts.includes(hash),
    );
  });
  return new Map(own.map(({ key, entry }) => [key, entry]));
}

function lossOf(run: PastRun, what: string): InputError {
  return new InputError(`the cache no longer has ${what} of ${subjectOf(run)}`);
}

function memberOf(path: string, text: string): ReadEntry {
  const content = Buffer.from(text);
  const header = new Header({ path, type: 'File', size: content.length, mode: 0o644, mtime: new Date() });
  return new ReadEntry(header).end(content);
}

function unpack(file: string, cwd: string): void {
  const filter = (path: string, member: object): boolean =>
    MEMBER.test(path) && 'type' in member && member.type === 'File';
  const unpacker = extract({ cwd, sync: true, strict: true, preserveOwner: false, filter });
  const feed = (descriptor: number): void => forEachPiece(descriptor, (piece) => unpacker.write(Buffer.from(piece)));
  try {
    if (file === STANDARD_INPUT) feed(0);
    else withOpenFile(file, 'r', feed);
    unpacker.end();
  } catch (error) {
    const isUnopened = (error as NodeJS.ErrnoException).path === file;
    throw errorAt({ file }, `${isUnopened ? '' : 'cannot be unpacked: '}${describeFileError(error)}`);
  }
}

/** Checks the record, and every name in it, before anything joins the cache. */
function soundRunIn(source: Cache, file: string): { run: PastRun; results: RunResults } {
  const history = new RunHistory(source);
  try {
    const runs = history.list();
    if (runs.length !== 1) throw errorAt({ file }, 'is no archive that "mbqp cache export" of this release wrote');
    return { run: runs[0], results: history.resultsOf(runs[0]) };
  } catch (error) {
    if (!(error instanceof DamagedHistory)) throw error;
    const [record] = history.recordFiles();
    throw errorAt({ file }, error.fault.replace(`${record}:`, 'its record'));
  }
}

function takeRun(
  { run, results }: { run: PastRun; results: RunResults },
  source: Cache,
  cache: Cache,
): ReturnType<typeof importRun> {
  const theirs = new RunHistory(source);
  const ours = new RunHistory(cache);
  const keys = hashesIn(source.subfolder('tasks'));
  const variant = digest(`import ${run.results}`);
  const lease = new Lease(cache, { pipeline: run.pipeline, variant });
  let isComplete = false;
  try {
    for (const key of keys) lease.use(key);
    const lacking = keys.filter((key) => !cache.lookUp(key));
    if (!lacking.every((key) => cache.takeFrom(source, key))) throw new DamagedObject();
    // The cache may have other results under the same keys. They stay, and the run brings its own.
    for (const hash of cachedObjectsOf(results))
      if (!cache.objects.isSound(hash)) cache.objects.takeFrom(source.objects, hash);
    for (const hash of theirs.objectsOf(run, results)) ours.objects.takeFrom(theirs.objects, hash);
    const known = ours.list(run.pipeline);
    const same = known.find((other) => other.startedAt === run.startedAt && other.results === run.results);
    const name = known.some((other) => other.name === run.name) ? undefined : run.name;
    const imported = same ?? ours.add({ ...run, name, variant, lost: undefined, lostFiles: undefined });
    isComplete = true;
    return { run: imported, tasks: keys.length, added: lacking.length };
  } finally {
    lease.end(isComplete);
  }
}
