import { digest } from '../../base/files/digest.js';
import { InputError } from '../../base/input-error.js';
import type { OptionValues } from '../../base/options.js';
import { MAX_TASKS, withOption, type SweepPoint } from '../spec/matrix.js';
import type { Spec, StageSpec } from '../spec/spec.js';
import type { Catalog } from '../stage.js';
import { withContentHashes } from './content-hashes.js';
import {
  describeCoordinates,
  itemCoordinates,
  labelsOf,
  merged,
  sweptCoordinates,
  type Coordinates,
} from './coordinates.js';
import { withInheritedOptions } from './inherited-options.js';
import { inputSetsOf, PlanFault } from './join.js';
import { asTrials } from './rungs.js';
import type { InputSet, Plan, Task, Work } from './task.js';
import { refuseUnreadOptions, withoutLeftOverSweeps } from './unread-options.js';
import { toolsOf } from './tools.js';

interface Sources {
  readonly catalog: Catalog;
  /** By the ids of their tools. */
  readonly versions: Map<string, string>;
}

/** Expands the stages into tasks. It runs nothing, and throws every fault of the spec at once. */
export async function planOf({ name, stages, source }: Spec, catalog: Catalog): Promise<Plan> {
  const sources = { catalog, versions: new Map<string, string>() };
  const planned = new Map<string, readonly Task[]>();
  const tasksOf = (id: string): readonly Task[] => planned.get(id) ?? [];
  const resultsOf = (id: string): readonly Task[] => tasksOf(id).filter(({ trial }) => trial?.rung.isLast ?? true);
  for (const stage of stages) {
    if ([...stage.wiring.values()].flat().some((reference) => !planned.has(reference.stage))) continue;
    try {
      planned.set(stage.id, await withRungs(stage, inputSetsOf(stage, resultsOf), sources));
    } catch (error) {
      if (error instanceof PlanFault) source.fault(error.path, 'value', error.message);
      else if (error instanceof InputError) source.fault(['stages', stage.id], 'key', error.message);
      else throw error;
    }
  }
  source.throwIfFaulty();
  refuseUnreadOptions([...planned.keys()].map(resultsOf), source);
  source.throwIfFaulty();
  const summaries = stages.filter(({ definition }) => definition.isSummary);
  const lastOfKind = new Map(summaries.map(({ id, definition }) => [definition.kind, id]));
  const summaryTasks = [...lastOfKind.values()].flatMap((id) => tasksOf(id).slice(-1));
  return { name, summaryTasks, stages: stages.map((stage) => ({ stage, tasks: tasksOf(stage.id) })) };
}

/** With halving, the stage is expanded once for each budget. Only the tasks at a lower one have it in their names. */
async function withRungs(stage: StageSpec, inputSets: readonly InputSet[], sources: Sources): Promise<Task[]> {
  const { halving } = stage;
  const written = await expand(stage, stage.points, inputSets, sources);
  const fewer = withoutLeftOverSweeps(stage.points, written);
  const tasks = fewer ? await expand(stage, fewer, inputSets, sources) : written;
  if (!halving) return tasks;
  const { option, budgets } = halving;
  const refusal = tasks.map(({ labels }) => sources.catalog.refusesToChooseOn?.(labels)).find(Boolean);
  if (refusal)
    throw new PlanFault(['stages', stage.id, 'halving'], `halving chooses among settings, and its input ${refusal}`);
  if (tasks.length * budgets.length > MAX_TASKS) throw new InputError(`the stage has more than ${MAX_TASKS} tasks`);
  const rungs: Task[][] = [];
  for (const budget of budgets) {
    const points = (fewer ?? stage.points).map(({ options, swept, given }) => ({
      given,
      options: withOption(options, option, budget),
      swept: { ...swept, [option]: budget },
    }));
    const own = budget === budgets.at(-1) ? tasks : await expand(stage, points, inputSets, sources);
    rungs.push(asTrials(own, rungs.at(-1) ?? [], halving, budget));
  }
  return rungs.flat();
}

async function expand(
  stage: StageSpec,
  points: readonly SweepPoint[],
  inputSets: readonly InputSet[],
  sources: Sources,
): Promise<Task[]> {
  const tasks: Task[] = [];
  const takenIds = new Set<string>();
  for (const point of points) {
    const variants = variantsOf(stage, point);
    // Judged by its first point, a sweep that is far too large is refused before its tasks fill the memory.
    const isFarTooLarge = tasks.length === 0 && variants.length * inputSets.length * points.length > 10 * MAX_TASKS;
    if (isFarTooLarge || tasks.length + variants.length * inputSets.length > MAX_TASKS)
      throw new InputError(`the stage has more than ${MAX_TASKS} tasks`);
    for (const { options, own } of variants) {
      const work = await workOf(stage, point, options, sources);
      for (const { coordinates: inherited, inputs } of inputSets) {
        const coordinates = merged(inherited, own);
        const id = freeId(stage.id, coordinates, takenIds);
        tasks.push({ id, stage, coordinates, labels: labelsOf(coordinates), inputs, work });
      }
    }
  }
  return withInheritedOptions(tasks, (point) => workOf(stage, point, point.options, sources));
}

function variantsOf(
  { id, definition, labels }: StageSpec,
  { options, swept }: SweepPoint,
): { options: OptionValues; own: Coordinates }[] {
  const items = definition.items?.(options, swept);
  const given = { ...swept, ...items?.[0]?.axes, ...items?.[0]?.labels };
  const taken = Object.keys(labels).find((name) => Object.hasOwn(given, name));
  if (taken !== undefined)
    throw new PlanFault(['stages', id, 'labels', taken], `the stage already gives the label "${taken}"`);
  const own = sweptCoordinates(id, { ...labels, ...swept });
  return (
    items?.map((item) => ({
      options: item.options,
      own: merged(own, sweptCoordinates(id, item.axes ?? {}), itemCoordinates(id, item.name, item.labels)),
    })) ?? [{ options, own }]
  );
}

async function workOf(
  { definition, uses, cores, gpus }: StageSpec,
  point: SweepPoint,
  options: OptionValues,
  { catalog, versions }: Sources,
): Promise<Work> {
  const tools: Record<string, string> = {};
  const used = await toolsOf(uses, definition, options);
  for (const tool of used) {
    tools[tool.name] = (tool.id && versions.get(tool.id)) ?? (await tool.version());
    if (tool.id) versions.set(tool.id, tools[tool.name]);
  }
  const { missing = [], written = [] } = (await definition.otherPaths?.(options)) ?? {};
  const gpuCount = gpus ?? definition.gpus?.(options);
  return {
    point,
    options,
    recordedOptions: withContentHashes(options),
    code: catalog.codeOf(uses),
    tools,
    fileTools: used.filter(({ paths }) => paths),
    missing,
    written,
    cores: Math.max(cores ?? 1, definition.cores?.(options) ?? 1),
    gpus: gpuCount === undefined ? undefined : { count: gpuCount, isRequired: gpus !== undefined },
  };
}

function freeId(stageId: string, coordinates: Coordinates, taken: Set<string>): string {
  const name = describeCoordinates(coordinates).replace(/[^\p{L}\p{N}.,=+_-]|^\./gu, '_');
  const short =
    Buffer.byteLength(name) > 200 ? `${[...name].slice(0, 40).join('')}~${digest(name).slice(0, 12)}` : name;
  const wanted = short === '' ? stageId : `${stageId}/${short}`;
  let id = wanted;
  // Some file systems ignore case.
  for (let copy = 2; taken.has(id.toLowerCase()); copy++) id = `${wanted}~${copy}`;
  taken.add(id.toLowerCase());
  return id;
}
