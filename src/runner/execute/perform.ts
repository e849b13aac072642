import type { StoredFormat } from '../../base/files/stored-format.js';
import { InputError, messageOf } from '../../base/input-error.js';
import { Cache, type Entry } from '../cache/cache.js';
import { keyOf } from '../cache/key.js';
import { DamagedObject, type StoredObject } from '../cache/objects.js';
import { withContentHashes } from '../plan/content-hashes.js';
import type { Provenance } from '../provenance.js';
import {
  withOpenInputs,
  type AnyArtifact,
  type Catalog,
  type Facts,
  type StageDefinition,
  type TaskContext,
} from '../stage.js';
import { TaskFailure, type Job } from './executor.js';
import { describeMachine } from './machine.js';

const MAX_LOG_LINES = 2000;

/** Runs a job in this process and stores its result. A job that fails leaves no entry. */
export async function performJob(catalog: Catalog, job: Job, progress: (text: string) => void): Promise<Entry> {
  const lines: string[] = [];
  const log = (line: string): void => {
    lines.push(line);
    if (lines.length > 2 * MAX_LOG_LINES) lines.splice(0, MAX_LOG_LINES);
  };
  const logAndShow = (text: string): void => {
    log(text);
    progress(text);
  };
  try {
    return await perform(catalog, job, { log, progress: logAndShow });
  } catch (error) {
    const ending = error instanceof Error && !(error instanceof InputError) ? error.stack : undefined;
    const cause = error instanceof DamagedObject ? 'damage' : 'task';
    throw new TaskFailure({ message: messageOf(error), cause, log: [...lines, ending ?? messageOf(error)].join('\n') });
  }
}

async function perform(catalog: Catalog, job: Job, listeners: Pick<TaskContext, 'log' | 'progress'>): Promise<Entry> {
  const { record, options } = job;
  const cache = new Cache(job.cacheFolder);
  const key = keyOf(record);
  const assertUnchanged = (): void => {
    if (catalog.codeOf(job.uses) !== record.code)
      throw new InputError("the stage's code changed during the run; run again");
    if (JSON.stringify(withContentHashes(options)) !== JSON.stringify(record.options))
      throw new InputError('a file that this task reads changed during the run; run again');
  };
  assertUnchanged();
  const definition = withOpenInputs(await catalog.load(job.uses), Object.keys(record.inputs), job.gather);
  await assertSameTools(definition, job);
  const files = new Map<string, StoredObject>();
  const attachments = new Map<string, StoredObject>();
  const keep = (name: string, store: () => StoredObject): string => {
    if (/(^|[/\\])\.{0,2}([/\\]|$)/.test(name))
      throw new InputError(`"${name}" is no plain relative path to publish a file under`);
    const object = store();
    files.set(name, object);
    return object.hash;
  };
  const facts: Facts = {};
  let note: string | undefined;
  let hasCheckpoint = false;
  const startedAt = performance.now();
  const output = await definition.run(readInputs(definition, job, cache), options, {
    ...listeners,
    report: (more) => Object.assign(facts, more),
    publish: (name, content) => {
      keep(name, () => cache.objects.put(content));
    },
    publishFile: (name, file) => keep(name, () => cache.objects.putFile(file)),
    restoreFile: (hash, file) => cache.objects.copyTo(hash, file),
    attach(format, value) {
      attachments.set(format.name, cache.objects.put(format.encode(value)));
    },
    provenance: () => readProvenance(job, cache),
    note: (text) => {
      note = text;
    },
    factsOf: (input) => job.inputFacts[input],
    costOf: (input) => job.inputCosts[input],
    checkpoint(state) {
      hasCheckpoint = true;
      assertUnchanged();
      cache.writeCheckpoint(key, state);
    },
    lastCheckpoint() {
      hasCheckpoint = true;
      return job.isForced ? undefined : cache.readCheckpoint(key);
    },
  });
  const seconds = (performance.now() - startedAt) / 1000;
  assertUnchanged();
  const entry = {
    record,
    output: cache.objects.put(definition.output.encode(output)),
    files: Object.fromEntries(files),
    attachments: attachments.size > 0 ? Object.fromEntries(attachments) : undefined,
    facts,
    note,
    seconds,
    machine: describeMachine(),
  };
  cache.writeEntry(key, entry);
  if (hasCheckpoint) cache.removeCheckpoint(key);
  return entry;
}

/** Otherwise a result would be cached under the version of a tool that did not make it. */
async function assertSameTools(definition: StageDefinition, { options, record }: Job): Promise<void> {
  for (const tool of definition.tools?.(options) ?? []) {
    const planned = record.tools[tool.name];
    const found = await tool.version();
    if (found !== planned)
      throw new InputError(`the worker has ${tool.name} ${found}, and the run was planned with ${planned}`);
  }
}

function readInputs(definition: StageDefinition, { record, inputFormats }: Job, cache: Cache): Record<string, unknown> {
  const handedOver = Object.entries(record.inputs).filter(([name]) => !definition.inputs[name].isProvenanceOnly);
  const entries = handedOver.map(([name, hashes]) => {
    const { format, isMany, isLabelled } = definition.inputs[name];
    const gathered = hashes.map((hash, index) => ({
      labels: isLabelled ? record.labels[name][index] : {},
      load(): unknown {
        if (!definition.hasOpenInputs) return readObject(cache, hash, format);
        return { format: inputFormats[name][index], text: cache.objects.get(hash).toString() } satisfies AnyArtifact;
      },
    }));
    return [name, isMany ? gathered : gathered[0].load()] as const;
  });
  return Object.fromEntries(entries);
}

function readProvenance({ provenance: stages = [] }: Job, cache: Cache): Provenance {
  return {
    stages,
    attachmentOf: ({ attachments }, format) =>
      Object.hasOwn(attachments, format.name) ? readObject(cache, attachments[format.name], format) : undefined,
  };
}

function readObject<T>(cache: Cache, hash: string, format: StoredFormat<T>): T {
  return format.decode(cache.objects.get(hash).toString(), `the cached object ${hash}`);
}
