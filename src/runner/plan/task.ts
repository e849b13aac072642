import type { OptionValues } from '../../base/options.js';
import type { SweepPoint } from '../spec/matrix.js';
import type { StageSpec } from '../spec/spec.js';
import type { Labels, OtherPaths, Tool } from '../stage.js';
import type { Coordinates } from './coordinates.js';

/** The tasks that feed one task, by input. */
export interface InputSet {
  readonly coordinates: Coordinates;
  readonly inputs: Readonly<Record<string, readonly Task[]>>;
}

/** One stage applied to one item or one point of a sweep. */
export interface Task extends InputSet {
  /** The stage's id, then what tells this task from its siblings. It is safe as a relative path. */
  readonly id: string;
  readonly stage: StageSpec;
  readonly labels: Labels;
  readonly work: Work;
  readonly trial?: Trial;
}

/** A task's part in successive halving. */
export interface Trial {
  readonly rung: Rung;
  /** The swept options that it competes with. Its repeats over instances and seeds have the same. */
  readonly setting: Labels;
  /** The same trial in the rung before. */
  readonly previous?: Task;
}

/** The trials that compete at one budget. */
export interface Rung {
  readonly budget: number;
  readonly isLast: boolean;
  /** What tells it from the stage's other rungs at that budget, such as the family. */
  readonly labels: Labels;
  readonly tasks: readonly Task[];
}

/** What a task does, apart from its inputs. Tasks at one point of a matrix share it. */
export interface Work extends OtherPaths {
  readonly point: SweepPoint;
  readonly options: OptionValues;
  /** The options, with each file's content hash in place of its path. */
  readonly recordedOptions: OptionValues;
  readonly code: string;
  readonly tools: Readonly<Record<string, string>>;
  /** Those of its tools that are files. */
  readonly fileTools: readonly Tool[];
  readonly cores: number;
  readonly gpus?: GpuDemand;
}

/** What a task asks of the GPUs. */
export interface GpuDemand {
  readonly count: number;
  /** Whether it fails on a machine with fewer. Otherwise it takes what there is. */
  readonly isRequired: boolean;
}

export interface Plan {
  readonly name: string;
  /** Each after those it reads. */
  readonly stages: readonly { readonly stage: StageSpec; readonly tasks: readonly Task[] }[];
  /** The tasks whose files go to the top of the artifacts folder: the last of each kind of summary. */
  readonly summaryTasks: readonly Task[];
  /** Whether some of the pipeline's tasks are left out. */
  readonly isPartial?: boolean;
}

/** Each after those that it reads. */
export function tasksIn({ stages }: Plan): Task[] {
  return stages.flatMap(({ tasks }) => tasks);
}

export function inputTasksOf({ inputs }: Task): Task[] {
  return Object.values(inputs).flat();
}

/** The lists of tasks that must end before this one can start. */
export function awaitedBy({ inputs, trial }: Task): (readonly Task[])[] {
  const rivals = trial?.previous?.trial?.rung.tasks;
  return rivals ? [...Object.values(inputs), rivals] : Object.values(inputs);
}

/** The tasks, and all that they descend from. */
export function lineageOf(tasks: readonly Task[]): Set<Task> {
  const lineage = new Set(tasks);
  const lists = new Set<readonly Task[]>();
  for (const task of lineage) {
    for (const list of awaitedBy(task)) {
      // The tasks of a sweep share their lists of inputs, so each list is walked once.
      if (lists.has(list)) continue;
      lists.add(list);
      for (const input of list) lineage.add(input);
    }
  }
  return lineage;
}
