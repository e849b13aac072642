import { randomUUID } from 'node:crypto';
import {
  copyFileSync,
  createReadStream,
  existsSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { copyFile, mkdir, rm } from 'node:fs/promises';
import { dirname, sep } from 'node:path';
import { inUsersWords, placeAtomically } from '../../base/files/replace-file.js';
import { digest, digestFile, digestStream } from '../../base/files/digest.js';
import { renameWithRetries } from '../../base/files/rename.js';
import type { StoredFormat } from '../../base/files/stored-format.js';
import { errorCodeOf } from '../../base/input-error.js';

export interface StoredObject {
  readonly hash: string;
  readonly size: number;
}

export function isHash(value: unknown): value is string {
  return typeof value === 'string' && /^[\da-f]{64}$/.test(value);
}

/** Up to this size a file goes through memory, which reads it only once. */
const SMALL = 1 << 20;

/** Thrown once the object is removed, so that looking its task up again is a miss. */
export class DamagedObject extends Error {
  override readonly name = 'DamagedObject';
}

/** Files by the hash of their content. What is read is checked, and what is handed out is a copy. */
export class ObjectStore {
  constructor(
    readonly folder: string,
    private readonly isReadOnly: boolean,
    /** Read for an object that is not here. */
    private readonly fallbacks: readonly ObjectStore[] = [],
  ) {}

  put(content: string | Uint8Array): StoredObject {
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    const object = { hash: digest(bytes), size: bytes.length };
    if (!this.renew(object.hash, bytes)) this.place(object.hash, (aside) => writeFileSync(aside, bytes));
    return object;
  }

  /** A large file is read and copied in the background, as the thread may be the runner's own. */
  async putFile(file: string, size: number): Promise<StoredObject> {
    if (size <= SMALL) return this.put(readFileSync(file));
    const hash = await digestStream(createReadStream(file, { highWaterMark: SMALL }));
    const copy = `${this.pathOf(hash)}.${randomUUID()}.partial`;
    try {
      await mkdir(dirname(copy), { recursive: true });
      await copyFile(file, copy);
      this.place(hash, (aside) => renameWithRetries(copy, aside));
      return { hash, size };
    } catch (error) {
      await rm(copy, { force: true });
      throw inUsersWords(this.pathOf(hash), error);
    }
  }

  takeFrom(other: ObjectStore, hash: string): void {
    this.place(hash, (aside) => other.copyTo(hash, aside));
  }

  get(hash: string): Buffer {
    const store = this.storeOf(hash);
    const bytes = store.unlessMissing(hash, (path) => readFileSync(path));
    if (digest(bytes) !== hash) throw store.discard(hash);
    return bytes;
  }

  read<T>(hash: string, format: StoredFormat<T>): T {
    return format.decode(this.get(hash).toString(), `the cached object ${hash}`);
  }

  copyTo(hash: string, file: string): void {
    const store = this.storeOf(hash);
    if (store.unlessMissing(hash, (path) => statSync(path).size) <= SMALL) return writeFileSync(file, store.get(hash));
    if (store.unlessMissing(hash, digestFile) !== hash) throw store.discard(hash);
    copyFileSync(store.pathOf(hash), file);
  }

  /** `seal` sets an object's mtime to a whole second. A later write changes that, and only then is it hashed. */
  holds({ hash, size }: StoredObject): boolean {
    const path = this.pathOf(hash);
    const found = statSync(path, { throwIfNoEntry: false });
    if (found?.size !== size) return false;
    if (found.mtimeMs % 1000 === 0) return true;
    try {
      if (digestFile(path) !== hash) return false;
      if (!this.isReadOnly && found.uid === (process.getuid?.() ?? found.uid)) seal(path);
      return true;
    } catch {
      return false;
    }
  }

  /** Reads every byte. */
  isSound(hash: string): boolean {
    const store = this.storeOf(hash);
    return store.has(hash) && digestFile(store.pathOf(hash)) === hash;
  }

  has(hash: string): boolean {
    return existsSync(this.pathOf(hash));
  }

  pathOf(hash: string): string {
    return [this.folder, hash.slice(0, 2), hash].join(sep);
  }

  /** Seals a sound copy anew, which tells gc that it is in use. Replacing it would wait for the disk. */
  private renew(hash: string, bytes: Uint8Array): boolean {
    const path = this.pathOf(hash);
    try {
      if (bytes.length > SMALL || !existsSync(path) || !readFileSync(path).equals(bytes)) return false;
      seal(path);
      return true;
    } catch {
      return false;
    }
  }

  /** Written even if it is there, which mends a damaged copy and tells gc that it is in use. */
  private place(hash: string, write: (aside: string) => void): void {
    placeAtomically(this.pathOf(hash), (aside) => {
      write(aside);
      seal(aside);
    });
  }

  private storeOf(hash: string): ObjectStore {
    return this.fallbacks.find((other) => !this.has(hash) && other.has(hash)) ?? this;
  }

  private unlessMissing<T>(hash: string, read: (path: string) => T): T {
    try {
      return read(this.pathOf(hash));
    } catch (error) {
      const code = errorCodeOf(error);
      // In another user's cache, a file that we may not read counts as missing.
      throw code === 'ENOENT' || (code === 'EACCES' && this.isReadOnly) ? this.discard(hash) : error;
    }
  }

  private discard(hash: string): DamagedObject {
    if (!this.isReadOnly) rmSync(this.pathOf(hash), { force: true });
    return new DamagedObject(`${this.pathOf(hash)} was damaged or missing`);
  }
}

function seal(file: string): void {
  const seconds = Math.floor(Date.now() / 1000);
  utimesSync(file, seconds, seconds);
}
