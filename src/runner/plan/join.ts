import { byKey } from '../../base/group.js';
import { suggest } from '../../base/input-error.js';
import { MAX_TASKS } from '../spec/matrix.js';
import type { Path } from '../spec/source.js';
import type { StageSpec } from '../spec/spec.js';
import type { Reference } from '../spec/wiring.js';
import { agree, describeCoordinates, labelsOf, merged, positionAlong, type Coordinates } from './coordinates.js';
import type { InputSet, Task } from './task.js';

export class PlanFault extends Error {
  constructor(
    readonly path: Path,
    cause: string,
  ) {
    super(cause);
  }
}

/** Pairs up a stage's inputs: every combination that agrees on the item and on the swept options that they share. */
export function inputSetsOf(stage: StageSpec, tasksOf: (id: string) => readonly Task[]): InputSet[] {
  let inputSets: InputSet[] = [{ coordinates: new Map(), inputs: {} }];
  const sweptUpstream = new Set<string>();
  for (const [name, { isMany, refuses }] of Object.entries(stage.definition.inputs)) {
    const references = stage.wiring.get(name);
    if (!references) continue;
    const path = ['stages', stage.id, 'inputs', name];
    const tasks = [...new Set(references.flatMap((reference) => select(tasksOf(reference.stage), reference)))];
    for (const { labels, coordinates } of tasks) {
      const refusal = refuses?.(labels);
      if (refusal) throw new PlanFault(path, `input "${name}" ${refusal}`);
      for (const { option } of isMany ? coordinates.values() : []) if (option) sweptUpstream.add(option);
    }
    const offered = isMany
      ? gather(stage, name, tasks)
      : tasks.map((task) => ({ coordinates: task.coordinates, inputs: { [name]: [task] } }));
    inputSets = join(inputSets, offered, name, path, stage.match);
  }
  const refuseUnknown = (key: 'match' | 'pool' | 'per', known: readonly string[], lack: string): void => {
    const unknown = stage[key].find((name) => !known.includes(name));
    if (unknown !== undefined)
      throw new PlanFault(['stages', stage.id, key], `${lack} "${unknown}". ${suggest(unknown, known)}`);
  };
  refuseUnknown('match', Object.keys(labelsOf(inputSets[0].coordinates)), 'no input has the label');
  for (const key of ['pool', 'per'] as const) refuseUnknown(key, [...sweptUpstream], 'no gathered input sweeps');
  return inputSets;
}

function select(tasks: readonly Task[], { stage, filter, writtenFilter, path }: Reference): readonly Task[] {
  return Object.entries(filter).reduce((remaining, [label, parsed]) => {
    const values = writtenFilter[label].map((text, k) =>
      tasks.some(({ labels }) => labels[label] === text) ? text : parsed[k],
    );
    const matching = remaining.filter(({ labels }) => values.includes(labels[label]));
    if (matching.length > 0) return matching;
    const known = [...new Set(tasks.flatMap(({ labels }) => Object.keys(labels)))];
    const present = [...new Set(remaining.flatMap(({ labels }) => labels[label] ?? []))];
    const cause = known.includes(label)
      ? `stage "${stage}" has nothing whose ${label} is ${values.join(' or ')}; it has ${present.slice(0, 8).join(', ')}`
      : `stage "${stage}" has no label "${label}". ${suggest(label, known)}`;
    throw new PlanFault([...path, label], cause);
  }, tasks);
}

/** One set for each point of the axes that are not pooled. */
function gather({ definition, pool, per }: StageSpec, name: string, tasks: readonly Task[]): InputSet[] {
  const { pools } = definition.inputs[name];
  const groups = new Map<string, { coordinates: Coordinates; inputs: Record<string, Task[]> }>();
  for (const task of tasks) {
    const kept = [...task.coordinates].filter(([, { stage, option }]) => {
      if (!option || pool.includes(option)) return false;
      return per.includes(option) || !pools?.({ name: option, isDirect: stage === task.stage.id });
    });
    const coordinates = new Map(kept);
    const position = positionAlong(coordinates, [...coordinates.keys()].sort());
    const group = groups.get(position) ?? { coordinates, inputs: { [name]: [] } };
    group.inputs[name].push(task);
    groups.set(position, group);
  }
  return [...groups.values()];
}

function join(
  inputSets: readonly InputSet[],
  offered: readonly InputSet[],
  name: string,
  path: Path,
  match: readonly string[],
): InputSet[] {
  const everyone = [...inputSets, ...offered];
  const shared = [...offered[0].coordinates.keys()].filter((dimension) =>
    everyone.every(({ coordinates }) => coordinates.has(dimension)),
  );
  const byPosition = byKey(offered, ({ coordinates }) => positionAlong(coordinates, shared));
  let count = 0;
  return inputSets.flatMap(({ coordinates, inputs }) => {
    const partners =
      byPosition
        .get(positionAlong(coordinates, shared))
        ?.filter((offer) => agree(coordinates, offer.coordinates) && matches(match, coordinates, offer.coordinates)) ??
      [];
    if (partners.length === 0)
      throw new PlanFault(path, `input "${name}" has nothing for ${describeCoordinates(coordinates)}`);
    count += partners.length;
    if (count > MAX_TASKS) throw new PlanFault(path, `the stage has more than ${MAX_TASKS} tasks`);
    return partners.map((offer) => ({
      coordinates: merged(coordinates, offer.coordinates),
      inputs: { ...inputs, ...offer.inputs },
    }));
  });
}

function matches(names: readonly string[], one: Coordinates, other: Coordinates): boolean {
  if (names.length === 0) return true;
  const ours = labelsOf(one);
  const theirs = labelsOf(other);
  return names.every((name) => !(name in ours && name in theirs) || ours[name] === theirs[name]);
}
