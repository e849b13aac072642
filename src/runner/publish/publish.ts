import type { ObjectStore } from '../cache/objects.js';
import type { Failure } from '../plan/results.js';
import type { Task } from '../plan/task.js';
import { ArtifactsFolder } from './artifacts-folder.js';
import type { Note, Publication } from './publication.js';

export function publish(
  publication: Publication & { notes: Note[] },
  objects: ObjectStore,
  folder: string,
  isElsewhere: (id: string) => boolean,
): void {
  publication.notes.push(...new ArtifactsFolder(folder).publish(publication, objects, isElsewhere));
}

export function publishFailure(task: Task, failure: Failure, folder: string): void {
  new ArtifactsFolder(folder).publishFailure(task, failure);
}

/** Publishing has removed the log already. */
export const withdrawFailure: (task: Task, folder: string) => void = () => {};
