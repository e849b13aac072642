import { plainFormat } from '../../base/files/stored-format.js';
import { objectsOf, type Entry } from '../cache/cache.js';
import type { Tally } from '../execute/events.js';
import type { PlannedFile, PublishedTask } from '../publish/manifest.js';
import type { Facts, Labels, Metrics } from '../stage.js';

/** One run of a pipeline, as a list of runs needs it. Its spec and results are large, so it holds only their hashes. */
export interface PastRun {
  readonly pipeline: string;
  /** From 1, for each pipeline. */
  readonly number: number;
  readonly name?: string;
  readonly file: string;
  readonly startedAt: number;
  readonly endedAt?: number;
  /** A run that is killed stays `running`, and only its expired lease shows that it has ended. */
  readonly status: 'running' | 'complete' | 'failed' | 'stopped';
  readonly lease?: string;
  /** For `gc`, a later run with the same variant supersedes this one. */
  readonly variant?: string;
  /** With `--set` applied. */
  readonly params: Readonly<Record<string, unknown>>;
  readonly settings: readonly string[];
  readonly until: readonly string[];
  readonly git?: GitState;
  readonly stages?: Readonly<Record<string, { readonly uses: string } & Tally>>;
  /** The main table of each task that gave one. */
  readonly summary?: Readonly<Record<string, readonly Facts[]>>;
  /** Each metric's range over the tasks of each stage. */
  readonly metrics?: Readonly<Record<string, Readonly<Record<string, readonly [least: number, most: number]>>>>;
  /** The hash of its `RunSpec`. */
  readonly spec: string;
  /** The hash of its `RunResults`, once it has ended. */
  readonly results?: string;
  /** The losses that `verify` has told of: the hashes of the history's objects, and the number of the cache's. */
  readonly lost?: readonly string[];
  readonly lostFiles?: number;
}

export interface GitState {
  readonly commit: string;
  readonly branch?: string;
  /** Whether tracked files differed from the commit. */
  readonly isDirty: boolean;
}

export interface RunSpec {
  /** The pipeline's file and those that it extends, by path. */
  readonly texts: Readonly<Record<string, string>>;
  readonly stages: Readonly<Record<string, StageOutline>>;
}

/** All that decides a stage's results, but for its inputs' content. */
export interface StageOutline {
  readonly uses: string;
  readonly code: string;
  /** The values that each option takes, with defaults filled in. */
  readonly options: Readonly<Record<string, readonly unknown[]>>;
  /** What each input names, and the keys that say how they are paired, gathered and halved. */
  readonly wiring: Readonly<Record<string, string>>;
  readonly tools: Readonly<Record<string, readonly string[]>>;
  /** The hash of each of the user's files and modules, by path. */
  readonly files: Readonly<Record<string, string>>;
}

export interface RunResults {
  /** Absent if the run was stopped before it published. */
  readonly files?: readonly PlannedFile[];
  /** The hashes of those files whose content is in the history, and not in the cache. */
  readonly texts: readonly string[];
  readonly tasks: readonly PublishedTask[];
  /** What each of the tasks left, as a later run may put another result under its key. Earlier releases kept none. */
  readonly entries?: readonly Entry[];
  readonly measured: readonly MeasuredTask[];
  /** The hash of the details behind each main table, by task. */
  readonly details: Readonly<Record<string, string>>;
}

export interface MeasuredTask {
  readonly stage: string;
  readonly labels: Labels;
  /** The hash of the instance that it is about, if it is about one. */
  readonly item?: string;
  readonly metrics: Metrics;
}

export const runSpecFormat = plainFormat<RunSpec>('past-run-spec', 1);
export const runResultsFormat = plainFormat<RunResults>('past-run-results', 1);

/** The hashes of all that a run has in the cache's objects. */
export function cachedObjectsOf({ files = [], texts, entries = [] }: RunResults): string[] {
  const inHistory = new Set(texts);
  const published = files.filter(({ hash, type }) => type !== 'folder' && !inHistory.has(hash));
  return [...new Set([...published, ...entries.flatMap(objectsOf)].map(({ hash }) => hash))];
}
