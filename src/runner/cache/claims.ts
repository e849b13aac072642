import { linkSync, mkdirSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import { sep } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { textIfAny } from '../../base/files/lookups.js';
import { writing } from '../../base/files/replace-file.js';
import { errorCodeOf } from '../../base/input-error.js';
import type { Cache } from './cache.js';
import { isLive, type Lease } from './lease.js';

/** How long a claim may stay empty between its making and its writing. */
const WRITING_MS = 2000;
const RETRY_MS = 50;

/** Which run is doing a task, or writing to an artifacts folder. A claim expires with the lease of the run that made it. */
export class Claims {
  constructor(
    private readonly cache: Cache,
    private readonly lease: Lease,
  ) {
    writing(cache.folder, () => mkdirSync(cache.subfolder('claims'), { recursive: true }));
  }

  /**
   * Gives the way to release the claim, or nothing if a live run has it. A dead run's claim is stepped over and not
   * removed, as two runs that both removed it could each go on to make their own.
   */
  take(key: string): ((isDone: boolean) => void) | undefined {
    const pathOf = (turn: number): string => `${this.cache.subfolder('claims')}${sep}${key}.${turn}`;
    for (let turn = 0; ; turn++) {
      if (this.create(pathOf(turn))) {
        return (isDone) => {
          for (let own = turn; own >= (isDone ? 0 : turn); own--) remove(pathOf(own));
        };
      }
      if (!isAbandoned(this.cache, pathOf(turn))) return undefined;
    }
  }

  /** Waits until no other run has the claim, and holds it during the work. */
  async inTurn<T>(key: string, work: () => T): Promise<T> {
    let release = this.take(key);
    for (; !release; release = this.take(key)) await setTimeout(RETRY_MS);
    try {
      return work();
    } finally {
      release(false);
    }
  }

  private create(path: string): boolean {
    return writing(path, () => {
      try {
        this.linkOrWrite(path);
        return true;
      } catch (error) {
        if (errorCodeOf(error) !== 'EEXIST') throw error;
        // Over NFS, a link whose answer was lost is tried again, and finds itself.
        return textIfAny(path) === this.lease.id;
      }
    });
  }

  /** A link is quicker to make and remove than a file, but not every file system has them. */
  private linkOrWrite(path: string): void {
    try {
      linkSync(this.lease.idFile, path);
    } catch {
      writeFileSync(path, this.lease.id, { flag: 'wx' });
    }
  }
}

/** `rmSync` takes three times as long, which shows in a run of short tasks. */
function remove(path: string): void {
  try {
    unlinkSync(path);
  } catch (error) {
    if (errorCodeOf(error) !== 'ENOENT') throw error;
  }
}

function isAbandoned(cache: Cache, path: string): boolean {
  const holder = textIfAny(path);
  if (holder === '') return Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) > WRITING_MS;
  // A holder that has ended in the meantime has taken its claim with it.
  return !isLive(cache, holder) && textIfAny(path) === holder;
}
