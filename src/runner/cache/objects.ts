import { copyFileSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { sep } from 'node:path';
import { placeAtomically } from '../../base/files/atomic-write.js';
import { digest, digestFile } from '../../base/files/digest.js';

export interface StoredObject {
  readonly hash: string;
  readonly size: number;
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
  ) {}

  put(content: string | Uint8Array): StoredObject {
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    return this.place({ hash: digest(bytes), size: bytes.length }, (aside) => writeFileSync(aside, bytes));
  }

  putFile(file: string): StoredObject {
    const { size } = statSync(file);
    if (size <= SMALL) return this.put(readFileSync(file));
    return this.place({ hash: digestFile(file), size }, (aside) => copyFileSync(file, aside));
  }

  get(hash: string): Buffer {
    const bytes = this.unlessMissing(hash, () => readFileSync(this.pathOf(hash)));
    if (digest(bytes) !== hash) throw this.discard(hash);
    return bytes;
  }

  copyTo(hash: string, file: string): void {
    if (this.unlessMissing(hash, () => statSync(this.pathOf(hash)).size) <= SMALL)
      return writeFileSync(file, this.get(hash));
    if (this.unlessMissing(hash, () => digestFile(this.pathOf(hash))) !== hash) throw this.discard(hash);
    copyFileSync(this.pathOf(hash), file);
  }

  /** An object is sealed with a whole second for its time. Any write breaks the seal, and only then is it read. */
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

  pathOf(hash: string): string {
    return [this.folder, hash.slice(0, 2), hash].join(sep);
  }

  /** Written even if it is there, which mends a damaged copy and tells gc that it is in use. */
  private place(object: StoredObject, write: (aside: string) => void): StoredObject {
    placeAtomically(this.pathOf(object.hash), (aside) => {
      write(aside);
      seal(aside);
    });
    return object;
  }

  private unlessMissing<T>(hash: string, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code === 'ENOENT' ? this.discard(hash) : error;
    }
  }

  private discard(hash: string): DamagedObject {
    rmSync(this.pathOf(hash), { force: true });
    return new DamagedObject(`${this.pathOf(hash)} was damaged or missing`);
  }
}

function seal(file: string): void {
  const seconds = Math.floor(Date.now() / 1000);
  utimesSync(file, seconds, seconds);
}
