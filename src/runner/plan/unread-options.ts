import { InputError } from '../../base/input-error.js';
import { describeUnread, isWithin, type Unread } from '../../base/unread.js';
import type { Given } from '../spec/matrix.js';
import type { SpecSource } from '../spec/source.js';
import { writtenAt } from '../spec/written-at.js';
import { entriesOf } from './inherited-options.js';
import type { Task } from './task.js';

/**
 * Records a fault for each option that would be ignored. One that is swept labels its tasks, so each of them must read
 * it. One in `with` labels nothing, and must be read by some task that it is written for.
 */
export function refuseUnreadOptions(stages: readonly (readonly Task[])[], source: SpecSource): void {
  const read = new Set<Given>();
  const ignored = new Map<Given, Unread>();
  const refuse = ({ path }: Given, fault: Unread, fix: string): void =>
    source.fault(path, 'key', `${describeUnread(fault)}. ${fix}`);
  for (const tasks of stages) {
    const refused = new Set<Given>();
    const inputLabels = new InputLabels(source);
    for (const task of tasks[0].stage.definition.unread ? tasks : tasks.slice(0, 1)) {
      const { given, swept } = task.work.point;
      const faults = unreadBy(task, source);
      for (const fault of faults) if (fault.isInput) inputLabels.add(task, fault);
      for (const option of given.filter(({ value }) => value !== null)) {
        const fault = faults.find(
          ({ name, isInput }) => !isInput && entriesOf(option).some(([own]) => isWithin(own, name)),
        );
        if (!fault) read.add(option);
        else if (option.isInherited || Object.hasOwn(swept, option.name)) {
          if (!refused.has(option)) refuse(option, fault, option.isInherited ? POOL_IT : SWEEP_IT_APART);
          refused.add(option);
        } else if (fault.isHarmless || isLeftOver(option, fault, given)) read.add(option);
        else ignored.set(option, fault);
      }
    }
  }
  const suspects = [...ignored].filter(([option]) => !read.has(option));
  for (const [option, fault] of suspects) {
    const node = writtenAt(source.documents, option.path);
    const isShared = (other: Given): boolean =>
      other.name === option.name && other.path[2] === 'with' && writtenAt(source.documents, other.path) === node;
    if (![...read].some(isShared)) refuse(option, fault, 'Leave it out.');
  }
}

const SWEEP_IT_APART = 'Sweep it only where it is read; a matrix may be a list of maps.';
const POOL_IT = 'It is a label of this input; name it in "pool" of the stage that makes the input.';

function unreadBy({ stage, work, inputs }: Task, source: SpecSource): readonly Unread[] {
  try {
    return stage.definition.unread?.(work.options, inputs) ?? [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    source.fault(['stages', stage.id], 'key', error.message);
    return [];
  }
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
