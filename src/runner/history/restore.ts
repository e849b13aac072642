import { InputError } from '../../base/input-error.js';
import type { Cache } from '../cache/cache.js';
import { ArtifactsFolder } from '../publish/artifacts-folder.js';
import type { Note } from '../publish/publication.js';
import type { PastRun } from './past-run.js';
import { RunHistory, subjectOf } from './run-history.js';

/** Makes the folder show an earlier run, whole or not at all. Gives the number of its files. */
export function restore(run: PastRun, cache: Cache, folder: string): { files: number; notes: Note[] } {
  const history = new RunHistory(cache);
  const { files, tasks, texts: own } = history.resultsOf(run);
  if (!files) throw new InputError(`${subjectOf(run)} was stopped, and so left no artifacts`);
  const texts = new Map(own.map((hash) => [hash, history.textOf(run, hash)]));
  const lost = files.filter(({ hash, type }) => type !== 'folder' && !texts.has(hash) && !cache.objects.isSound(hash));
  if (lost.length > 0) {
    throw new InputError(
      `the cache no longer has ${lost.length} of the ${files.length} files of ${subjectOf(run)}, such as ${lost[0].name}. ` +
        'Nothing was changed. "cache gc" keeps the tasks of a run that has a name.',
    );
  }
  return { files: files.length, notes: new ArtifactsFolder(folder).publish({ files, texts, tasks }, cache.objects) };
}
