import { suggest } from '../files/input-error.js';
import type { OptionValues } from './options.js';
import { isResolved, type Params } from './params.js';
import { schemaFaults } from './schema-check.js';
import { isRecord, type Path, type SpecSource } from './spec-source.js';
import type { Labels, Scalar, StageDefinition } from './stage.js';

export const MOST_TASKS = 1_000_000;

/** One setting of a stage's options. */
export interface Point {
  /** Checked, with defaults filled in. */
  readonly options: OptionValues;
  /** The options that the matrix set. */
  readonly swept: Labels;
}

interface Given {
  readonly name: string;
  readonly value: unknown;
  readonly path: Path;
}

export interface StageSite {
  readonly source: SpecSource;
  readonly params: Params;
  readonly path: Path;
  readonly definition: StageDefinition;
}

/** The points that a stage's `with` and `matrix` describe; nothing if they have a fault. */
export function pointsOf(
  site: StageSite,
  fixed: unknown,
  matrix: unknown,
  inputs: ReadonlySet<string>,
): Point[] | undefined {
  const reader = new MatrixReader(site);
  const common = Object.entries(isRecord(fixed) ? fixed : {}).flatMap(([name, value]) =>
    reader.checked(name, [...site.path, 'with', name], [{ value, steps: [] }]),
  );
  const grids = Array.isArray(matrix)
    ? matrix.map((grid, index) => reader.readGrid(grid, [...site.path, 'matrix', index], common))
    : [reader.readGrid(matrix, [...site.path, 'matrix'], common)];
  if (reader.isFaulty) return undefined;
  const points = grids.flatMap(combinations).map((swept) => reader.pointOf(common, swept, inputs));
  const distinct = new Map(points.map((point) => [JSON.stringify(point.options), point]));
  return reader.isFaulty ? undefined : [...distinct.values()];
}

class MatrixReader {
  isFaulty = false;
  private pointCount = 0;

  constructor(private readonly site: StageSite) {}

  /** The values of each axis. */
  readGrid(grid: unknown, path: Path, common: readonly Given[]): Given[][] {
    const axes = Object.entries(isRecord(grid) ? grid : {});
    const values = axes.map(([name, given]) => {
      const at = [...path, name];
      if (common.some((option) => option.name === name))
        this.fault(at, 'key', `"${name}" is set in both with and matrix`);
      if (!Array.isArray(given)) return this.checked(name, at, [{ value: given, steps: [] }]);
      if (given.length === 0) this.fault(at, 'value', `the matrix has no value for "${name}"`);
      return this.checked(
        name,
        at,
        given.map((value: unknown, index) => ({ value, steps: [index] })),
      );
    });
    const named = new Set([...common.map(({ name }) => name), ...axes.map(([name]) => name)]);
    for (const [name, { isRequired }] of Object.entries(this.site.definition.options)) {
      if (isRequired && !named.has(name)) this.fault(this.site.path, 'key', `missing option "${name}"`);
    }
    this.pointCount += values.reduce((count, { length }) => count * length, 1);
    if (this.pointCount > MOST_TASKS) this.fault(path, 'key', `the matrix has more than ${MOST_TASKS} points`);
    return values;
  }

  checked(name: string, path: Path, values: readonly { value: unknown; steps: Path }[]): Given[] {
    const { options } = this.site.definition;
    if (!Object.hasOwn(options, name)) {
      this.fault(path, 'key', `unknown option "${name}". ${suggest(name, Object.keys(options))}`);
      return [];
    }
    const { schema, isRequired } = options[name];
    return values.map(({ value, steps }) => {
      const at = [...path, ...steps];
      if (!isResolved(value)) this.isFaulty = true;
      else if (value !== null || isRequired) {
        for (const fault of schemaFaults(schema, value, `option "${name}"`))
          this.fault([...at, ...fault.path], fault.part, fault.cause);
      }
      return { name, value, path: at };
    });
  }

  pointOf(common: readonly Given[], swept: readonly Given[], inputs: ReadonlySet<string>): Point {
    const { definition, path } = this.site;
    const given = new Map([...common, ...swept].map((option) => [option.name, option]));
    const options: Record<string, unknown> = {};
    for (const [name, { schema, convert }] of Object.entries(definition.options)) {
      const value = given.get(name)?.value ?? schema.default;
      if (value !== undefined) options[name] = convert ? convert(value as never) : value;
    }
    const fault = definition.check?.(options, inputs);
    if (fault) {
      const at = given.get(fault.option)?.path;
      this.fault(at ?? path, at ? 'value' : 'key', fault.cause);
    }
    return { options, swept: Object.fromEntries(swept.map(({ name, value }) => [name, asLabel(value)])) };
  }

  private fault(path: Path, part: 'key' | 'value', cause: string): void {
    this.isFaulty = true;
    this.site.source.fault(path, part, cause + (part === 'value' ? this.site.params.originOf(path) : ''));
  }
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
