import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { digest } from '../../base/files/digest.js';
import { namesIn } from '../../base/files/lookups.js';
import { renameWithRetries } from '../../base/files/rename.js';
import { replaceFile, writing } from '../../base/files/replace-file.js';
import { NewerFormat } from '../../base/files/stored-format.js';
import { errorAt, errorCodeOf, InputError, quote, suggest } from '../../base/input-error.js';
import type { Cache } from '../cache/cache.js';
import { DamagedObject, isHash, ObjectStore } from '../cache/objects.js';
import { runResultsFormat, runSpecFormat, type PastRun, type RunResults, type RunSpec } from './past-run.js';
import { areResults, encodeRun, isFolderName, isRunName, readRun } from './run-record.js';

/** A part of the history cannot be read. The message says what to do, and `fault` only what is wrong. */
export class DamagedHistory extends InputError {
  constructor(readonly fault: string) {
    super(`${fault}\n"mbqp cache verify" sets aside what is damaged, and the rest then works.`);
  }
}

/** Ends the name of a record that was set aside. Its number is never given again. */
const SET_ASIDE = '.damaged';

/** The record of every run. It has objects of its own, so that it outlives the tasks that `gc` removes. */
export class RunHistory {
  readonly objects: ObjectStore;
  private readonly folder: string;

  constructor(cache: Cache) {
    this.folder = cache.subfolder('past-runs');
    this.objects = new ObjectStore(join(this.folder, 'objects'), true);
  }

  /** Oldest first. Without a pipeline, those of all. */
  list(pipeline?: string): PastRun[] {
    const runs = this.recordFiles(pipeline).flatMap((file) => this.read(file) ?? []);
    return pipeline === undefined ? runs.sort((a, b) => a.startedAt - b.startedAt) : runs;
  }

  /** The runs that have ended, and of whose record nothing is lost. */
  ended(pipeline: string): PastRun[] {
    return this.list(pipeline).filter((run) => run.results && !run.lost?.some((hash) => this.hasLost(run, hash)));
  }

  /** `which` is a number or a name. Without it, the last run that has ended. */
  find(pipeline: string, which?: string): PastRun {
    const runs = which === undefined ? this.ended(pipeline) : this.list(pipeline);
    const found = runs.findLast(({ number, name }) => [undefined, name, String(number)].includes(which));
    if (found) return found;
    if (which === undefined || runs.length === 0)
      throw new InputError(`no run of "${pipeline}" has ended in the cache ${dirname(dirname(this.folder))}`);
    const names = runs.flatMap(({ name }) => name ?? []);
    const hint =
      names.length === 0 || /^\d+$/.test(which) ? `The last is ${runs.at(-1)?.number}.` : suggest(which, names);
    throw new InputError(`"${pipeline}" has no run ${quote(which)}. ${hint}`);
  }

  /** Gives it the next number. Of two runs that start at once, the second finds the file there and takes another. */
  add(run: Omit<PastRun, 'number'>): PastRun {
    if (!isFolderName(run.pipeline))
      throw errorAt({ file: run.file }, `${quote(run.pipeline)} cannot name a folder; give the pipeline a "name"`);
    const folder = join(this.folder, digest(run.pipeline));
    return writing(folder, () => {
      mkdirSync(folder, { recursive: true });
      const last = namesIn(folder).reduce((most, name) => Math.max(most, numberIn(name.replace(SET_ASIDE, ''))), 0);
      for (let number = last + 1; ; number++) {
        try {
          writeFileSync(join(folder, String(number)), encodeRun({ ...run, number }), { flag: 'wx' });
          return { ...run, number };
        } catch (error) {
          if (errorCodeOf(error) !== 'EEXIST') throw error;
        }
      }
    });
  }

  /** The record is read again, as a run may be named while it goes on. */
  update(run: PastRun, changes: Partial<PastRun>): PastRun {
    const file = this.pathOf(run);
    const updated = { ...((existsSync(file) && this.read(file)) || run), ...changes };
    replaceFile(file, encodeRun(updated));
    return updated;
  }

  assertFreeName(pipeline: string, name: string): void {
    if (!isRunName(name))
      throw new InputError(`${quote(name)} cannot name a run: a name is one line, and more than a number`);
    const holder = this.list(pipeline).find((run) => run.name === name);
    if (holder) throw new InputError(`run ${holder.number} of "${pipeline}" has the name ${quote(name)} already`);
  }

  /** Gives its hash. An unchanged run writes nothing again. */
  keep(content: string | Uint8Array): string {
    const object = { hash: digest(content), size: Buffer.byteLength(content) };
    return this.objects.holds(object) ? object.hash : this.objects.put(content).hash;
  }

  /** One of the objects that the history holds of a run. */
  textOf(run: PastRun, hash: string): string {
    if (this.hasLost(run, hash)) throw new InputError(`a part of the record of ${subjectOf(run)} is lost`);
    try {
      return this.objects.get(hash).toString();
    } catch (error) {
      if (!(error instanceof DamagedObject)) throw error;
      throw new DamagedHistory(`a part of the record of ${subjectOf(run)} is damaged or missing`);
    }
  }

  /** Whether `verify` found the object lost, and no later run or import has brought it back. */
  hasLost({ lost = [] }: PastRun, hash: string): boolean {
    return lost.includes(hash) && !this.objects.has(hash);
  }

  specOf(run: PastRun): RunSpec {
    return runSpecFormat.decode(this.textOf(run, run.spec), this.objects.pathOf(run.spec));
  }

  resultsOf(run: PastRun): RunResults {
    if (!run.results) throw new InputError(`${subjectOf(run)} has no results, as it has not come to its end`);
    const results = runResultsFormat.decode(this.textOf(run, run.results), this.objects.pathOf(run.results));
    if (areResults(results)) return results;
    throw new DamagedHistory(`the record of ${subjectOf(run)} is damaged, or names a file outside its folder`);
  }

  /** The hashes of all that the history holds of a run. */
  objectsOf(run: PastRun, { texts, details }: RunResults): string[] {
    return [...new Set([run.spec, run.results as string, ...texts, ...Object.values(details)])];
  }

  recordFiles(pipeline?: string): string[] {
    const folders = pipeline === undefined ? namesIn(this.folder).filter(isHash) : [digest(pipeline)];
    return folders.flatMap((name) => {
      const numbers = namesIn(join(this.folder, name)).map(numberIn).filter(Boolean);
      return numbers.sort((a, b) => a - b).map((number) => join(this.folder, name, String(number)));
    });
  }

  read(file: string): PastRun | undefined {
    try {
      return readRun(file);
    } catch (error) {
      throw error instanceof InputError && !(error instanceof NewerFormat) ? new DamagedHistory(error.message) : error;
    }
  }

  setAside(file: string): void {
    writing(file, () => renameWithRetries(file, file + SET_ASIDE));
  }

  pathOf({ pipeline, number }: PastRun): string {
    return join(this.folder, digest(pipeline), String(number));
  }
}

export function subjectOf({ number, pipeline }: PastRun): string {
  return `run ${number} of "${pipeline}"`;
}

/** 0 for a name that is no run's number. */
function numberIn(name: string): number {
  return /^[1-9]\d*$/.test(name) ? Number(name) : 0;
}
