import { InputError, messageOf } from '../../base/input-error.js';
import { ShellPool } from '../../base/processes/shell-pool.js';
import { Cache, RUNG_STATE, type Entry } from '../cache/cache.js';
import { keyOf } from '../cache/key.js';
import { CHANGED_FILES } from '../plan/reuse.js';
import { toolsOf } from '../plan/tools.js';
import type { Provenance } from '../provenance.js';
import { withOpenInputs, type AnyArtifact, type Catalog, type StageDefinition, type TaskContext } from '../stage.js';
import { failureOf, type Job, type JobResult } from './executor.js';
import { describeMachine } from './machine.js';
import { SideResults } from './side-results.js';
import { assertSameFiles, changedAmong } from './unchanged.js';

const MAX_LOG_LINES = 2000;

/** The shells of a worker process. They end when it does. */
const ownShells = new ShellPool();

/** Runs a job in this process and stores its result. A job that fails leaves no entry. */
export async function performJob(
  catalog: Catalog,
  job: Job,
  progress: (text: string) => void,
  shells: ShellPool = ownShells,
): Promise<JobResult> {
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
    return await perform(catalog, job, { log, progress: logAndShow, shells });
  } catch (error) {
    const stack = error instanceof Error && !(error instanceof InputError) ? error.stack : undefined;
    return { ...failureOf(error), log: [...lines, stack ?? messageOf(error)].join('\n') };
  }
}

async function perform(
  catalog: Catalog,
  job: Job,
  given: Pick<TaskContext, 'log' | 'progress' | 'shells'>,
): Promise<Entry> {
  const { record, options } = job;
  const { rung } = record;
  const cache = new Cache(job.cacheFolder);
  const key = keyOf(record);
  const assertUnchanged = (): void => {
    if (catalog.codeOf(job.uses) !== record.code)
      throw new InputError("the stage's code changed during the run; run again");
    assertSameFiles(options, record.options);
  };
  assertUnchanged();
  const definition = withOpenInputs(await catalog.load(job.uses), Object.keys(record.inputs), job.gather);
  const tools = await toolsOf(job.uses, definition, options);
  const changedBefore = await changedAmong(tools, record.tools);
  const lacking = Object.keys(record.tools).find((name) => !tools.some((tool) => tool.name === name));
  if (lacking) throw new InputError(`the run was planned with ${lacking}, which is not there now; run again`);
  const sideResults = new SideResults(cache.objects);
  let hasCheckpoint = false;
  const startedAt = performance.now();
  const output = await definition.run(readInputs(definition, job, cache), options, {
    missing: record.missing ?? [],
    rung: rung && {
      ...rung,
      previousState: () => rung.state && cache.objects.get(rung.state).toString(),
      keepState(state) {
        if (!rung.isLast) sideResults.attachText(RUNG_STATE, state);
      },
    },
    restoreFile: (hash, file) => cache.objects.copyTo(hash, file),
    provenance: () => readProvenance(job, cache),
    factsOf: (input) => job.inputFacts[input],
    costOf: (input) => record.costs?.[input] ?? {},
    checkpoint(state) {
      hasCheckpoint = true;
      assertUnchanged();
      cache.writeCheckpoint(key, state);
    },
    lastCheckpoint() {
      hasCheckpoint = true;
      return job.isForced ? undefined : cache.readCheckpoint(key);
    },
    // These come last, as V8 is slow to add fields to a copy.
    ...given,
    ...sideResults.recorder,
  });
  const seconds = (performance.now() - startedAt) / 1000;
  assertUnchanged();
  const fileTools = tools.filter(({ paths }) => paths);
  const changedAfter = await changedAmong(fileTools, record.tools);
  const changed = changedBefore.at(0) ?? changedAfter.at(0);
  if (changed) {
    const remark = `${changed.name} changed during the run, so the task will run again next time. ${changed.remedy}`;
    sideResults.attachText(CHANGED_FILES, changed.name);
    sideResults.recorder.note([sideResults.entryFields.note ?? [], remark].flat().join('; '));
  }
  const entry = {
    record,
    output: cache.objects.put(definition.output.encode(output)),
    ...sideResults.entryFields,
    seconds,
    machine: describeMachine(),
  };
  cache.writeEntry(key, entry);
  if (hasCheckpoint) cache.removeCheckpoint(key);
  return entry;
}

function readInputs(definition: StageDefinition, { record, inputFormats }: Job, cache: Cache): Record<string, unknown> {
  const handedOver = Object.entries(record.inputs).filter(([name]) => !definition.inputs[name].isProvenanceOnly);
  const entries = handedOver.map(([name, hashes]) => {
    const { format, isMany, isLabelled } = definition.inputs[name];
    const gathered = hashes.map((hash, index) => ({
      labels: isLabelled ? record.labels[name][index] : {},
      load(): unknown {
        if (!definition.hasOpenInputs) return cache.objects.read(hash, format);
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
      Object.hasOwn(attachments, format.name) ? cache.objects.read(attachments[format.name], format) : undefined,
  };
}
