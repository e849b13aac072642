import { MODULE_PATH } from './modules/user-module.js';
import type { Range } from './range.js';

export type JsonSchema = Readonly<Record<string, unknown>>;

/** One option of a stage: the schema that checks it, and the type that it then has. */
export interface Option<T> {
  readonly schema: JsonSchema;
  readonly isRequired: boolean;
  /** Whether its values end as text, so that 3.10 and 007 must stay as they were written. */
  readonly isVerbatim?: boolean;
  /** `all` holds the stage's options before any is converted. */
  readonly convert?: (checked: never, all: OptionValues) => T;
}

export type OptionSpecs = Readonly<Record<string, Option<unknown>>>;
export type OptionValues = Readonly<Record<string, unknown>>;
export type ValuesOf<Specs extends OptionSpecs> = {
  readonly [Name in keyof Specs]: Specs[Name] extends Option<infer T> ? T : never;
};

/** A file that a task reads. Its content goes into the task's key, and its path does not. */
export interface FileInput {
  readonly $file: string;
}

/** A module of the user's that a task runs. Its code goes into the task's key. */
export interface ModuleInput {
  readonly $module: string;
}

type Numbers = Range & { readonly default?: number };

const SCALAR = { type: ['string', 'number', 'boolean'] };

export function number(range: Numbers = {}): Option<number> {
  return option({ type: 'number', ...range });
}

export function integer(range: Numbers = {}): Option<number> {
  return option({ type: 'integer', ...range });
}

export function flag(byDefault: boolean): Option<boolean> {
  return option({ type: 'boolean' }, byDefault);
}

export function text(byDefault?: string): Option<string> {
  return option({ type: 'string', minLength: 1 }, byDefault);
}

export function choice<const T extends string>(values: readonly T[], byDefault?: NoInfer<T>): Option<T> {
  return option({ enum: values }, byDefault);
}

/** One of the values, or the path of a JavaScript or TypeScript module. */
export function choiceOrModule<const T extends string>(
  values: readonly T[],
  byDefault?: NoInfer<T>,
): Option<T | ModuleInput> {
  const paths = { type: 'string', pattern: MODULE_PATH.source };
  const convert = (value: T): T | ModuleInput => (values.includes(value) ? value : { $module: value });
  return { ...option({ if: paths, then: paths, else: { enum: values } }, byDefault), convert };
}

/** A line for the shell, or a program and its arguments. */
export function commandLine(): Option<string | readonly string[]> {
  const convert = (value: string | unknown[]): string | string[] =>
    typeof value === 'string' ? value : value.map(String);
  return { ...textOrListOf(SCALAR), isVerbatim: true, convert };
}

/** One text or a list of them. */
export function texts(): Option<readonly string[]> {
  return { ...textOrListOf(text().schema), convert: (value: string | string[]) => [value].flat() };
}

/** A map of names to single values. */
export function scalars(): Option<Readonly<Record<string, string | number | boolean>>> {
  return option({ type: 'object', additionalProperties: SCALAR });
}

export function file(): Option<FileInput> {
  return { ...text(), convert: ($file: string) => ({ $file }) };
}

/** May be left out or null, and then has no value. */
export function optional<T>(inner: Option<T>): Option<T | undefined> {
  return { ...inner, isRequired: false };
}

export function defaultsOf<Specs extends OptionSpecs>(specs: Specs): ValuesOf<Specs> {
  return Object.fromEntries(
    Object.entries(specs).map(([name, { schema }]) => [name, schema.default]),
  ) as ValuesOf<Specs>;
}

export function isFileInput(value: unknown): value is FileInput {
  return typeof value === 'object' && value !== null && '$file' in value;
}

export function isModuleInput(value: unknown): value is ModuleInput {
  return typeof value === 'object' && value !== null && '$module' in value;
}

/** The user's files that an option's value names. */
export function pathsIn(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(pathsIn);
  if (isFileInput(value)) return [value.$file];
  return isModuleInput(value) ? [value.$module] : [];
}

function textOrListOf(items: JsonSchema): Option<never> {
  return option({ type: ['string', 'array'], minLength: 1, minItems: 1, items });
}

function option<T>(given: JsonSchema, byDefault?: unknown): Option<T> {
  const schema = byDefault === undefined ? given : { ...given, default: byDefault };
  return { schema, isRequired: !('default' in schema) };
}
