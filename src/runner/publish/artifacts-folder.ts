import { chmodSync, lstatSync, mkdirSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { digest } from '../../base/files/digest.js';
import { assertNoCaseClash, destinationOf } from '../../base/files/file-identity.js';
import { freeName, renameWithRetries } from '../../base/files/rename.js';
import { placeAtomically, replaceFile, writing } from '../../base/files/replace-file.js';
import { few } from '../../base/few.js';
import { errorAt } from '../../base/input-error.js';
import type { Claims } from '../cache/claims.js';
import type { ObjectStore } from '../cache/objects.js';
import type { Failure } from '../plan/results.js';
import type { Task } from '../plan/task.js';
import { announce, writeManifest, type PlannedFile, type PublishedFile } from './manifest.js';
import { FAILURE_LOG, logOf, type Note, type Publication } from './publication.js';
import { Survey, type Comparison } from './survey.js';

/** Where a run's results are copied. Only unchanged copies are replaced or removed, and no link in it is followed. */
export class ArtifactsFolder {
  /** Kept for the logs of failures, of which a run may have thousands. */
  private atFirstFailure?: Survey;

  constructor(readonly path: string) {}

  /**
   * Makes the folder show this publication, or changes nothing if a foreign file is in the way. The files of tasks and
   * stages that `isElsewhere` are left as they are. Gives a note for each edited copy that had to make room.
   */
  publish(
    { files: planned, texts, tasks }: Publication,
    objects: ObjectStore,
    isElsewhere: (id: string) => boolean = () => false,
  ): Note[] {
    return writing(this.path, () => {
      assertNoCaseClash(planned.map(({ name }) => `${this.path}/${name}`));
      const { survey, current, changed, cleared, edited } = this.compare(planned);
      announce(this.path, changed);
      const names = new Set(planned.map(({ name }) => name));
      const notes = [...edited].map((name) => this.setAside(name, survey, names));
      for (const name of cleared) rmSync(join(this.path, name), { recursive: true, force: true });
      const kept = survey.manifest.files
        .filter(({ name }) => !names.has(name))
        .flatMap((file) => (isElsewhere(file.source) ? file : this.withdraw(file, survey)));
      const written = changed.map((file) => this.write(file, texts.get(file.hash) ?? objects));
      writeManifest(this.path, {
        files: [...kept, ...current, ...written],
        tasks: tasks.concat(survey.manifest.tasks.filter(({ id }) => isElsewhere(id))),
      });
      return notes;
    });
  }

  /** Two runs that published at once would each take the other's files for the user's. */
  async publishInTurn(claims: Claims | undefined, ...args: Parameters<ArtifactsFolder['publish']>): Promise<Note[]> {
    const publish = (): Note[] => this.publish(...args);
    return claims ? claims.inTurn(digest(writing(this.path, () => destinationOf(this.path))), publish) : publish();
  }

  /** At once, as the run may go on for days. */
  publishFailure({ id }: Task, failure: Failure): void {
    if (failure.cause === 'damage') return;
    const text = logOf(failure);
    const log = { name: `${id}/${FAILURE_LOG}`, hash: digest(text), source: id };
    try {
      this.atFirstFailure ??= new Survey(this.path);
      const { changed, cleared, edited, foreign } = this.atFirstFailure.compare([log]);
      if (changed.length === 0 || cleared.size + edited.size + foreign.size > 0) return;
      announce(this.path, changed);
      replaceFile(join(this.path, log.name), text);
    } catch {
      // The failure is reported anyway, and may well be that nothing can be written.
    }
  }

  private compare(planned: readonly PlannedFile[]): Comparison & { survey: Survey } {
    const look = (): Comparison & { survey: Survey } => {
      const survey = new Survey(this.path);
      return { survey, ...survey.compare(planned) };
    };
    const first = look();
    // Another run may have logged a failure here meanwhile. It has then announced the file.
    const comparison = first.hasOnlyCopies ? first : look();
    const [name, ...others] = comparison.foreign;
    if (name === undefined) return comparison;
    const more = others.length > 0 ? ` (also ${few(others, 2)})` : '';
    throw errorAt(
      { file: join(this.path, name) },
      `is in the way of a result${more}. mbqp replaces only what it wrote, and follows no link here.\n` +
        'Move what is in the way, or publish to another folder. The results are cached.',
    );
  }

  private setAside(name: string, survey: Survey, planned: ReadonlySet<string>): Note {
    const { dir, name: stem, ext } = posix.parse(name);
    const isTaken = (each: string): boolean => planned.has(each) || survey.find(each) !== undefined;
    const aside = freeName(posix.join(dir, `${stem}.edited${ext}`), isTaken);
    renameWithRetries(join(this.path, name), join(this.path, aside));
    return { task: name, text: `your changes to this file are kept in ${aside}` };
  }

  /** Removes an outdated copy. One that was edited stays, and stays listed, as a later run may need its name. */
  private withdraw(file: PublishedFile, survey: Survey): PublishedFile[] {
    const found = survey.find(file.name);
    if (!found) return [];
    if (!found.isDirectory()) {
      if (survey.standingOf(file.name) !== 'copy') return [{ ...file, source: '' }];
      rmSync(join(this.path, file.name), { force: true });
    }
    try {
      const innermost = found.isDirectory() ? file.name : posix.dirname(file.name);
      for (let name = innermost; name !== '.'; name = posix.dirname(name)) rmdirSync(join(this.path, name));
    } catch {
      // The first folder that still holds something ends the climb.
    }
    return [];
  }

  private write(file: PlannedFile, content: string | ObjectStore): PublishedFile {
    const path = `${this.path}/${file.name}`;
    let modified = 0;
    if (file.type === 'folder') mkdirSync(path, { recursive: true });
    else {
      const mode = modeFor(file, lstatSync(path, { throwIfNoEntry: false })?.mode);
      placeAtomically(path, (aside) => {
        if (typeof content === 'string') writeFileSync(aside, content);
        else content.copyTo(file.hash, aside);
        const made = lstatSync(aside);
        modified = made.mtimeMs;
        if (mode !== undefined && mode !== (made.mode & 0o777)) chmodSync(aside, mode);
      });
    }
    return { ...file, modified };
  }
}

/** Keeps the earlier copy's permissions to read and write. A program is executable for whoever can read it. */
function modeFor({ type }: PlannedFile, earlier?: number): number | undefined {
  if (earlier === undefined) return type === 'program' ? 0o755 : undefined;
  return (earlier & 0o666) | (type === 'program' ? (earlier & 0o444) >> 2 : 0);
}
