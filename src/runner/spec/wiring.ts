import { suggest } from '../../base/input-error.js';
import { isRecord } from '../../base/record.js';
import { ANY_FORMAT, type StageDefinition } from '../stage.js';
import type { StageSite } from './matrix.js';
import { isResolved, type Params } from './params.js';
import type { Path, SpecSource } from './source.js';

/** The artifacts of one stage whose labels have one of the listed values. */
export interface Reference {
  readonly stage: string;
  readonly filter: Readonly<Record<string, readonly unknown[]>>;
  /** The same values as they were written, which is how a command's variable has them. */
  readonly writtenFilter: Readonly<Record<string, readonly unknown[]>>;
  readonly path: Path;
}

export type Wiring = ReadonlyMap<string, readonly Reference[]>;

/** Each stage's definition by id; none where its kind is unknown. */
export type Definitions = ReadonlyMap<string, StageDefinition | undefined>;

/** The references of each input, and whether all of them are sound. */
export function wiringOf(
  site: StageSite,
  inputs: unknown,
  definitions: Definitions,
): { wiring: Wiring; isSound: boolean } {
  const { source, definition } = site;
  const given = Object.entries(isRecord(inputs) ? inputs : {}).filter(([, value]) => value !== null);
  const wiring = new Map<string, Reference[]>();
  let isSound = isResolved(inputs);
  const fault = (path: Path, part: 'key' | 'value', cause: string): void => {
    isSound = false;
    source.fault(path, part, cause);
  };
  for (const [name, value] of given) {
    const path = [...site.path, 'inputs', name];
    if (!Object.hasOwn(definition.inputs, name)) {
      fault(path, 'key', `unknown input "${name}". ${suggest(name, Object.keys(definition.inputs))}`);
      continue;
    }
    const references = referencesIn(value, path, site.params);
    wiring.set(name, references);
    for (const { stage, path: at } of references) {
      const wanted = definition.inputs[name].format.name;
      const made = definitions.get(stage)?.output.name;
      const known = [...definitions.keys()];
      if (!definitions.has(stage))
        fault(at, 'value', `input "${name}" names the unknown stage "${stage}". ${suggest(stage, known)}`);
      else if (made !== undefined && made !== wanted && wanted !== ANY_FORMAT.name)
        fault(at, 'value', `input "${name}" takes "${wanted}" artifacts, but stage "${stage}" makes "${made}"`);
    }
  }
  for (const [name, { isOptional }] of Object.entries(definition.inputs)) {
    if (!isOptional && !wiring.has(name)) fault(site.path, 'key', `missing input "${name}"`);
  }
  return { wiring, isSound };
}

/** Leaves out what is malformed, which the schema has reported. */
function referencesIn(value: unknown, path: Path, params: Params): Reference[] {
  if (Array.isArray(value)) return value.flatMap((item, index) => referencesIn(item, [...path, index], params));
  const { from: stage, ...labels } = isRecord(value) ? value : { from: value };
  if (typeof stage !== 'string') return [];
  const asLists = (filter: unknown): Reference['filter'] =>
    Object.fromEntries(Object.entries(filter as object).map(([label, values]) => [label, [values].flat()]));
  return [{ stage, filter: asLists(labels), writtenFilter: asLists(params.asWritten(labels, path)), path }];
}

/** The stage ids, each after those it reads. Reports every cycle. */
export function inDependencyOrder(source: SpecSource, wirings: ReadonlyMap<string, Wiring>): string[] {
  const ordered = new Set<string>();
  const visit = (id: string, trail: readonly string[]): void => {
    if (ordered.has(id)) return;
    const here = [...trail, id];
    for (const { stage, path } of [...(wirings.get(id)?.values() ?? [])].flat()) {
      const cycle = here.includes(stage) && [...here.slice(here.indexOf(stage)), stage];
      if (cycle) source.fault(path, 'value', `the stages form a cycle: ${cycle.join(' → ')}`);
      else visit(stage, here);
    }
    ordered.add(id);
  };
  for (const id of wirings.keys()) visit(id, []);
  return [...ordered];
}
