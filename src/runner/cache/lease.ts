import { randomUUID } from 'node:crypto';
import { closeSync, existsSync, openSync, readlinkSync, rmSync, statSync, utimesSync, writeSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, join } from 'node:path';
import { namesIn, textIfAny } from '../../base/files/lookups.js';
import { replaceFile, writing } from '../../base/files/replace-file.js';
import { digest } from '../../base/files/digest.js';
import { plainFormat } from '../../base/files/stored-format.js';
import { errorCodeOf } from '../../base/input-error.js';
import { readIfSound, type Cache } from './cache.js';
import { isHash } from './objects.js';

/** The tasks that one run used, which `cache gc` keeps. */
export interface RunRecord {
  readonly pipeline: string;
  /** A hash of the run's folder, settings and targets. A later run with the same one supersedes this run. */
  readonly variant: string;
  readonly startedAt: number;
  readonly isComplete: boolean;
  readonly keys: readonly string[];
}

interface Holder extends Omit<RunRecord, 'keys' | 'isComplete'> {
  readonly machine: string;
  readonly pid: number;
  /** The start time of the process, which tells it from a later one with the same pid. */
  readonly birth?: string;
}

const holderFormat = plainFormat<Holder>('lease', 1);
const runFormat = plainFormat<RunRecord>('run-record', 1);
const HEARTBEAT_MS = 10_000;
const SILENCE_MS = 120_000;

/** A run's presence in a cache. It lapses by itself when the run's process is gone, so there is never a lock to clear. */
export class Lease {
  readonly id = randomUUID();
  /** Holds the id, for claims to link to. */
  readonly idFile: string;
  private readonly holder: Holder;
  private readonly keys = new Set<string>();
  private readonly journal: number;
  private readonly heartbeat: NodeJS.Timeout;

  constructor(
    private readonly cache: Cache,
    run: Pick<RunRecord, 'pipeline' | 'variant'>,
  ) {
    const [path, journalFile, idFile] = filesOfLease(cache, this.id);
    this.idFile = idFile;
    this.holder = {
      ...run,
      startedAt: Date.now(),
      machine: thisMachine(),
      pid: process.pid,
      birth: birthOf(process.pid),
    };
    replaceFile(path, holderFormat.encode(this.holder));
    replaceFile(idFile, this.id);
    this.journal = writing(path, () => openSync(journalFile, 'a'));
    this.heartbeat = setInterval(() => {
      if (existsSync(path)) utimesSync(path, new Date(), new Date());
    }, HEARTBEAT_MS).unref();
  }

  /** Noted before the task is looked up, so that gc cannot remove what this run has found. */
  use(key: string): void {
    if (this.keys.has(key)) return;
    writing(this.cache.folder, () => writeSync(this.journal, `${key}\n`));
    this.keys.add(key);
  }

  /** Leaves the run's record in the lease's place. Runs that used the same tasks share one. */
  end(isComplete: boolean): void {
    clearInterval(this.heartbeat);
    closeSync(this.journal);
    const { pipeline, variant, startedAt } = this.holder;
    const keys = [...this.keys].sort();
    const record = runFormat.encode({ pipeline, variant, startedAt, isComplete, keys });
    replaceFile(join(this.cache.subfolder('runs'), digest([variant, isComplete, keys].join())), record);
    for (const file of filesOfLease(this.cache, this.id)) rmSync(file, { force: true });
  }
}

/** A run is live while its heartbeat is recent and, if it runs on this machine, its process exists. */
export function isLive(cache: Cache, id: string): boolean {
  const [path] = filesOfLease(cache, id);
  const holder = readIfSound(path, holderFormat);
  if (!holder || Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) > SILENCE_MS) return false;
  if (holder.machine !== thisMachine()) return true;
  try {
    process.kill(holder.pid, 0);
  } catch (error) {
    if (errorCodeOf(error) !== 'EPERM') return false;
  }
  return (birthOf(holder.pid) ?? holder.birth) === holder.birth;
}

export interface KnownRun extends RunRecord {
  readonly isLive: boolean;
  readonly files: readonly string[];
}

/** The runs that are going on, were killed, or have ended. Leases come first, as one that ends becomes a record. */
export function knownRuns(cache: Cache): KnownRun[] {
  const leases = namesOn(cache, 'leases').flatMap((id) => {
    const files = filesOfLease(cache, id);
    const holder = readIfSound(files[0], holderFormat);
    const journal = textIfAny(files[1]);
    return holder
      ? [{ ...holder, isComplete: false, keys: journal.split('\n').filter(Boolean), isLive: isLive(cache, id), files }]
      : [];
  });
  const records = recordFilesOf(cache).flatMap((file) => {
    const record = readRunRecord(file);
    return record ? [{ ...record, isLive: false, files: [file] }] : [];
  });
  return [...leases, ...records];
}

/** Only those with names of our making, as the folder that was given for a cache may be the user's. */
export function damagedRunRecords(cache: Cache): string[] {
  return recordFilesOf(cache).filter((file) => isHash(basename(file)) && !readRunRecord(file));
}

function readRunRecord(file: string): RunRecord | undefined {
  const record = readIfSound(file, runFormat);
  return Array.isArray(record?.keys) && record.keys.every(isHash) ? record : undefined;
}

function recordFilesOf(cache: Cache): string[] {
  return namesOn(cache, 'runs').map((name) => join(cache.subfolder('runs'), name));
}

function namesOn(cache: Cache, subfolder: 'leases' | 'runs'): string[] {
  return namesIn(cache.subfolder(subfolder)).filter((name) => !name.includes('.'));
}

function filesOfLease(cache: Cache, id: string): [holder: string, journal: string, id: string] {
  const path = join(cache.subfolder('leases'), id);
  return [path, `${path}.keys`, `${path}.id`];
}

/** Containers on one host number their processes apart. */
function thisMachine(): string {
  return `${hostname()} ${existsSync('/proc/self/ns/pid') ? readlinkSync('/proc/self/ns/pid') : ''}`;
}

/** The start time, where the system tells it. A process that has died and is not yet reaped has none that matches. */
function birthOf(pid: number): string | undefined {
  const fields = textIfAny(`/proc/${pid}/stat`)
    .replace(/^.*\) /s, '')
    .split(' ');
  return fields[0] === 'Z' ? 'dead' : fields[19];
}
