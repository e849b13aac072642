import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '../../base/group.js';
import { labelsWhere } from '../../base/labels.js';
import { describeUnread, isWithin, type Unread } from '../../base/unread.js';
import type { Given, SweepPoint } from '../spec/matrix.js';
import type { SpecSource } from '../spec/source.js';
import { entriesOf } from './inherited-options.js';
import type { Task } from './task.js';

const SWEEP_IT_APART = 'Sweep it only where it is read; a matrix may be a list of maps.';
const POOL_IT = 'It is a label of this input; name it in "pool" of the stage that makes the input.';

/**
 * Records a fault for each option that would be ignored. One that is swept labels its tasks, so they must read it. One
 * in `with` labels nothing, and may have been set for all stages alike, so some task must read that value.
 */
export function refuseUnreadOptions(stages: readonly (readonly Task[])[], source: SpecSource): void {
  const read = new Set<Given>();
  const ignored = new Map<Given, Unread>();
  const refused = new Map<Given, Unread>();
  for (const tasks of stages) {
    const inputLabels = new InputLabels(source);
    for (const task of tasks[0].stage.definition.unread ? tasks : tasks.slice(0, 1)) {
      const { given, swept } = task.work.point;
      const faults = unreadBy(task);
      for (const fault of faults) if (fault.isInput) inputLabels.add(task, fault);
      for (const option of given.filter(({ value }) => value !== null)) {
        const fault = faultOf(option, faults);
        if (!fault) read.add(option);
        else if (option.isInherited || Object.hasOwn(swept, option.name))
          refused.set(option, refused.get(option) ?? fault);
        else if (!fault.isHarmless && !isLeftOver(option, fault, given)) ignored.set(option, fault);
      }
    }
  }
  const refuse = ({ path }: Given, fault: Unread, fix: string): void =>
    source.fault(path, 'key', `${describeUnread(fault)}. ${fix}`);
  const keyOf = ({ name, value }: Given): string => JSON.stringify([name, value]);
  const readValues = new Set([...read].map(keyOf));
  for (const [option, fault] of refused) refuse(option, fault, option.isInherited ? POOL_IT : SWEEP_IT_APART);
  for (const [option, fault] of ignored) if (!readValues.has(keyOf(option))) refuse(option, fault, 'Leave it out.');
}

/**
 * The points of a stage's tasks, less the sweeps that are for other values of a param. So a sweep of SCIP's formulations
 * is one task without that label where `--set` picks another solver. Nothing if there is no such sweep.
 */
export function withoutLeftOverSweeps(points: readonly SweepPoint[], tasks: readonly Task[]): SweepPoint[] | undefined {
  const needed = new Map(points.map(({ swept }) => [swept, new Set<string>()]));
  for (const task of tasks) {
    const { given, swept } = task.work.point;
    const names = needed.get(swept);
    for (const option of given.filter(({ name }) => Object.hasOwn(swept, name) && !names?.has(name))) {
      const fault = faultOf(option, unreadBy(task));
      if (!fault || !isLeftOver(option, fault, given)) names?.add(option.name);
    }
  }
  const left = points.map((point) => ({
    ...point,
    swept: labelsWhere(point.swept, (name) => needed.get(point.swept)?.has(name) ?? true),
  }));
  if (isDeepStrictEqual(left, points)) return undefined;
  return groupBy(left, ({ swept }) => JSON.stringify(swept)).map(([first]) => first);
}

function unreadBy({ stage, work, inputs }: Task): readonly Unread[] {
  return stage.definition.unread?.(work.options, inputs) ?? [];
}

function faultOf(option: Given, faults: readonly Unread[]): Unread | undefined {
  const entries = entriesOf(option);
  return faults.find(({ name, isInput }) => !isInput && entries.some(([own]) => isWithin(own, name)));
}

/** A pipeline whose method is a param has options for each value of that. Those are no mistake unless `--set` gave them. */
function isLeftOver(option: Given, { by }: Unread, given: readonly Given[]): boolean {
  return option.origin !== 'flag' && given.some(({ name, origin }) => by.includes(name) && origin !== undefined);
}

/** An input that is not read must not be all that tells two tasks apart. */
class InputLabels {
  private readonly firstValues = new Map<string, unknown>();

  constructor(private readonly source: SpecSource) {}

  add({ stage, inputs }: Task, fault: Unread): void {
    const others = Object.entries(inputs).flatMap(([name, [first]]) => (name === fault.name ? [] : first));
    for (const [dimension, { option, value }] of inputs[fault.name]?.[0].coordinates ?? []) {
      if (!option || others.some(({ coordinates }) => coordinates.has(dimension))) continue;
      if (!this.firstValues.has(dimension)) this.firstValues.set(dimension, value);
      if (this.firstValues.get(dimension) === value) continue;
      this.source.fault(
        ['stages', stage.id, 'inputs', fault.name],
        'key',
        `${describeUnread(fault)}, and its values of "${option}" would label one run. Give it only where it is read.`,
      );
    }
  }
}
