import { validators } from '#validators';
import type { Ajv, ErrorObject, ValidateFunction } from 'ajv';
import { createRequire } from 'node:module';
import { messageOf, suggest } from '../../base/input-error.js';
import type { JsonSchema } from '../../base/options.js';
import type { Path } from './source.js';

export interface SchemaFault {
  readonly path: Path;
  readonly part: 'key' | 'value';
  readonly cause: string;
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  object: 'a map',
  array: 'a list',
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
};
const COMPARISON_WORDS: Readonly<Record<string, string>> = {
  '>=': 'at least',
  '>': 'above',
  '<=': 'at most',
  '<': 'below',
};

let ajv: Ajv | undefined;

/** Every way in which `value` misses the schema, in a user's words. `subject` is what the value itself is called. */
export function schemaFaults(schema: JsonSchema, value: unknown, subject: string): SchemaFault[] {
  if (validators.get(JSON.stringify(schema))?.(value)) return [];
  const validate = compile(schema);
  return validate(value)
    ? []
    : (validate.errors ?? []).filter(({ keyword }) => keyword !== 'if').map((error) => describe(error, subject));
}

/** What is wrong with a schema of the user's, if anything. */
export function schemaFault(schema: JsonSchema): string | undefined {
  try {
    compile(schema);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

function compile(schema: JsonSchema): ValidateFunction {
  ajv ??= new (createRequire(import.meta.url)('ajv') as typeof import('ajv')).Ajv({
    allErrors: true,
    verbose: true,
    allowUnionTypes: true,
    validateSchema: false,
    meta: false,
    logger: false,
  });
  return ajv.compile(schema);
}

function describe(error: ErrorObject, rootSubject: string): SchemaFault {
  const path = error.instancePath
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  const params = error.params as Record<string, string>;
  if (error.keyword === 'additionalProperties') {
    const key = params.additionalProperty;
    const known = Object.keys(error.parentSchema?.properties as object);
    return { path: [...path, key], part: 'key', cause: `unknown key "${key}". ${suggest(key, known)}` };
  }
  if (error.keyword === 'required') return { path, part: 'key', cause: `missing key "${params.missingProperty}"` };
  const name = path.findLast((step) => !/^\d+$/.test(step));
  return { path, part: 'value', cause: `${name === undefined ? rootSubject : `"${name}"`} ${requirement(error)}` };
}

function requirement({ keyword, params, data, message, parentSchema }: ErrorObject): string {
  const found = `found ${describeValue(data)}`;
  if (keyword === 'type') {
    const types = [params.type as string | string[]].flat().filter((type) => type !== 'null');
    return `must be ${types.map((type) => TYPE_WORDS[type]).join(' or ')}, ${found}`;
  }
  if (keyword === 'enum')
    return `cannot be ${describeValue(data)}. ${suggest(String(data), params.allowedValues as string[])}`;
  if (/^min(Length|Items|Properties)$/.test(keyword)) return 'must not be empty';
  if (keyword === 'pattern') return `${(parentSchema?.description as string | undefined) ?? message}, ${found}`;
  const comparison = COMPARISON_WORDS[params.comparison as string] as string | undefined;
  return `${comparison ? `must be ${comparison} ${String(params.limit)}` : message}, ${found}`;
}

function describeValue(value: unknown): string {
  if (value === null) return 'nothing';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a map';
  return typeof value === 'number' ? String(value) : JSON.stringify(value);
}
