import { Cache, type Entry, type StoredObject } from './cache.js';
import type { OptionValues } from './options.js';
import { withFileHashes } from './plan.js';
import { keyOf, type TaskRecord } from './record.js';
import type { Catalog, Costs, Facts, StageDefinition } from './stage.js';

/** A task as plain data, so that it can be sent to wherever it runs. */
export interface Job {
  readonly cacheFolder: string;
  readonly record: TaskRecord;
  readonly options: OptionValues;
  readonly inputFacts: Readonly<Record<string, Facts>>;
  readonly inputCosts: Readonly<Record<string, Costs>>;
}

export interface Executor {
  execute(job: Job, onProgress: (text: string) => void): Promise<Entry>;
  /** Stops whatever is still running. */
  close(): Promise<void>;
}

/** Runs a job on this thread and stores its result. A job that throws leaves no entry. */
export async function performJob(catalog: Catalog, job: Job, progress: (text: string) => void): Promise<Entry> {
  const { record, options } = job;
  const cache = new Cache(job.cacheFolder);
  const definition = await catalog.load(record.kind);
  const key = keyOf(record);
  const files: Record<string, StoredObject> = {};
  const facts: Facts = {};
  let note: string | undefined;
  const startedAt = performance.now();
  const output = await definition.run(readInputs(definition, record, cache), options, {
    progress,
    report: (more) => Object.assign(facts, more),
    publish: (name, content) => (files[name] = cache.put(content)),
    note: (text) => (note = text),
    factsOf: (input) => job.inputFacts[input],
    costOf: (input) => job.inputCosts[input],
    checkpoint: (state) => cache.writeCheckpoint(key, state),
    lastCheckpoint: () => cache.readCheckpoint(key),
  });
  const seconds = (performance.now() - startedAt) / 1000;
  if (keyOf({ ...record, options: withFileHashes(options) }) !== key) {
    throw new Error('a file that this task reads changed during the run; run again');
  }
  const entry = { record, output: cache.put(definition.output.encode(output)), files, facts, note, seconds };
  cache.writeEntry(key, entry);
  cache.removeCheckpoint(key);
  return entry;
}

function readInputs(
  { inputs: specs }: StageDefinition,
  { inputs, labels }: TaskRecord,
  cache: Cache,
): Record<string, unknown> {
  const entries = Object.entries(inputs).map(([name, hashes]) => {
    const { format, isMany, isLabelled } = specs[name];
    const gathered = hashes.map((hash, index) => ({
      labels: isLabelled ? labels[name][index] : {},
      load: (): unknown => format.decode(cache.get(hash).toString(), `the cached object ${hash}`),
    }));
    return [name, isMany ? gathered : gathered[0].load()] as const;
  });
  return Object.fromEntries(entries);
}
