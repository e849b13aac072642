import { getOrCompute } from '../../base/remembered.js';
import { entriesOf, partsOf, withOption, type SweepPoint } from '../spec/matrix.js';
import type { StageSpec } from '../spec/spec.js';
import type { Inherited } from '../stage.js';
import { PlanFault } from './join.js';
import type { Task, Work } from './task.js';

/** The tasks, each with the options that the labels of its inputs stand for. */
export async function withInheritedOptions(
  tasks: readonly Task[],
  workOf: (point: SweepPoint) => Promise<Work>,
): Promise<Task[]> {
  const works = new Map<Work, Map<string, Promise<Work>>>();
  const settled: Task[] = [];
  for (const task of tasks) {
    const { stage, work, inputs } = task;
    // Where the stage sweeps the option too, the input's label is renamed, and claims nothing of this task.
    const inherited = stage.definition
      .inherits?.(work.options, inputs)
      .filter(({ name }) => !Object.hasOwn(work.point.swept, name));
    if (!inherited?.length) {
      settled.push(task);
      continue;
    }
    const known = getOrCompute(works, work, () => new Map<string, Promise<Work>>());
    const pointOf = (): SweepPoint => inherited.reduce((point, each) => withLabel(point, each, stage), work.point);
    settled.push({ ...task, work: await getOrCompute(known, JSON.stringify(inherited), () => workOf(pointOf())) });
  }
  return settled;
}

function withLabel(point: SweepPoint, { input, name, value }: Inherited, { id, definition }: StageSpec): SweepPoint {
  const path = ['stages', id, 'inputs', input];
  const [option] = partsOf(name);
  const label = `the input "${input}" is labelled ${name}=${typeof value === 'string' ? value : JSON.stringify(value)}`;
  const pool = `name it in "pool" of the stage that makes the input`;
  if (!Object.hasOwn(definition.options, option))
    throw new PlanFault(path, `${label}, and this stage has no such option; ${pool}`);
  const wanted = new Map(entriesOf({ name, value }));
  const conflicts = ([key, own]: [string, unknown]): boolean =>
    own !== null && wanted.has(key) && wanted.get(key) !== own;
  const rival = point.given.find((each) => entriesOf(each).some(conflicts));
  if (rival) throw new PlanFault(rival.path, `${label}, and "${rival.name}" says otherwise; leave it out, or ${pool}`);
  if (value === null) return point;
  const given = [...point.given, { name, value, path, isInherited: true }];
  return { ...point, options: withOption(point.options, name, value), given };
}
