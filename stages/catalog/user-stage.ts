import { storedFormat, type StoredFormat } from '../../src/base/files/stored-format.js';
import { importModule } from '../../src/base/files/user-module.js';
import { errorAt, suggest } from '../../src/base/input-error.js';
import type { JsonSchema } from '../../src/base/options.js';
import { isRecord } from '../../src/base/record.js';
import { schemaFault } from '../../src/runner/spec/schema-check.js';
import { many, one, type StageDefinition, type TaskContext } from '../../src/runner/stage.js';
import * as artifacts from '../common/artifacts.js';

/** What a user's module exports by default. */
interface UserStage {
  /** A JSON Schema for each. One without a default is required. */
  readonly options?: Readonly<Record<string, JsonSchema>>;
  /** The name of each input's format, in a list if the task gathers it. */
  readonly inputs?: Readonly<Record<string, string | [string]>>;
  readonly output?: string;
  run(
    inputs: object,
    options: object,
    context: Pick<TaskContext, 'progress' | 'report' | 'publish' | 'note' | 'log'>,
  ): unknown;
}

const data = storedFormat<{ value: unknown }>('data', 1);
const FORMATS: readonly StoredFormat<unknown>[] = [
  ...Object.values(artifacts),
  { name: 'data', encode: (value) => data.encode({ value }), decode: (text, file) => data.decode(text, file).value },
];

export async function loadUserStage(file: string): Promise<StageDefinition> {
  const stage = (await importModule(file)).default as UserStage | undefined;
  if (typeof stage?.run !== 'function')
    throw errorAt({ file }, 'the default export must be an object with a function "run"');
  const formatOf = (name: unknown): StoredFormat<unknown> => {
    const format = FORMATS.find((known) => known.name === name);
    if (format) return format;
    throw errorAt(
      { file },
      `unknown format "${String(name)}". ${suggest(
        String(name),
        FORMATS.map((known) => known.name),
      )}`,
    );
  };
  const options = Object.entries(stage.options ?? {}).map(([name, schema]) => {
    const fault = isRecord(schema) ? schemaFault(schema) : 'it is no object';
    if (fault) throw errorAt({ file }, `the option "${name}" needs a JSON Schema: ${fault}`);
    return [name, { schema, isRequired: !('default' in schema) }] as const;
  });
  const inputs = Object.entries(stage.inputs ?? {}).map(
    ([name, format]) =>
      [name, Array.isArray(format) ? many(formatOf(format[0]), { isLabelled: true }) : one(formatOf(format))] as const,
  );
  return {
    kind: 'module',
    options: Object.fromEntries(options),
    inputs: Object.fromEntries(inputs),
    output: formatOf(stage.output ?? 'data'),
    run: (given, values, { progress, report, publish, note, log }) =>
      stage.run(given, values, { progress, report, publish, note, log }),
  };
}
