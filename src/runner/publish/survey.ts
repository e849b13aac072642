import { lstatSync, readdirSync, type Stats } from 'node:fs';
import { digestFile } from '../../base/files/digest.js';
import { byKey } from '../../base/group.js';
import { orElse } from '../../base/or-else.js';
import { readManifest, type Manifest, type PlannedFile, type PublishedFile } from './manifest.js';

/** A `copy` is what a run wrote, and is `edited` once the user has changed it. All else is `foreign`. */
type Standing = 'copy' | 'edited' | 'foreign';

/** What it takes to show a list of files in the folder. A foreign file that has the right content is in no list. */
export interface Comparison {
  readonly current: PublishedFile[];
  readonly changed: PlannedFile[];
  /** In the way: copies that a rename cannot replace, as a folder is to take the place of a file or the reverse. */
  readonly cleared: Set<string>;
  readonly edited: Set<string>;
  readonly foreign: Set<string>;
  /** Whether all that it met were copies. */
  hasOnlyCopies: boolean;
}

/** Finds out what lies in an artifacts folder, and whose it is. It follows no link. */
export class Survey {
  readonly manifest: Manifest;
  /** A run that was killed while it published leaves more than one candidate for a name. */
  private readonly versions: Map<string, PublishedFile[]>;
  private readonly folders = new Set<string>();

  constructor(private readonly folder: string) {
    this.manifest = readManifest(folder);
    this.versions = byKey(this.manifest.files, ({ name }) => name);
  }

  compare(planned: readonly PlannedFile[]): Comparison {
    const found: Comparison = {
      current: [],
      changed: [],
      cleared: new Set(),
      edited: new Set(),
      foreign: new Set(),
      hasOnlyCopies: true,
    };
    for (const file of planned) {
      // The file itself, or a file or link that lies where one of its folders should.
      const place = this.reach(file.name);
      const stats = this.statOf(place);
      const isSameKind = place === file.name && stats?.isDirectory() === (file.type === 'folder');
      if (stats && isSameKind && (stats.isDirectory() || this.isUntouched(file, stats))) {
        found.current.push({ ...file, modified: stats.mtimeMs });
        continue;
      }
      const standing = this.standingOf(place) ?? 'copy';
      const isRight = standing !== 'copy' && isSameKind && this.hashOf(place) === file.hash;
      found.hasOnlyCopies &&= standing === 'copy';
      if (isRight && standing === 'foreign') continue;
      found.changed.push(file);
      if (standing !== 'copy' && !isRight) found[standing].add(place);
      else if (stats && !isSameKind) found.cleared.add(place);
    }
    return found;
  }

  /** Undefined if the name is free. A folder is a copy if all that it holds is. */
  standingOf(name: string): Standing | undefined {
    const stats = this.find(name);
    if (!stats) return undefined;
    if (stats.isDirectory()) {
      const names = readdirSync(`${this.folder}/${name}`);
      return names.every((each) => this.standingOf(`${name}/${each}`) === 'copy') ? 'copy' : 'foreign';
    }
    const versions = this.versions.get(name)?.filter(({ type }) => type !== 'folder') ?? [];
    if (versions.length === 0) return 'foreign';
    const content = this.hashOf(name);
    return versions.some(({ hash }) => hash === content) ? 'copy' : 'edited';
  }

  find(name: string): Stats | undefined {
    return this.reach(name) === name ? this.statOf(name) : undefined;
  }

  /** Spares reading it. Copying a project changes every file's time, so a file with another time is read. */
  private isUntouched({ name, hash, type }: PlannedFile, { mtimeMs }: Stats): boolean {
    const versions = this.versions.get(name) ?? [];
    return versions.some((known) => known.hash === hash && known.type === type && known.modified === mtimeMs);
  }

  /** Nothing unless it is a plain file that can be read. */
  private hashOf(name: string): string | undefined {
    return orElse(undefined, () => (this.statOf(name)?.isFile() ? digestFile(`${this.folder}/${name}`) : undefined));
  }

  /** The first part of the name that is no real folder, or else the whole. */
  private reach(name: string): string {
    for (let end = name.indexOf('/'); end !== -1; end = name.indexOf('/', end + 1)) {
      const above = name.slice(0, end);
      if (!this.folders.has(above) && !this.statOf(above)?.isDirectory()) return above;
      this.folders.add(above);
    }
    return name;
  }

  private statOf(name: string): Stats | undefined {
    return lstatSync(`${this.folder}/${name}`, { throwIfNoEntry: false });
  }
}
