import { basename, extname } from 'node:path';
import { suggest } from '../files/input-error.js';
import { pointsOf, type Point } from './matrix.js';
import { isResolved, Params, UNRESOLVED } from './params.js';
import { NAME_RULE, schemaFaults } from './schema-check.js';
import { isRecord, SpecSource, type Path } from './spec-source.js';
import type { Catalog, StageDefinition } from './stage.js';
import { inDependencyOrder, wiringOf, type Wiring } from './wiring.js';

export interface Spec {
  readonly name: string;
  /** The stages that have no fault of their own, each after those it reads. */
  readonly stages: readonly StageSpec[];
  /** Holds the faults found so far. Planning adds its own, and then throws them all. */
  readonly source: SpecSource;
}

export interface StageSpec {
  readonly id: string;
  readonly definition: StageDefinition;
  readonly points: readonly Point[];
  readonly wiring: Wiring;
  /** Swept options that this stage gathers, and that it keeps apart, against its kind's habit. */
  readonly pool: readonly string[];
  readonly per: readonly string[];
  /** Labels on which the inputs of a task must agree, though different stages gave them. */
  readonly match: readonly string[];
  readonly cores?: number;
}

/** Names become folders. */
const NAME = /^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u;
const NAMES = { type: 'array', items: { type: 'string' } };
const REFERENCE = { required: ['from'], properties: { from: { type: 'string' } } };

const PIPELINE_SCHEMA = {
  type: 'object',
  required: ['stages'],
  additionalProperties: false,
  properties: {
    name: { type: 'string', pattern: NAME.source },
    params: { type: ['object', 'null'] },
    stages: { type: 'object', minProperties: 1 },
  },
};

const STAGE_SCHEMA = {
  type: 'object',
  required: ['uses'],
  additionalProperties: false,
  properties: {
    uses: { type: 'string' },
    inputs: {
      type: ['object', 'null'],
      additionalProperties: {
        type: ['string', 'object', 'array', 'null'],
        ...REFERENCE,
        minItems: 1,
        items: { type: ['string', 'object'], ...REFERENCE },
      },
    },
    with: { type: ['object', 'null'] },
    matrix: { type: ['object', 'array', 'null'], minItems: 1, items: { type: 'object' } },
    pool: NAMES,
    per: NAMES,
    match: NAMES,
    cores: { type: 'integer', minimum: 1 },
  },
};

/** Reads and checks a pipeline. `settings` are the NAME=VALUE texts of `--set`. */
export async function loadSpec(file: string, settings: readonly string[], catalog: Catalog): Promise<Spec> {
  const source = new SpecSource(file);
  for (const { path, part, cause } of schemaFaults(PIPELINE_SCHEMA, source.data, 'a pipeline'))
    source.fault(path, part, cause);
  const { name, params: declared, stages } = isRecord(source.data) ? source.data : ({} as Record<string, unknown>);
  const params = new Params(source, declared, settings);
  const drafts = Object.entries(isRecord(stages) ? stages : {}).map(([id, stage]) =>
    draftOf(source, params, id, stage),
  );
  const definitions = new Map<string, StageDefinition | undefined>();
  for (const {
    id,
    path,
    fields: { uses },
  } of drafts) {
    const isKnown = typeof uses === 'string' && catalog.kinds.includes(uses);
    if (typeof uses === 'string' && !isKnown) {
      source.fault([...path, 'uses'], 'value', `unknown stage kind "${uses}". ${suggest(uses, catalog.kinds)}`);
    }
    definitions.set(id, isKnown ? await catalog.load(uses) : undefined);
  }

  const wirings = new Map<string, Wiring>();
  const sound = new Map<string, StageSpec>();
  for (const { id, path, fields, isWellFormed } of drafts) {
    const definition = definitions.get(id);
    if (!definition) continue;
    const site = { source, params, path, definition };
    const { wiring, isSound } = wiringOf(site, fields.inputs, definitions);
    const points = pointsOf(site, fields.with, fields.matrix, new Set(wiring.keys()));
    const { pool = [], per = [], match = [], cores } = fields as Partial<StageSpec>;
    wirings.set(id, wiring);
    if (isWellFormed && isSound && points) sound.set(id, { id, definition, points, wiring, pool, per, match, cores });
  }
  return {
    name: typeof name === 'string' ? name : basename(file, extname(file)),
    stages: inDependencyOrder(source, wirings).flatMap((id) => sound.get(id) ?? []),
    source,
  };
}

interface Draft {
  readonly id: string;
  readonly path: Path;
  readonly fields: Readonly<Record<string, unknown>>;
  readonly isWellFormed: boolean;
}

function draftOf(source: SpecSource, params: Params, id: string, stage: unknown): Draft {
  const path = ['stages', id];
  if (!NAME.test(id)) source.fault(path, 'key', `an id ${NAME_RULE}`);
  const fields = params.substitute(stage, path);
  const faults = schemaFaults(STAGE_SCHEMA, fields, 'a stage');
  for (const fault of faults) {
    const value = fault.path.reduce((parent, step) => (parent as Record<string, unknown>)[step], fields);
    if (value !== UNRESOLVED) source.fault([...path, ...fault.path], fault.part, fault.cause);
  }
  return { id, path, fields: isRecord(fields) ? fields : {}, isWellFormed: faults.length === 0 && isResolved(fields) };
}
