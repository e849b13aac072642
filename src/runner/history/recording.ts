import { getOrCompute } from '../../base/remembered.js';
import { SUMMARY_DETAILS, type Cache, type Entry } from '../cache/cache.js';
import type { Results } from '../plan/results.js';
import { tasksIn, type Plan, type Task } from '../plan/task.js';
import type { Publication } from '../publish/publication.js';
import type { Spec } from '../spec/spec.js';
import { gitState } from './git.js';
import { outlineOf } from './outline.js';
import { runResultsFormat, runSpecFormat, type MeasuredTask, type PastRun } from './past-run.js';
import { RunHistory } from './run-history.js';

type Start = Pick<PastRun, 'file' | 'name' | 'settings' | 'until' | 'lease' | 'variant'>;

interface Ending extends Required<Pick<PastRun, 'status' | 'stages'>> {
  readonly results: Results;
  readonly publication: Publication;
}

/** Writes a run into the history: at its start, so that one that is killed is there too, and again at its end. */
export async function startRecording(
  cache: Cache,
  { params, source }: Spec,
  plan: Plan,
  start: Start,
): Promise<(ending: Ending) => PastRun> {
  const history = new RunHistory(cache);
  const stages = Object.fromEntries(plan.stages.map(({ stage, tasks }) => [stage.id, outlineOf(stage, tasks)]));
  const spec = history.keep(runSpecFormat.encode({ texts: source.texts, stages }));
  const git = await gitState();
  const run = history.add({
    ...start,
    pipeline: plan.name,
    startedAt: Date.now(),
    status: 'running',
    params,
    git,
    spec,
  });

  return ({ results, publication, ...ending }) => {
    const finished = tasksIn(plan).flatMap((task): [Task, Entry][] => {
      const entry = results.entryOf(task);
      return entry ? [[task, entry]] : [];
    });
    const summarised = finished.filter(([, { summary }]) => summary);
    const details = summarised.map(([{ id }, { attachments = {} }]) => {
      return [id, history.keep(cache.objects.get(attachments[SUMMARY_DETAILS].hash))] as const;
    });
    const measured = finished.flatMap(([task, { metrics }]): MeasuredTask[] =>
      metrics ? [{ stage: task.stage.id, labels: task.labels, item: itemOf(task, results), metrics }] : [],
    );
    const entries = new Map(finished.map(([{ id }, entry]) => [id, entry]));
    const isPublished = ending.status !== 'stopped';
    const kept = runResultsFormat.encode({
      files: isPublished ? publication.files : undefined,
      texts: isPublished ? [...publication.texts.values()].map((text) => history.keep(text)) : [],
      tasks: publication.tasks,
      entries: publication.tasks.map(({ id }) => entries.get(id) as Entry),
      measured,
      details: Object.fromEntries(details),
    });
    return history.update(run, {
      ...ending,
      endedAt: Date.now(),
      lease: undefined,
      summary: Object.fromEntries(summarised.map(([{ id }, { summary = [] }]) => [id, summary])),
      metrics: rangesOf(measured),
      results: history.keep(kept),
    });
  };
}

/** Instances of one name can differ from run to run, so they are paired by content. */
function itemOf(task: Task, results: Results): string | undefined {
  if (!task.coordinates.has('item')) return undefined;
  const source = Object.values(task.inputs).find(([first]) => first.coordinates.has('item'));
  return source ? itemOf(source[0], results) : results.entryOf(task)?.output.hash;
}

function rangesOf(measured: readonly MeasuredTask[]): PastRun['metrics'] {
  const stages = new Map<string, Map<string, [number, number]>>();
  for (const { stage, metrics } of measured) {
    const ranges = getOrCompute(stages, stage, () => new Map<string, [number, number]>());
    for (const [name, value] of Object.entries(metrics)) {
      const [least, most] = ranges.get(name) ?? [value, value];
      ranges.set(name, [Math.min(least, value), Math.max(most, value)]);
    }
  }
  return Object.fromEntries([...stages].map(([stage, ranges]) => [stage, Object.fromEntries(ranges)]));
}
