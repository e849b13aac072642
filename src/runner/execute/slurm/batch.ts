import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { writeAtomically } from '../../../base/files/atomic-write.js';
import { storedFormat } from '../../../base/files/stored-format.js';
import { tailOf } from '../../../base/files/tail.js';
import { readIfSound } from '../../cache/cache.js';
import type { Failure, Job } from '../executor.js';

const indexFormat = storedFormat<{ keys: string[][] }>('slurm-batch', 1);
const packFormat = storedFormat<{ jobs: readonly Job[] }>('slurm-pack', 1);
const endingFormat = storedFormat<{ failure?: Failure }>('slurm-ending', 1);

/**
 * One job array, as a folder in the shared cache. It is written before the array is submitted under the folder's name,
 * so that a later runner finds the jobs whenever this one is killed.
 */
export class Batch {
  private knownKeys: string[][] | undefined;

  constructor(readonly folder: string) {}

  /** Each element of the array does the jobs of one pack in turn. */
  static create(subfolder: string, packs: readonly (readonly { key: string; job: Job }[])[]): Batch {
    const batch = new Batch(join(subfolder, `mbqp-${randomUUID().slice(0, 13)}`));
    writeAtomically(batch.script, '#!/bin/sh\nexec "$@"\n');
    packs.forEach((pack, element) =>
      writeAtomically(batch.pathOf(`${element}.json`), packFormat.encode({ jobs: pack.map(({ job }) => job) })),
    );
    writeAtomically(
      batch.pathOf('index.json'),
      indexFormat.encode({ keys: packs.map((pack) => pack.map(({ key }) => key)) }),
    );
    return batch;
  }

  static allIn(subfolder: string): Batch[] {
    return existsSync(subfolder)
      ? readdirSync(subfolder)
          .filter((name) => name.startsWith('mbqp-'))
          .map((name) => new Batch(join(subfolder, name)))
      : [];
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
    return (this.knownKeys ??= readIfSound(this.pathOf('index.json'), indexFormat)?.keys) ?? [];
  }

  /** Since anything in it last changed. */
  get idleMs(): number {
    return Date.now() - (statSync(this.folder, { throwIfNoEntry: false })?.mtimeMs ?? 0);
  }

  jobsOf(element: number): readonly Job[] {
    const pack = readIfSound(this.pathOf(`${element}.json`), packFormat);
    if (!pack)
      throw new Error(`${this.folder} cannot be read here; the cache must be on a file system that the nodes share`);
    return pack.jobs;
  }

  logOf(element: number): string {
    return tailOf(this.pathOf(`${element}.log`)).join('\n');
  }

  noteEnding(key: string, failure?: Failure): void {
    writeAtomically(this.pathOf(`${key}.ended`), endingFormat.encode({ failure }));
  }

  /** One look at the folder tells of all its tasks. */
  endedKeys(): Set<string> {
    return new Set(
      existsSync(this.folder) ? readdirSync(this.folder).flatMap((name) => /^(\w+)\.ended$/.exec(name)?.[1] ?? []) : [],
    );
  }

  failureOf(key: string): Failure | undefined {
    return readIfSound(this.pathOf(`${key}.ended`), endingFormat)?.failure;
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private pathOf(name: string): string {
    return join(this.folder, name);
  }
}
