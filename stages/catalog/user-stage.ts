import { storedFormat, type StoredFormat } from '../../src/base/files/stored-format.js';
import { importModule } from '../../src/base/modules/user-module.js';
import { errorAt, suggest } from '../../src/base/input-error.js';
import { labelsWhere } from '../../src/base/labels.js';
import type { JsonSchema } from '../../src/base/options.js';
import { isRecord } from '../../src/base/record.js';
import { scoresAmong } from '../../src/evaluation/metrics/best-runs.js';
import { schemaFault, schemaFaults } from '../../src/runner/spec/schema-check.js';
import { many, one, type StageDefinition, type TaskContext, type Tool } from '../../src/runner/stage.js';
import * as artifacts from '../common/artifacts.js';
import { givenTo, type Call } from '../common/module-call.js';
import { codeVersion } from '../common/versions.js';
import { CHECKS } from '../module.js';

/** What a user's module exports by default. */
interface UserStage {
  /** A JSON Schema for each. One without a default is required. */
  readonly options?: Readonly<Record<string, JsonSchema>>;
  /** The name of each input's format, in a list if the task gathers it. */
  readonly inputs?: Readonly<Record<string, string | [string]>>;
  readonly output?: string;
  run(inputs: object, options: object, context: ModuleContext): unknown;
}

interface ModuleContext extends Pick<TaskContext, 'progress' | 'report' | 'publish' | 'note' | 'log'> {
  /** In successive halving: what the same trial kept in the rung before, and how to keep something for the next. */
  readonly previous: unknown;
  readonly keep: (state: unknown) => void;
}

const data = storedFormat<{ value: unknown }>('data', 1);
const FORMATS: readonly StoredFormat<unknown>[] = [
  ...Object.values(artifacts),
  { name: 'data', encode: (value) => data.encode({ value }), decode: (text, file) => data.decode(text, file).value },
];

/** They can change what is stored of anything but plain data. */
const checks: Tool = { name: 'checks', version: () => codeVersion('stages', 'module') };

export async function loadUserStage(file: string): Promise<StageDefinition> {
  const stage = (await importModule(file)).default as UserStage | undefined;
  if (typeof stage?.run !== 'function')
    throw errorAt({ file }, 'the default export must be an object with a function "run"');
  const formatOf = (name: unknown): StoredFormat<unknown> => {
    const format = FORMATS.find((known) => known.name === name);
    if (format) return format;
    const known = FORMATS.map((each) => each.name);
    throw errorAt({ file }, `unknown format "${String(name)}". ${suggest(String(name), known)}`);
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
  const output = formatOf(stage.output ?? 'data');
  const specs = Object.fromEntries(inputs);
  return {
    kind: 'module',
    options: Object.fromEntries(options),
    inputs: specs,
    output,
    tools: () => (output.name === 'data' ? [] : [checks]),
    compare: output === artifacts.run ? scoresAmong : undefined,
    async run(given, values, context) {
      const before = givenTo(specs, given);
      const startedAt = performance.now();
      const reported = new Set<string>();
      const result = await stage.run(given, values, moduleContextOf(context, reported));
      const seconds = (performance.now() - startedAt) / 1000;
      // A method that is given a relaxation is charged its time.
      if (output === artifacts.relaxation && !reported.has('seconds')) context.report({ seconds });
      return checkedResult(output.name, result, { ...before, file, context, seconds });
    },
  };
}

/** A fault is told here, and not by the stage that reads the result. */
function checkedResult(format: string, value: unknown, call: Call): unknown {
  const { schema = {}, finish } = CHECKS[format] ?? {};
  const faults = schemaFaults(schema, value ?? null, 'it').map(({ cause }) => cause);
  if (faults.length > 0) throw errorAt(call, `what it returned is no ${format}: ${[...new Set(faults)].join('; ')}`);
  return finish ? finish(value as never, call) : value;
}

function moduleContextOf(context: TaskContext, reported: Set<string>): ModuleContext {
  const { progress, publish, note, log, rung } = context;
  const state = rung?.previousState();
  return {
    progress,
    publish,
    note,
    log,
    report(facts) {
      for (const name of Object.keys(facts)) reported.add(name);
      context.report(facts);
      context.measure(labelsWhere(facts, (name) => Number.isFinite(facts[name])));
    },
    previous: state && data.decode(state, 'the state of the rung before').value,
    keep: (value) => rung?.keepState(data.encode({ value })),
  };
}
