import { randomUUID } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { writeAtomically } from '../../../base/files/atomic-write.js';
import { tailOf } from '../../../base/files/bytes.js';
import { namesIn } from '../../../base/files/lookups.js';
import { storedFormat } from '../../../base/files/stored-format.js';
import { readIfSound } from '../../cache/cache.js';
import type { Failure } from '../../plan/results.js';
import type { Job } from '../executor.js';
import { isOneCluster, requestedClusters } from './clusters.js';

/** Earlier releases wrote only the keys. */
interface Index {
  readonly keys: readonly (readonly string[])[];
  readonly clusters?: readonly string[];
  readonly isUnconfirmed?: boolean;
}

/** Earlier releases wrote only the jobs. */
export interface Pack {
  readonly jobs: readonly Job[];
  /** How long the node waits for inputs to show. */
  readonly fileMs?: number;
}

/** A folder that has not changed for this long, and has no job in the queue, is of no use to any runner. */
const ABANDONED_MS = 3_600_000;

const indexFormat = storedFormat<Index>('slurm-batch', 1);
const packFormat = storedFormat<Pack>('slurm-pack', 1);
const endingFormat = storedFormat<{ failure?: Failure }>('slurm-ending', 1);

/**
 * One job array, as a folder in the shared cache. It is written before the array is submitted under the folder's name,
 * so that a later runner finds the jobs whenever this one is killed.
 */
export class Batch {
  private knownIndex: Index | undefined;

  constructor(readonly folder: string) {}

  /** Each element of the array does the jobs of one pack in turn. */
  static create(
    subfolder: string,
    packs: readonly (readonly { key: string; job: Job }[])[],
    { clusters, fileMs }: { clusters: readonly string[]; fileMs: number },
  ): Batch {
    const batch = new Batch(join(subfolder, `mbqp-${randomUUID().slice(0, 13)}`));
    writeAtomically(batch.script, '#!/bin/sh\nexec "$@"\n');
    packs.forEach((pack, element) =>
      writeAtomically(batch.pathOf(`${element}.json`), packFormat.encode({ jobs: pack.map(({ job }) => job), fileMs })),
    );
    batch.writeIndex({ keys: packs.map((pack) => pack.map(({ key }) => key)), clusters, isUnconfirmed: true });
    return batch;
  }

  static allIn(subfolder: string): Batch[] {
    const names = namesIn(subfolder).filter((name) => name.startsWith('mbqp-'));
    return names.map((name) => new Batch(join(subfolder, name)));
  }

  get name(): string {
    return basename(this.folder);
  }

  get script(): string {
    return this.pathOf('job.sh');
  }

  get logPattern(): string {
    return join(this.folder.replaceAll('%', '%%'), '%a.log');
  }

  /** By element. */
  get keys(): readonly (readonly string[])[] {
    return this.index.keys;
  }

  /** Where the array is, or may be. */
  get clusters(): readonly string[] {
    return this.index.clusters ?? requestedClusters();
  }

  /** Whether it is still unknown if Slurm took the array. */
  get isUnconfirmed(): boolean {
    return this.index.isUnconfirmed ?? false;
  }

  /** Whether Slurm took the array, and it is known on which cluster. */
  get isLocated(): boolean {
    return !this.isUnconfirmed && isOneCluster(this.clusters);
  }

  /** Since anything in it last changed. */
  get idleMs(): number {
    return Date.now() - (statSync(this.folder, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  }

  get isAbandoned(): boolean {
    return this.idleMs > ABANDONED_MS;
  }

  /** Whether every task has left its ending. */
  get isFinished(): boolean {
    return this.endedKeys().size === this.keys.flat().length;
  }

  /** Notes that Slurm took the array, and on which cluster if that is known. */
  confirm(cluster?: string): void {
    this.writeIndex({ keys: this.keys, clusters: cluster === undefined ? this.clusters : [cluster] });
  }

  packOf(element: number): Pack {
    const pack = readIfSound(this.pathOf(`${element}.json`), packFormat);
    if (!pack)
      throw new Error(`${this.folder} cannot be read here; the cache must be on a file system that the nodes share`);
    return pack;
  }

  logOf(element: number): string {
    return tailOf(this.pathOf(`${element}.log`)).join('\n');
  }

  noteEnding(key: string, failure?: Failure): void {
    writeAtomically(this.pathOf(`${key}.ended`), endingFormat.encode({ failure }));
  }

  /** One listing tells of all its tasks. Unlike a look at each name, it leaves NFS no missing file to remember. */
  endedKeys(): Set<string> {
    return new Set(namesIn(this.folder).flatMap((name) => /^(\w+)\.ended$/.exec(name)?.[1] ?? []));
  }

  failureOf(key: string): Failure | undefined {
    return readIfSound(this.pathOf(`${key}.ended`), endingFormat)?.failure;
  }

  /** A job that starts after this finds no pack, and does nothing. */
  remove(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private get index(): Index {
    return (this.knownIndex ??= readIfSound(this.pathOf('index.json'), indexFormat)) ?? { keys: [] };
  }

  private writeIndex(index: Index): void {
    this.knownIndex = index;
    writeAtomically(this.pathOf('index.json'), indexFormat.encode(index));
  }

  private pathOf(name: string): string {
    return join(this.folder, name);
  }
}
