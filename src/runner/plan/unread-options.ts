import { isDeepStrictEqual } from 'node:util';
import { byKey, groupBy } from '../../base/group.js';
import { labelsWhere } from '../../base/labels.js';
import { describeUnread, isWithin, type Unread } from '../../base/unread.js';
import { entriesOf, type Given, type SweepPoint } from '../spec/matrix.js';
import type { SpecSource } from '../spec/source.js';
import type { Task } from './task.js';

const SWEEP_IT_APART = 'Sweep it only where it is read; a matrix may be a list of maps.';
const POOL_IT = 'It is a label of this input; name it in "pool" of the stage that makes the input.';

/**
 * Records a fault for each option that would be ignored. One that is swept labels its tasks, so they must read it. One
 * in `with` labels nothing, and may have been set for all stages alike, so some task must read that value from its `with`.
 */
export function refuseUnreadOptions(stages: readonly (readonly Task[])[], source: SpecSource): void {
  const read = new Set<string>();
  const ignored = new Map<Given, Map<string, Unread>>();
  const refused = new Map<Given, Unread>();
  for (const tasks of stages) {
    const seen = new Map<string, unknown>();
    for (const { point, faults, alike } of casesOf(tasks)) {
      for (const fault of faults.filter(({ isInput }) => isInput))
        for (const task of alike) refuseUnreadLabels(task, fault, seen, source);
      for (const option of point.given.filter(({ value }) => value !== null)) {
        const isLabel = option.isInherited || Object.hasOwn(point.swept, option.name);
        for (const entry of entriesOf(option)) {
          const fault = faultOf(entry, faults);
          if (isLabel) {
            if (fault && !refused.has(option)) refused.set(option, fault);
          } else if (!fault) read.add(JSON.stringify(entry));
          else if (!fault.isHarmless && !isLeftOver(option, fault, point.given))
            ignored.set(option, (ignored.get(option) ?? new Map<string, Unread>()).set(JSON.stringify(entry), fault));
        }
      }
    }
  }
  const refuse = ({ path }: Given, fault: Unread, fix: string): void =>
    source.fault(path, 'key', `${describeUnread(fault)}. ${fix}`);
  for (const [option, fault] of refused) refuse(option, fault, option.isInherited ? POOL_IT : SWEEP_IT_APART);
  for (const [option, faults] of ignored)
    for (const [entry, fault] of faults) if (!read.has(entry)) refuse(option, fault, 'Leave it out.');
}

/**
 * The points of a stage's tasks, less the sweeps that are for other values of a param. So a sweep of SCIP's formulations
 * is one task without that label where `--set` picks another solver. Nothing if there is no such sweep.
 */
export function withoutLeftOverSweeps(points: readonly SweepPoint[], tasks: readonly Task[]): SweepPoint[] | undefined {
  if (!points.some(({ given }) => given.some(({ origin }) => origin))) return undefined;
  const needed = new Map(points.map(({ swept }) => [swept, new Set<string>()]));
  for (const { point, faults } of casesOf(tasks)) {
    for (const option of point.given.filter(({ name }) => Object.hasOwn(point.swept, name))) {
      const [fault] = entriesOf(option).flatMap((entry) => faultOf(entry, faults) ?? []);
      if (!fault || !isLeftOver(option, fault, point.given)) needed.get(point.swept)?.add(option.name);
    }
  }
  const left = points.map((point) => ({
    ...point,
    swept: labelsWhere(point.swept, (name) => needed.get(point.swept)?.has(name) ?? true),
  }));
  if (isDeepStrictEqual(left, points)) return undefined;
  return groupBy(left, ({ swept }) => JSON.stringify(swept)).map(([first]) => first);
}

/** The tasks that have the same options and would ignore the same. A large sweep has few such cases. */
function casesOf(tasks: readonly Task[]): { point: SweepPoint; faults: readonly Unread[]; alike: Task[] }[] {
  return [...byKey(tasks, ({ work }) => work.point)].flatMap(([point, own]) => {
    const { definition } = own[0].stage;
    const unread = definition.unread?.(point.options) ?? [];
    const withInputs = ({ work, inputs }: Task): readonly Unread[] =>
      definition.unreadWith?.(work.options, inputs) ?? [];
    const cases = groupBy(own, (task) => withInputs(task).map(describeUnread).join());
    return cases.map((alike) => ({ point, faults: [...unread, ...withInputs(alike[0])], alike }));
  });
}

function faultOf([entry]: [string, unknown], faults: readonly Unread[]): Unread | undefined {
  return faults.find(({ name, isInput }) => !isInput && isWithin(entry, name));
}

/** A pipeline whose method is a param has options for each value of that. Those are no mistake unless `--set` gave them. */
function isLeftOver(option: Given, { by }: Unread, given: readonly Given[]): boolean {
  return option.origin !== 'flag' && given.some(({ name, origin }) => by.includes(name) && origin !== undefined);
}

/** An input that is not read must not be all that tells two tasks apart. `seen` holds a value of each of its labels. */
function refuseUnreadLabels(
  { stage, inputs }: Task,
  fault: Unread,
  seen: Map<string, unknown>,
  source: SpecSource,
): void {
  for (const [dimension, { option, value }] of inputs[fault.name]?.[0].coordinates ?? []) {
    const isOfAnother = (name: string): boolean => name !== fault.name && inputs[name][0].coordinates.has(dimension);
    if (!option || Object.keys(inputs).some(isOfAnother)) continue;
    if (!seen.has(dimension)) seen.set(dimension, value);
    if (seen.get(dimension) === value) continue;
    const cause = `${describeUnread(fault)}, and its values of "${option}" would label one run`;
    source.fault(['stages', stage.id, 'inputs', fault.name], 'key', `${cause}. Give it only where it is read.`);
  }
}
