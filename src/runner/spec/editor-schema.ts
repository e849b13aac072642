import { MODULE_PATH } from '../../base/modules/user-module.js';
import type { JsonSchema } from '../../base/options.js';
import type { Catalog, InputSpec, StageDefinition } from '../stage.js';
import { PIPELINE_SCHEMA, SLURM_SCHEMA, STAGE_SCHEMA } from './schema.js';

/** A phrase on each key of a map. */
export type Meanings = Readonly<Record<string, string | undefined>>;

/** By the key that holds the map. */
const KEY_MEANINGS: Readonly<Record<string, Meanings | undefined>> = {
  stage: {
    uses: 'The stage kind, or the path of your own module',
    inputs: 'For each input, the stages that feed it',
    with: 'Its options',
    matrix: 'Options to sweep over given values',
    random: 'Options to draw at random',
    halving: 'Stops the poor settings of a sweep early',
    labels: 'Further labels for all its tasks',
    pool: 'Swept options whose values go into one task',
    per: 'Swept options that get a task for each value',
    match: 'Labels on which the inputs of a task must agree',
    gather: 'The inputs of `exec` that one task takes for all instances',
    cores: 'The cores that each task holds, if more than its `threads`',
    gpus: 'The GPUs that each task has to itself',
    slurm: 'Its resources on a cluster',
  },
  halving: {
    over: 'The option that is the budget; `with` gives its full value',
    from: 'The first budget; by default the full one over `factor` squared',
    factor: 'How much the budget grows, and the field shrinks, with each rung; by default 3',
    minimise: 'The metric whose lowest values go on',
    maximise: 'The metric whose highest values go on',
    per: 'Swept options whose values are halved separately, such as `loss`',
  },
  slurm: {
    memory: "Each job's `--mem`, such as `4G`",
    time: "Each job's `--time`",
    partition: "Each job's `--partition`",
    gpus: "Each job's GPUs",
    account: "Each job's `--account`",
    pack: 'How many tasks one job does in turn',
    flags: 'More arguments of `sbatch`, such as `[--qos=long]`',
  },
};

const PARAM = { type: 'string', pattern: '\\$\\{[^}]*\\}' };

/** One JSON Schema of a pipeline for editors, with each kind's inputs and options. Any value may be a `${param}`. */
export async function editorSchema(
  catalog: Catalog,
  meanings: Readonly<Record<string, Meanings>>,
): Promise<JsonSchema> {
  const definitions = await Promise.all(catalog.kinds.map((kind) => catalog.load(kind)));
  const { required, ...stage } = withParams(STAGE_SCHEMA, 'stage') as { properties: object; required: string[] };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'An mbqp pipeline',
    ...PIPELINE_SCHEMA,
    required: [],
    // A file that extends another holds only its changes.
    if: { required: ['extends'] },
    else: { required: ['stages'], properties: { stages: { additionalProperties: { type: 'object', required } } } },
    properties: {
      ...PIPELINE_SCHEMA.properties,
      slurm: withParams(SLURM_SCHEMA, 'slurm'),
      stages: {
        type: 'object',
        additionalProperties: {
          ...stage,
          type: ['object', 'null'],
          properties: {
            ...stage.properties,
            uses: {
              anyOf: [{ enum: catalog.kinds }, { type: 'string', pattern: MODULE_PATH.source }, PARAM],
              description: KEY_MEANINGS.stage?.uses,
            },
          },
          allOf: definitions.map((definition) => ({
            if: { type: 'object', properties: { uses: { const: definition.kind } }, required: ['uses'] },
            then: partsOf(definition, meanings[definition.kind]),
          })),
        },
      },
    },
    definitions: Object.fromEntries(
      definitions.map((definition) => [
        `${definition.kind}-grid`,
        mapOfOptions(definition, (value) => ({ anyOf: [value, { type: 'array', items: value }] })),
      ]),
    ),
  };
}

function partsOf(definition: StageDefinition, meanings: Meanings): JsonSchema {
  const inputs = Object.fromEntries(
    Object.entries(definition.inputs).map(([name, input]) => [name, { description: describeInput(input) }]),
  );
  const grid = { $ref: `#/definitions/${definition.kind}-grid` };
  return {
    properties: {
      inputs: { properties: inputs, additionalProperties: definition.hasOpenInputs === true },
      with: mapOfOptions(definition, (value, name) => ({
        ...value,
        description: `${meanings[name] ?? ''}${definition.options[name].isRequired ? ' (required)' : ''}`,
      })),
      matrix: { anyOf: [{ type: 'array', items: grid }, grid] },
    },
  };
}

function describeInput({ format, isMany, isOptional }: InputSpec): string {
  return [format.name, isMany && 'gathered', isOptional && 'optional'].filter(Boolean).join(', ');
}

function mapOfOptions({ options }: StageDefinition, wrap: (value: JsonSchema, name: string) => JsonSchema): JsonSchema {
  const properties = Object.entries(options).map(
    ([name, { schema }]) => [name, wrap({ anyOf: [schema, PARAM, { type: 'null' }] }, name)] as const,
  );
  const maps = Object.keys(options).filter((name) => options[name].schema.type === 'object');
  return {
    type: ['object', 'string', 'null'],
    properties: Object.fromEntries(properties),
    patternProperties: Object.fromEntries(maps.map((name) => [`^${name}\\.`, {}])),
    additionalProperties: false,
  };
}

function withParams(schema: JsonSchema, key: string): JsonSchema {
  const properties = Object.entries((schema.properties ?? {}) as Record<string, JsonSchema>);
  const loosened = properties.map(
    ([name, inner]) =>
      [name, { anyOf: [withParams(inner, name), PARAM], description: KEY_MEANINGS[key]?.[name] }] as const,
  );
  return properties.length > 0 ? { ...schema, properties: Object.fromEntries(loosened) } : schema;
}
