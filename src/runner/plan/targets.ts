import { InputError, suggest } from '../../base/input-error.js';
import { lineageOf, type Plan, type Task } from './task.js';

/** The tasks of the stage with this id, or the one task. */
export function tasksNamed({ stages }: Plan, name: string): readonly Task[] {
  const stageId = name.split('/')[0];
  const { tasks } = stages.find(({ stage }) => stage.id === stageId) ?? {};
  const ids = stages.map(({ stage }) => stage.id);
  if (!tasks) throw new InputError(`unknown stage "${stageId}". ${suggest(stageId, ids)}`);
  const named = name === stageId ? tasks : tasks.filter(({ id }) => id === name);
  if (named.length === 0)
    throw new InputError(`unknown task "${name}". Those of its stage are named like "${tasks[0].id}".`);
  return named;
}

/** The plan with only the named tasks and what they need. */
export function planUpTo(plan: Plan, names: readonly string[]): Plan {
  if (names.length === 0) return plan;
  const needed = lineageOf(names.flatMap((name) => tasksNamed(plan, name)));
  const stages = plan.stages.map(({ stage, tasks }) => ({ stage, tasks: tasks.filter((task) => needed.has(task)) }));
  return { ...plan, stages: stages.filter(({ tasks }) => tasks.length > 0), isPartial: true };
}
