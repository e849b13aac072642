import type { JsonSchema } from '../../base/options.js';
import type { Catalog } from '../stage.js';
import { RANDOM_SCHEMA } from './draws.js';

/** What a stage's jobs ask of Slurm. None of it is part of a key. */
export interface SlurmSettings {
  readonly memory?: string | number;
  /** Minutes, or one of Slurm's spellings. */
  readonly time?: string | number;
  readonly partition?: string;
  readonly gpus?: string | number;
  readonly account?: string;
  /** How many tasks one job does in turn. */
  readonly pack?: number;
  /** More arguments of sbatch. */
  readonly flags?: readonly string[];
}

export const NAME_RULE = 'names a folder, so it cannot start with a dot or hold a slash';
export const NAME = /^[^./\\\u0000-\u001f\u007f][^/\\\u0000-\u001f\u007f]*$/; // eslint-disable-line no-control-regex
const ANYTHING = {};
const NAMES = { type: 'array', items: { type: 'string' } };
const REFERENCE = { required: ['from'], properties: { from: { type: 'string' } } };
const INPUT = {
  type: ['string', 'object', 'array', 'null'],
  ...REFERENCE,
  minItems: 1,
  items: { type: ['string', 'object'], ...REFERENCE },
};

export const SLURM_SCHEMA = {
  type: ['object', 'null'],
  additionalProperties: false,
  properties: {
    memory: {
      type: ['string', 'integer', 'null'],
      pattern: '^\\d+[KMGT]?B?$',
      description: 'must be an amount such as 4G',
    },
    time: {
      type: ['string', 'integer', 'null'],
      minimum: 1,
      pattern: '^(\\d+-)?\\d+(:\\d+){0,2}$',
      description: 'must be minutes, H:M:S or D-H:M:S',
    },
    partition: { type: ['string', 'null'], minLength: 1 },
    gpus: { type: ['string', 'integer', 'null'] },
    account: { type: ['string', 'null'], minLength: 1 },
    pack: { type: ['integer', 'null'], minimum: 1 },
    flags: {
      type: ['array', 'null'],
      items: { type: 'string', pattern: '^--', description: 'must hold flags such as --qos=long' },
    },
  },
};

export const PIPELINE_SCHEMA = {
  type: 'object',
  required: ['stages'],
  additionalProperties: false,
  properties: {
    name: { type: 'string', pattern: NAME.source, description: NAME_RULE },
    extends: { type: ['string', 'array', 'null'], items: { type: 'string' } },
    params: { type: ['object', 'null'] },
    slurm: {},
    stages: { type: 'object', minProperties: 1 },
  },
};

const HALVING_SCHEMA = {
  type: ['object', 'null'],
  required: ['over'],
  additionalProperties: false,
  properties: {
    over: { type: 'string', minLength: 1 },
    from: { type: 'number', exclusiveMinimum: 0 },
    factor: { type: 'number', minimum: 1.5 },
    minimise: { type: 'string', minLength: 1 },
    maximise: { type: 'string', minLength: 1 },
    per: NAMES,
  },
};

export const STAGE_SCHEMA = {
  type: 'object',
  required: ['uses'],
  additionalProperties: false,
  properties: {
    uses: { type: 'string' },
    inputs: { type: ['object', 'null'], additionalProperties: INPUT },
    with: { type: ['object', 'null'] },
    matrix: { type: ['object', 'array', 'null'], minItems: 1, items: { type: 'object' } },
    random: RANDOM_SCHEMA,
    halving: HALVING_SCHEMA,
    labels: { type: 'object', additionalProperties: { type: ['string', 'number', 'boolean'] } },
    pool: NAMES,
    per: NAMES,
    match: NAMES,
    gather: NAMES,
    cores: { type: 'integer', minimum: 1 },
    gpus: { type: 'integer', minimum: 0 },
    slurm: SLURM_SCHEMA,
  },
};

/** What the entries of an option that is a map must be. */
export function entrySchemaOf(map: JsonSchema): JsonSchema {
  return (map.additionalProperties ?? ANYTHING) as JsonSchema;
}

/** Every schema that a pipeline of the catalog's own kinds is checked against. */
export async function schemasOf(catalog: Catalog): Promise<JsonSchema[]> {
  const definitions = await Promise.all(catalog.kinds.map((kind) => catalog.load(kind)));
  const options = definitions.flatMap((definition) => Object.values(definition.options).map(({ schema }) => schema));
  return [PIPELINE_SCHEMA, STAGE_SCHEMA, SLURM_SCHEMA, ...options, ...options.map(entrySchemaOf)];
}
