import { InputError, suggest } from '../../base/input-error.js';
import type { OptionValues } from '../../base/options.js';
import { isRecord } from '../../base/record.js';
import type { Labels, OptionFault, Scalar, StageDefinition } from '../stage.js';
import { drawnValues, extremesOf, type RandomSweep } from './draws.js';
import { isResolved, type Params } from './params.js';
import { entrySchemaOf } from './schema.js';
import { schemaFaults } from './schema-check.js';
import type { Path, SpecSource } from './source.js';

export const MAX_TASKS = 1_000_000;

/** One setting of a stage's options. */
export interface SweepPoint {
  /** Checked, with defaults filled in. */
  readonly options: OptionValues;
  /** The options that the matrix set. */
  readonly swept: Labels;
  /** The options that the user set or swept. */
  readonly given: readonly Given[];
}

export interface Given {
  readonly name: string;
  readonly value: unknown;
  readonly path: Path;
  readonly origin?: 'param' | 'flag';
  /** Whether a label of an input gave it. */
  readonly isInherited?: boolean;
}

export interface StageSite {
  readonly source: SpecSource;
  readonly params: Params;
  readonly path: Path;
  readonly definition: StageDefinition;
}

/** The points that a stage's `with`, `matrix` and `random` describe; nothing if they have a fault. */
export async function pointsOf(
  site: StageSite,
  { with: fixed, matrix, random }: Readonly<Record<string, unknown>>,
  inputs: ReadonlySet<string>,
): Promise<SweepPoint[] | undefined> {
  const reader = new MatrixReader(site);
  const common = Object.entries(isRecord(fixed) ? fixed : {}).flatMap(([name, value]) =>
    reader.checked(name, [...site.path, 'with', name], [value]),
  );
  const draws = reader.readDraws(random as RandomSweep | undefined, common);
  const grids = Array.isArray(matrix)
    ? matrix.map((grid, index) => reader.readGrid(grid, [...site.path, 'matrix', index], common, draws))
    : [reader.readGrid(matrix, [...site.path, 'matrix'], common, draws)];
  if (reader.isFaulty) return undefined;
  const settings = grids.flatMap(combinations);
  const distinct = new Map<string, SweepPoint>();
  for (const swept of draws.flatMap((drawn) => settings.map((setting) => [...drawn, ...setting]))) {
    const point = await reader.pointOf(common, swept, inputs);
    distinct.set(JSON.stringify(point.options), point);
  }
  return reader.isFaulty ? undefined : [...distinct.values()];
}

class MatrixReader {
  isFaulty = false;
  private pointCount = 0;

  constructor(private readonly site: StageSite) {}

  /** The options of each draw. Without a random sweep there is one, which sets nothing. */
  readDraws(sweep: RandomSweep | undefined, common: readonly Given[]): Given[][] {
    if (!sweep) return [[]];
    const columns = Object.entries(sweep.from).map(([name, distribution]) => {
      const path = [...this.site.path, 'random', 'from', name];
      this.refuseTwice(name, path, common, 'with and random');
      const given = this.checked(name, path, extremesOf(distribution), Array.isArray(distribution));
      const from = { [name]: Array.isArray(distribution) ? given.map(({ value }) => value) : distribution };
      const values = drawnValues({ ...sweep, from }, name);
      if (given.length > 0) this.checked(name, path, [values[0]]);
      return values.map((value) => ({ name, value, path }));
    });
    return columns[0].map((_, draw) => columns.map((column) => column[draw]));
  }

  /** The values of each axis. */
  readGrid(grid: unknown, path: Path, common: readonly Given[], draws: readonly Given[][]): Given[][] {
    const axes = Object.entries(isRecord(grid) ? grid : {});
    const values = axes.map(([name, given]) => {
      const at = [...path, name];
      this.refuseTwice(name, at, common, 'with and matrix');
      this.refuseTwice(name, at, draws[0], 'random and matrix');
      if (!Array.isArray(given)) return this.checked(name, at, [given]);
      if (given.length === 0) this.fault(at, 'value', `the matrix has no value for "${name}"`);
      return this.checked(name, at, given, true);
    });
    const named = new Set([...[...common, ...draws[0]].map(({ name }) => name), ...axes.map(([name]) => name)]);
    for (const [name, { isRequired }] of Object.entries(this.site.definition.options)) {
      if (isRequired && !named.has(name)) this.fault(this.site.path, 'key', `missing option "${name}"`);
    }
    this.pointCount += values.reduce((count, { length }) => count * length, draws.length);
    if (this.pointCount > MAX_TASKS) this.fault(path, 'key', `the matrix has more than ${MAX_TASKS} points`);
    return values;
  }

  /** `isList` says whether the file has the values as a list at `path`, so that each has a place of its own. */
  checked(name: string, path: Path, values: readonly unknown[], isList = false): Given[] {
    const { params } = this.site;
    const { options } = this.site.definition;
    const [map, key] = partsOf(name);
    const isEntry = key !== undefined && Object.hasOwn(options, map) && options[map].schema.type === 'object';
    if (!Object.hasOwn(options, name) && !isEntry) {
      this.fault(path, 'key', `unknown option "${name}". ${suggest(name, Object.keys(options))}`);
      return [];
    }
    const { schema, isRequired } = isEntry
      ? { schema: entrySchemaOf(options[map].schema), isRequired: true }
      : options[name];
    const { isVerbatim } = options[isEntry ? map : name];
    return values.map((parsed, index) => {
      const at = isList ? [...path, index] : path;
      const value = isVerbatim ? params.asWritten(parsed, at) : parsed;
      const inexact = params.inexactNumbersIn(value, at);
      for (const fault of inexact) this.fault(fault.path, 'value', `option "${name}": ${fault.cause}`);
      if (!isResolved(value) || inexact.length > 0) this.isFaulty = true;
      else if (value !== null || isRequired) {
        for (const fault of schemaFaults(schema, value, `option "${name}"`))
          this.fault([...at, ...fault.path], fault.part, fault.cause);
      }
      return { name, value, path: at, origin: params.originAt(at) };
    });
  }

  async pointOf(common: readonly Given[], swept: readonly Given[], inputs: ReadonlySet<string>): Promise<SweepPoint> {
    const { definition, path } = this.site;
    const given = new Map([...common, ...swept].map((option) => [option.name, option]));
    const entries = [...given]
      .filter(([name]) => name.includes('.'))
      .map(([name, { value }]) => [partsOf(name), value] as const);
    const options: Record<string, unknown> = {};
    for (const [name, { schema }] of Object.entries(definition.options)) {
      const whole = given.get(name)?.value ?? schema.default;
      const own = entries.filter(([[map]]) => map === name).map(([[, key], each]) => [key, each] as const);
      const value = own.length > 0 ? { ...(whole as object), ...(Object.fromEntries(own) as object) } : whole;
      if (value !== undefined) options[name] = value;
    }
    let fault = convertAll(definition, options);
    for (const name of definition.leavesUnset?.(options, inputs) ?? []) {
      const value = given.get(name)?.value;
      if (value === null && options[name] === undefined) options[name] = null;
      else if (value === null || value === undefined) delete options[name];
    }
    fault ??= await definition.check?.(options, inputs);
    if (fault) {
      const [map, ...entry] = partsOf(fault.option) as string[];
      const ofMap = given.get(map)?.path;
      const at = given.get(fault.option)?.path ?? (ofMap && [...ofMap, ...entry]);
      this.fault(at ?? path, at ? 'value' : 'key', fault.cause);
    }
    const labels = Object.fromEntries(swept.map(({ name, value }) => [name, asLabel(value)]));
    return { options, swept: labels, given: [...given.values()] };
  }

  private refuseTwice(name: string, path: Path, others: readonly Given[], keys: string): void {
    if (others.some((option) => option.name === name)) this.fault(path, 'key', `"${name}" is set in both ${keys}`);
  }

  private fault(path: Path, part: 'key' | 'value', cause: string): void {
    this.isFaulty = true;
    this.site.source.fault(path, part, cause + (part === 'value' ? this.site.params.describeOrigin(path) : ''));
  }
}

/** In place. An option that names files can find a fault in them. */
function convertAll(definition: StageDefinition, options: Record<string, unknown>): OptionFault | undefined {
  const given = { ...options };
  for (const [option, value] of Object.entries(given)) {
    try {
      const { convert } = definition.options[option];
      if (convert) options[option] = convert(value as never, given);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { option, cause: error.message };
    }
  }
  return undefined;
}

/** `vars.size` is the entry `size` of the option `vars`. */
export function partsOf(name: string): [option: string, entry?: string] {
  const dot = name.indexOf('.');
  return dot < 0 ? [name] : [name.slice(0, dot), name.slice(dot + 1)];
}

/** A map of options as its entries, each under the name that a matrix would give it. */
export function entriesOf({ name, value }: Pick<Given, 'name' | 'value'>): [string, unknown][] {
  return isRecord(value) ? Object.entries(value).map(([key, each]) => [`${name}.${key}`, each]) : [[name, value]];
}

/** The options with a value for one of them, or for an entry such as `vars.size`. A map adds to the one there. */
export function withOption(options: OptionValues, name: string, value: unknown): OptionValues {
  const [option, entry] = partsOf(name);
  const added = entry === undefined ? value : { [entry]: value };
  return { ...options, [option]: isRecord(added) ? { ...(options[option] as OptionValues), ...added } : added };
}

function combinations(axes: readonly Given[][]): Given[][] {
  return axes.reduce<Given[][]>(
    (points, values) => points.flatMap((point) => values.map((value) => [...point, value])),
    [[]],
  );
}

function asLabel(value: unknown): Scalar {
  return typeof value === 'object' ? JSON.stringify(value) : (value as Scalar);
}
